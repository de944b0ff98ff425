#include "server/runtime/stored/keeper.h"

#include <utility>

#include "server/base/status_macros.h"
#include "server/runtime/graph_name.h"

namespace waypost {

Keeper::Keeper(const EngineOptions& options, std::shared_ptr<store::Store> store, Catalog& catalog,
               Indexer& indexer)
    : options_(options), store_(std::move(store)), mirror_(options, *store_, catalog, indexer) {}

absl::Status Keeper::Start() {
  RETURN_IF_ERROR(follower_.Start());
  janitor_.Start();
  return absl::OkStatus();
}

void Keeper::Fetch(const std::string& name, uint64_t min_version,
                   const Done<std::shared_ptr<Snapshot>>& done) {
  if (absl::Status valid = CheckGraphName(name); !valid.ok()) return done(std::move(valid));
  // Where the store can add nothing, the answer need not wait in line.
  const Fetched known{mirror_.Find(name), mirror_.outage()};
  if (!known.status.ok() || (!mirror_.shared() && known.holding == nullptr)) {
    return done(known.SnapshotFor(name, min_version));
  }
  const auto answer = [name, min_version, done](const Fetched& fetched) {
    done(fetched.SnapshotFor(name, min_version));
  };
  if (fetcher_.Fetch(name, {true, min_version}, answer, options_.pool.queue_capacity)) return;
  done(absl::ResourceExhaustedError(
      "the queue is full with queries that wait for the store; try again soon"));
}

absl::StatusOr<std::shared_ptr<Snapshot>> Keeper::Latest(const std::string& name) {
  RETURN_IF_ERROR(CheckGraphName(name));
  return fetcher_.FetchNow(name, {.load = true}).SnapshotFor(name, 0);
}

StoreStats Keeper::stats() const {
  const std::vector<HoldingPtr> holdings = mirror_.All();
  StoreStats stats;
  stats.kind = store_->database().kind();
  stats.reachable = mirror_.outage().ok();
  stats.lag_seconds = follower_.LagSeconds();
  stats.graphs = holdings.size();
  for (const HoldingPtr& holding : holdings) {
    if (holding->snapshot != nullptr) ++stats.loaded_graphs;
    if (!holding->damage.ok()) ++stats.damaged_graphs;
  }
  stats.loaded_bytes = LoadedBytes(holdings);
  stats.writes = mirror_.writes();
  stats.commits = store_->commits();
  stats.failed_writes = mirror_.failed_writes();
  stats.loads = mirror_.loads();
  stats.evictions = janitor_.evictions();
  return stats;
}

}  // namespace waypost
