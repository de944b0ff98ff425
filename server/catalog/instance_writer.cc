// The writes of a GraphWriter that start an instance's history.

#include <utility>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/catalog/graph_name.h"
#include "server/catalog/graph_writer.h"
#include "server/graph/limits.h"

namespace waypost {
namespace {

absl::Status NameTaken(const std::string& name) {
  return absl::AlreadyExistsError(absl::StrCat("there is already a graph named \"", name,
                                               "\"; delete it or choose another name"));
}

std::shared_ptr<Snapshot> MakeInstance(Snapshot& parent, const ForkRequest& request,
                                       const std::shared_ptr<const Graph>& graph) {
  parent.history().Touch();
  auto history = std::make_shared<GraphHistory>(
      request.instance, parent.shared_history(),
      GraphHistory::Parentage{request.name, parent.version(), request.expire_after_idle_seconds});
  auto instance = std::make_shared<Snapshot>(std::move(history), 1, graph);
  if (graph != parent.shared_graph()) return instance;
  // The parent's view is the instance's too, so nothing has to be derived.
  instance->history().default_cache()->Offer(
      parent.ViewIn(parent.history().default_cache())->versioned_view(), 1);
  return instance;
}

}  // namespace

void GraphWriter::LayOverParent(const GraphEntry& parent, const ForkRequest& request,
                                GraphEntry& instance, store::Write& write) {
  instance.forked = parent.snapshot->shared_graph();
  if (instance.layer == nullptr || instance.layer->graph != instance.forked) {
    instance.layer = store::PrepareFork(updater_.layers(), parent.layer, instance.forked, write);
  }
  instance.family = parent.family;
  store::Head& head = write.head;
  head.name = request.instance;
  head.history = store::NewStoreId();
  head.version = head.parent_version = parent.head.version;
  head.layer = head.origin = instance.layer->id;
  head.parent = request.name;
  head.root = parent.family->root->name();
  head.expire_after_idle_seconds = request.expire_after_idle_seconds;
}

absl::StatusOr<GraphInfo> GraphWriter::Fork(const ForkRequest& request) {
  RETURN_IF_ERROR(CheckGraphName(request.name));
  GraphInfo info;
  bool again = false;
  RETURN_IF_ERROR(UntilFirst([&] { return TryFork(request, std::exchange(again, true), info); }));
  return info;
}

absl::StatusOr<bool> GraphWriter::TryFork(const ForkRequest& request, bool again, GraphInfo& info) {
  EntryPtr parent;
  GraphEntry next;
  if (CatalogUpdater::NameLock locked(updater_, request.name); true) {
    locked->doubtful |= again;
    ASSIGN_OR_RETURN(parent, Loaded(locked));
    if (!again) next.layer = locked->fork_layer.lock();
  }
  RETURN_IF_ERROR(CheckGraphName(request.instance));
  RETURN_IF_ERROR(
      CheckRange("expire_after_idle_seconds", request.expire_after_idle_seconds, 0, kMaxMagnitude));
  RETURN_IF_ERROR(
      CheckVersion(request.name, parent->snapshot->version(), request.expected_version));
  next.snapshot = MakeInstance(*parent->snapshot, request, parent->snapshot->shared_graph());
  store::Write write{.head = {}, .seen_version = 0};
  LayOverParent(*parent, request, next, write);

  if (CatalogUpdater::NameLock locked(updater_, request.instance); true) {
    locked->doubtful |= again;
    RETURN_IF_ERROR(updater_.Freshen(locked, /*load=*/false));
    if (locked->entry != nullptr) return NameTaken(request.instance);
    ASSIGN_OR_RETURN(const bool first, Commit(locked, write));
    if (!first) return false;
    next.head = write.head;
    updater_.Publish(locked, next);
  }
  if (!write.layers.empty())
    CatalogUpdater::NameLock(updater_, request.name)->fork_layer = next.layer;
  info = next.snapshot->Describe();
  return true;
}

absl::StatusOr<GraphInfo> GraphWriter::Rebase(const std::string& name,
                                              std::optional<uint64_t> expected_version) {
  RETURN_IF_ERROR(CheckGraphName(name));
  GraphInfo info;
  bool again = false;
  RETURN_IF_ERROR(UntilFirst(
      [&] { return TryRebase(name, expected_version, std::exchange(again, true), info); }));
  info.detached = FindDetached(*info.graph);
  return info;
}

// A thread has one name's lock at a time, so it looks at the instance before and after its parent.
absl::StatusOr<bool> GraphWriter::TryRebase(const std::string& name,
                                            std::optional<uint64_t> expected_version, bool again,
                                            GraphInfo& info) {
  store::Head seen;
  if (CatalogUpdater::NameLock locked(updater_, name); true) {
    ASSIGN_OR_RETURN(const EntryPtr entry, Loaded(locked));
    seen = entry->head;
  }
  if (!seen.is_instance()) {
    return absl::FailedPreconditionError(
        absl::StrCat("graph \"", name, "\" is no instance, so it has no parent"));
  }
  EntryPtr parent;
  if (CatalogUpdater::NameLock locked(updater_, seen.parent); true) {
    locked->doubtful |= again;
    const absl::StatusOr<EntryPtr> loaded = Loaded(locked);
    if (absl::IsNotFound(loaded.status())) {
      return absl::FailedPreconditionError(
          absl::StrCat("the parent of graph \"", name, "\" has been deleted"));
    }
    ASSIGN_OR_RETURN(parent, loaded);
  }

  CatalogUpdater::NameLock locked(updater_, name);
  ASSIGN_OR_RETURN(const EntryPtr old, Loaded(locked));
  if (old->head.history != seen.history) return false;
  RETURN_IF_ERROR(CheckVersion(name, old->head.version, expected_version));
  const std::shared_ptr<const Graph> forked =
      old->forked != nullptr ? old->forked : store::FindBelow(old->layer, old->head.origin)->graph;
  ASSIGN_OR_RETURN(Graph rebased, waypost::Rebase(old->snapshot->graph(), *forked,
                                                  parent->snapshot->graph(), limits_));
  const auto graph = std::make_shared<const Graph>(std::move(rebased));
  const ForkRequest request{seen.parent, name, {}, seen.expire_after_idle_seconds};
  GraphEntry next;
  next.snapshot = MakeInstance(*parent->snapshot, request, graph);
  store::Write write{.head = {}, .seen_version = old->head.version};
  LayOverParent(*parent, request, next, write);
  next.layer = updater_.layers().Add(next.layer, graph, write);
  write.head.layer = next.layer->id;
  ASSIGN_OR_RETURN(const bool first, Commit(locked, write));
  if (!first) return false;
  next.head = write.head;
  updater_.Publish(locked, next);
  info = next.snapshot->Describe();
  return true;
}

}  // namespace waypost
