#pragma once

#include <memory>
#include <string>

#include "server/catalog/catalog_updater.h"
#include "server/plans/plan_session.h"
#include "server/pool/caller.h"
#include "server/replication/fetcher.h"
#include "server/replication/follower.h"
#include "server/replication/idle_sweeper.h"

namespace waypost {

// Keeps a catalog up to date with its store, if it has one, and rid of what is idle. Thread-safe.
class Replicator {
 public:
  // The arguments must outlive it. At most `max_waiting` callers wait in Fetch.
  Replicator(const StoreOptions& options, CatalogUpdater& updater, uint64_t max_waiting)
      : updater_(updater),
        max_waiting_(max_waiting),
        follower_(options, updater, fetcher_),
        sweeper_(options, updater) {}

  // Fills the catalog. Call it once, first.
  absl::Status Start();

  // Gives the graph at `min_version` or later, loading it or catching up first. It never blocks.
  void Fetch(const std::string& name, uint64_t min_version,
             const Done<std::shared_ptr<Snapshot>>& done);
  // Blocks, and gives the latest version stored, or failing that the one in memory.
  absl::StatusOr<std::shared_ptr<Snapshot>> Latest(const std::string& name);
  // The same, with all that this server has of it.
  absl::StatusOr<EntryPtr> LatestEntry(const std::string& name);
  void CatchUp() { follower_.CatchUp(); }

  StoreStats stats() const;
  double lag_seconds() const { return follower_.LagSeconds(); }

 private:
  CatalogUpdater& updater_;
  const uint64_t max_waiting_;
  Fetcher fetcher_{updater_};
  Follower follower_;
  IdleSweeper sweeper_;
};

}  // namespace waypost
