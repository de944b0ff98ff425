#pragma once

#include <cstdint>
#include <memory>
#include <mutex>

#include "absl/container/flat_hash_map.h"
#include "server/runtime/stored/holding.h"

namespace waypost {

// Gives graphs from the store the lines that they would have had if they had been uploaded and
// forked here, in whatever order they are loaded. Thread-safe.
class Lineage {
 public:
  explicit Lineage(uint32_t max_agents) : max_agents_(max_agents) {}

  // Gives a holding that has a head and a layer its family, and a snapshot of `graph` whose default
  // scene is made.
  void Place(std::shared_ptr<const Graph> graph, Holding& holding);

 private:
  std::shared_ptr<Family> FamilyOf(const Holding& holding);

  const uint32_t max_agents_;
  std::mutex mutex_;
  absl::flat_hash_map<uint64_t, std::weak_ptr<Family>> families_;  // By the id of the base.
};

}  // namespace waypost
