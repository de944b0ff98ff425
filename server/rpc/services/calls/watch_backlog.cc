#include "server/rpc/services/calls/watch_backlog.h"

#include <utility>

#include "absl/strings/str_cat.h"

namespace waypost {

void WatchBacklog::Add(const GraphEvent& event) {
  const MutexLock lock(mutex_);
  if (event.change == GraphChange::kPresent) return present_.push_back(event);
  if (overflowed_) return;
  if (changes_.insert_or_assign(event.name, event).second) order_.push_back(event.name);
  if (order_.size() > max_graphs_) {
    overflowed_ = true;
    order_.clear();
    changes_.clear();
  }
}

std::vector<GraphEvent> WatchBacklog::TakePresent(size_t max_count) {
  const MutexLock lock(mutex_);
  std::vector<GraphEvent> events;
  for (; !present_.empty() && events.size() < max_count; present_.pop_front()) {
    events.push_back(std::move(present_.front()));
  }
  return events;
}

bool WatchBacklog::has_present() {
  const MutexLock lock(mutex_);
  return !present_.empty();
}

absl::StatusOr<std::vector<GraphEvent>> WatchBacklog::TakeChanges(size_t max_count) {
  const MutexLock lock(mutex_);
  if (overflowed_) {
    return absl::ResourceExhaustedError(
        absl::StrCat("the watcher fell behind by more than ", max_graphs_,
                     " graphs; watch again and read faster, or raise the server's "
                     "--max-watch-backlog"));
  }
  std::vector<GraphEvent> events;
  for (; !order_.empty() && events.size() < max_count; order_.pop_front()) {
    events.push_back(std::move(changes_.extract(order_.front()).mapped()));
  }
  return events;
}

}  // namespace waypost
