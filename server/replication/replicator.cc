#include "server/replication/replicator.h"

#include <utility>

#include "common/status_macros.h"
#include "server/catalog/graph_name.h"

namespace waypost {

absl::Status Replicator::Start() {
  if (updater_.store() != nullptr) RETURN_IF_ERROR(follower_.Start());
  sweeper_.Start();
  return absl::OkStatus();
}

void Replicator::Fetch(const std::string& name, uint64_t min_version,
                       const Done<std::shared_ptr<Snapshot>>& done) {
  if (absl::Status valid = CheckGraphName(name); !valid.ok()) return done(std::move(valid));
  // Where the store can add nothing, the answer need not wait in the queue.
  const Fetched known{updater_.Find(name), updater_.outage()};
  if (updater_.store() == nullptr || !known.status.ok() ||
      (!updater_.shared() && known.entry == nullptr)) {
    return done(known.SnapshotFor(name, min_version));
  }
  const auto answer = [name, min_version, done](const Fetched& fetched) {
    done(fetched.SnapshotFor(name, min_version));
  };
  if (fetcher_.Fetch(name, {true, min_version}, answer, max_waiting_)) return;
  done(absl::ResourceExhaustedError(
      "the queue is full with queries that wait for the store; try again soon"));
}

absl::StatusOr<std::shared_ptr<Snapshot>> Replicator::Latest(const std::string& name) {
  ASSIGN_OR_RETURN(const EntryPtr entry, LatestEntry(name));
  return entry->snapshot;
}

absl::StatusOr<EntryPtr> Replicator::LatestEntry(const std::string& name) {
  RETURN_IF_ERROR(CheckGraphName(name));
  const Fetched fetched = fetcher_.FetchNow(name, {.load = true});
  RETURN_IF_ERROR(fetched.SnapshotFor(name, 0).status());
  return fetched.entry;
}

StoreStats Replicator::stats() const {
  const store::Store* store = updater_.store();
  if (store == nullptr) return {};
  const std::vector<EntryPtr> entries = updater_.All();
  StoreStats stats;
  stats.kind = store->database().kind();
  stats.reachable = updater_.outage().ok();
  stats.lag_seconds = follower_.LagSeconds();
  stats.graphs = entries.size();
  for (const EntryPtr& entry : entries) {
    if (entry->snapshot != nullptr) ++stats.loaded_graphs;
    if (!entry->damage.ok()) ++stats.damaged_graphs;
  }
  stats.loaded_bytes = LoadedBytes(entries);
  stats.writes = updater_.writes();
  stats.commits = store->commits();
  stats.failed_writes = updater_.failed_writes();
  stats.lost_writes = updater_.lost_writes();
  stats.loads = updater_.loads();
  stats.evictions = sweeper_.evictions();
  return stats;
}

}  // namespace waypost
