#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "common/mutex.h"
#include "server/catalog/reports.h"

namespace waypost {

// What one watcher has not been sent: the graphs present when it began, and then the latest change
// to each of a bounded number of graphs. Thread-safe.
class WatchBacklog {
 public:
  explicit WatchBacklog(uint64_t max_graphs) : max_graphs_(max_graphs) {}

  void Add(const GraphEvent& event);

  std::vector<GraphEvent> TakePresent(size_t max_count);
  bool has_present();
  // Takes the changes of the graphs that have waited longest. Fails with RESOURCE_EXHAUSTED once
  // the bound has been passed, because changes were then dropped.
  absl::StatusOr<std::vector<GraphEvent>> TakeChanges(size_t max_count);

 private:
  uint64_t max_graphs_;

  Mutex mutex_;
  std::deque<GraphEvent> present_ ABSL_GUARDED_BY(mutex_);
  std::deque<std::string> order_ ABSL_GUARDED_BY(mutex_);  // The keys of `changes_`.
  absl::flat_hash_map<std::string, GraphEvent> changes_ ABSL_GUARDED_BY(mutex_);
  bool overflowed_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace waypost
