#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "server/index/hierarchy_factory.h"
#include "server/index/landmarks.h"
#include "server/nav/graph.h"
#include "server/runtime/index_slot.h"
#include "server/runtime/profile.h"
#include "server/runtime/reports.h"

namespace waypost {

// One version of a graph, with all that is derived from it. Thread-safe.
class Snapshot {
 public:
  // Keeps the profile of the default agent, and up to `max_profiles` others.
  Snapshot(std::string name, Graph graph, uint32_t max_profiles);

  const std::string& name() const { return name_; }
  uint64_t version() const { return version_; }
  // For the catalog, before it shares the snapshot.
  void set_version(uint64_t version) { version_ = version; }
  const Graph& graph() const { return *graph_; }
  NodeId node_count() const;
  bool has_positions() const;
  GraphInfo Describe() const;

  // `agent` has been checked. The profile used least recently makes way for a new one.
  std::shared_ptr<Profile> ProfileOf(const Agent& agent);
  IndexSlot<Landmarks>& landmarks() { return landmarks_; }
  HierarchyFactory& hierarchy_factory() { return hierarchy_factory_; }

  // Stops the building of its indexes. Queries under way go on.
  void Retire();
  const std::atomic<bool>& retired() const { return default_profile_->retired(); }

 private:
  std::string name_;
  uint64_t version_ = 0;
  std::shared_ptr<const Graph> graph_;
  HierarchyFactory hierarchy_factory_;
  IndexSlot<Landmarks> landmarks_;
  std::shared_ptr<Profile> default_profile_;
  size_t max_profiles_;
  mutable std::mutex mutex_;
  std::vector<std::shared_ptr<Profile>> profiles_;  // The most recently used first.
};

// What a request holds from start to end.
struct Pinned {
  std::shared_ptr<Snapshot> snapshot;
  std::shared_ptr<Profile> profile;
};

}  // namespace waypost
