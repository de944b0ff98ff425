#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>
#include <vector>

#include "server/graph/delta.h"
#include "server/runtime/scene.h"

namespace waypost {

struct SceneChange {
  Delta delta;
  // The delta tells nothing, and any move may have changed.
  bool unknown = false;
  // So much changed that kept searches are better dropped than told.
  bool sweeping = false;
  // Otherwise, both ends of every move that changed.
  std::vector<NodeId> nodes;
};

// Compares two scenes once for all the plans that go from one to the other. Thread-safe.
class SceneChanges {
 public:
  // Null if they come from different uploads.
  std::shared_ptr<const SceneChange> Between(const Scene& before, const Scene& after);

 private:
  struct Entry {
    uint64_t before = 0;
    uint64_t after = 0;
    std::once_flag once;
    SceneChange change;
  };

  std::shared_ptr<Entry> EntryFor(uint64_t before, uint64_t after);

  std::mutex mutex_;
  std::deque<std::shared_ptr<Entry>> latest_;  // The newest first.
};

}  // namespace waypost
