#pragma once

#include <memory>
#include <string>

#include "server/runtime/caller.h"
#include "server/runtime/plan_session.h"
#include "server/runtime/stored/fetcher.h"
#include "server/runtime/stored/follower.h"
#include "server/runtime/stored/janitor.h"
#include "server/runtime/stored/mirror.h"
#include "server/runtime/stored/stored_writer.h"

namespace waypost {

// All that the engine needs to keep its graphs in a store. Thread-safe.
class Keeper {
 public:
  // The references must outlive it.
  Keeper(const EngineOptions& options, std::shared_ptr<store::Store> store, Catalog& catalog,
         Indexer& indexer);

  // Fills the catalog. Call it once, first.
  absl::Status Start();

  // Gives the graph at `min_version` or later, loading it or catching up first. It never blocks.
  void Fetch(const std::string& name, uint64_t min_version,
             const Done<std::shared_ptr<Snapshot>>& done);
  // Blocks, and gives the latest version stored, or failing that the one in memory.
  absl::StatusOr<std::shared_ptr<Snapshot>> Latest(const std::string& name);
  void CatchUp() { follower_.CatchUp(); }

  StoredWriter& writer() { return writer_; }
  store::Store& store() const { return *store_; }
  StoreStats stats() const;
  double lag_seconds() const { return follower_.LagSeconds(); }

 private:
  const EngineOptions& options_;
  const std::shared_ptr<store::Store> store_;
  Mirror mirror_;
  StoredWriter writer_{options_, mirror_};
  Fetcher fetcher_{mirror_};
  Follower follower_{options_.store, mirror_, fetcher_};
  Janitor janitor_{options_.store, mirror_};
};

}  // namespace waypost
