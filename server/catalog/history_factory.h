#pragma once

#include <cstdint>
#include <memory>

#include "absl/container/flat_hash_map.h"
#include "common/mutex.h"
#include "server/catalog/graph_entry.h"

namespace waypost {

// Gives each graph its history. Those from a store share what they would if they had been uploaded
// and forked here, in whatever order they are loaded. Thread-safe.
class HistoryFactory {
 public:
  explicit HistoryFactory(uint32_t max_agents) : max_agents_(max_agents) {}

  // Gives a entry that has a head and a layer its family, and a snapshot of `graph` whose default
  // view is made.
  void Place(std::shared_ptr<const Graph> graph, GraphEntry& entry);

  // Has the next graph of that upload start a family of its own, as it must if its versions go
  // back.
  void Forget(const Family& family);

 private:
  std::shared_ptr<Family> FamilyOf(const GraphEntry& entry);

  const uint32_t max_agents_;
  Mutex mutex_;
  absl::flat_hash_map<uint64_t, std::weak_ptr<Family>> families_
      ABSL_GUARDED_BY(mutex_);  // By the id of the base.
};

}  // namespace waypost
