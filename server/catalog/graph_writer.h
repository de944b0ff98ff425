#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "server/catalog/catalog_updater.h"

namespace waypost {

// The one way in which callers change graphs, with a store or without. A write is worked out from
// this server's copy, committed to the journal, and only then published. If another server's write
// came first, it is worked out again. The methods are Engine's of the same name. Thread-safe.
class GraphWriter {
 public:
  // The arguments must outlive it.
  GraphWriter(const GraphLimits& limits, CatalogUpdater& updater)
      : limits_(limits), updater_(updater) {}

  absl::StatusOr<GraphInfo> Put(const std::string& name, Graph graph,
                                std::optional<uint64_t> expected_version);
  absl::StatusOr<EditReport> Edit(const EditRequest& request);
  absl::StatusOr<GraphInfo> Fork(const ForkRequest& request);
  // Gives the last version.
  absl::StatusOr<uint64_t> Delete(const std::string& name,
                                  std::optional<uint64_t> expected_version);
  // It needs a store.
  absl::StatusOr<uint64_t> Restore(std::string_view backup, bool replace);

 private:
  // Commit, TryEdits and TryFork give false if another write came first.
  absl::StatusOr<bool> Commit(CatalogUpdater::NameLock& locked, store::Write& write);
  // Applies edits in order, each on its own merits, and stores the good ones as one write.
  absl::StatusOr<bool> TryEdits(CatalogUpdater::NameLock& locked,
                                std::span<PendingEdit* const> edits);
  absl::StatusOr<bool> TryFork(const ForkRequest& request, bool again, GraphInfo& info);
  absl::StatusOr<EntryPtr> Loaded(CatalogUpdater::NameLock& locked);

  const GraphLimits& limits_;
  CatalogUpdater& updater_;
};

}  // namespace waypost
