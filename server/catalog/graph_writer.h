#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "server/catalog/catalog_updater.h"
#include "server/catalog/portal_table.h"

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
  absl::StatusOr<GraphInfo> Update(const std::string& name, const GraphUpdate& update,
                                   std::optional<uint64_t> expected_version);
  absl::StatusOr<GraphInfo> Rebase(const std::string& name,
                                   std::optional<uint64_t> expected_version);
  absl::StatusOr<EditReport> Edit(const EditRequest& request);
  absl::StatusOr<GraphInfo> Fork(const ForkRequest& request);
  // Gives the last version.
  absl::StatusOr<uint64_t> Delete(const std::string& name,
                                  std::optional<uint64_t> expected_version);
  // It needs a store.
  absl::StatusOr<uint64_t> Restore(std::string_view backup, bool replace, PortalTable& portals);

 private:
  // Commit and those that try give false if another write came first.
  absl::StatusOr<bool> Commit(CatalogUpdater::NameLock& locked, store::Write& write);
  // Applies edits in order, each on its own merits, and stores the good ones as one write.
  absl::StatusOr<bool> TryEdits(CatalogUpdater::NameLock& locked,
                                std::span<PendingEdit* const> edits);
  absl::StatusOr<bool> TryFork(const ForkRequest& request, bool again, GraphInfo& info);
  absl::StatusOr<bool> TryRebase(const std::string& name, std::optional<uint64_t> expected_version,
                                 bool again, GraphInfo& info);
  // Starts the history of an upload whose layer `write` adds.
  GraphEntry NewUpload(const std::string& name, store::LayerPtr layer,
                       std::shared_ptr<const Graph> graph, store::Write& write);
  // Lays a new history for `instance` over its parent, and gives its head to `write`.
  void LayOverParent(const GraphEntry& parent, const ForkRequest& request, GraphEntry& instance,
                     store::Write& write);
  absl::StatusOr<EntryPtr> Loaded(CatalogUpdater::NameLock& locked);

  // Tries again while `attempt` gives false, which means that another write came first.
  static absl::Status UntilFirst(absl::FunctionRef<absl::StatusOr<bool>()> attempt);
  // ABORTED unless `current` is as expected. A version of 0 means "absent".
  static absl::Status CheckVersion(const std::string& name, uint64_t current,
                                   std::optional<uint64_t> expected);

  const GraphLimits& limits_;
  CatalogUpdater& updater_;
};

}  // namespace waypost
