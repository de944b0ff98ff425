#include "server/catalog/graph_writer.h"

#include <new>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/base/memory_limit.h"
#include "server/catalog/graph_name.h"
#include "server/graph/limits.h"
#include "server/store/backup.h"

namespace waypost {
namespace {

constexpr double kMaxKeyBytes = 128;

using KnownKeys = absl::flat_hash_map<std::string, store::EditKey>;

absl::Status CheckEditRequest(const EditRequest& request) {
  if (request.edits.empty()) return absl::InvalidArgumentError("edits is empty; give at least one");
  return CheckRange("the length of idempotency_key",
                    static_cast<double>(request.idempotency_key.size()), 0, kMaxKeyBytes);
}

// The answer to an edit whose key was used before, for the edit that made `version`.
absl::StatusOr<EditReport> ReportRepeat(const EditRequest& request, uint64_t fingerprint,
                                        uint64_t version) {
  if (fingerprint == request.fingerprint) return EditReport{version, true};
  return absl::InvalidArgumentError(
      absl::StrCat("idempotency_key was used for other edits, which made version ", version,
                   "; give each call a key of its own"));
}

uint64_t VersionIn(const CatalogUpdater::NameLock& locked) {
  return locked->entry == nullptr ? 0 : locked->entry->head.version;
}

absl::StatusOr<KnownKeys> LookUpKeys(store::Journal& journal, const store::Head& head,
                                     std::span<PendingEdit* const> edits) {
  std::vector<std::string> keys;
  for (const PendingEdit* edit : edits) {
    if (!edit->request.idempotency_key.empty()) keys.push_back(edit->request.idempotency_key);
  }
  KnownKeys known;
  if (keys.empty()) return known;
  ASSIGN_OR_RETURN(const std::vector<store::EditKey> found, journal.FindKeys(head.history, keys));
  for (const store::EditKey& key : found) known[key.key] = key;
  return known;
}

}  // namespace

absl::Status GraphWriter::CheckVersion(const std::string& name, uint64_t current,
                                       std::optional<uint64_t> expected) {
  if (expected.value_or(current) == current) return absl::OkStatus();
  return absl::AbortedError(
      absl::StrCat("expected_version is ", expected.value_or(0), " but graph \"", name, "\" ",
                   current == 0 ? "does not exist" : absl::StrCat("is at version ", current)));
}

absl::Status GraphWriter::UntilFirst(absl::FunctionRef<absl::StatusOr<bool>()> attempt) try {
  constexpr int kAttempts = 100;
  for (int left = kAttempts; left > 0; --left) {
    ASSIGN_OR_RETURN(const bool done, attempt());
    if (done) return absl::OkStatus();
  }
  return absl::UnavailableError("other servers keep writing to this graph first; try again");
} catch (const std::bad_alloc&) {
  return absl::ResourceExhaustedError("the server has too little memory for the write");
}

absl::StatusOr<bool> GraphWriter::Commit(CatalogUpdater::NameLock& locked, store::Write& write) {
  absl::Status status = updater_.Commit({&write, 1});
  if (status.ok()) return true;
  locked->doubtful = true;
  if (absl::IsAborted(status)) return false;
  return status;
}

absl::StatusOr<EntryPtr> GraphWriter::Loaded(CatalogUpdater::NameLock& locked) {
  RETURN_IF_ERROR(updater_.Freshen(locked, /*load=*/true));
  RETURN_IF_ERROR((Fetched{locked->entry, {}}.SnapshotFor(locked.name(), 0).status()));
  locked->entry->snapshot->history().Touch();
  return locked->entry;
}

GraphEntry GraphWriter::NewUpload(const std::string& name, store::LayerPtr layer,
                                  std::shared_ptr<const Graph> graph, store::Write& write) {
  GraphEntry next{.head = {}, .layer = std::move(layer)};
  next.head.name = name;
  next.head.history = store::NewStoreId();
  next.head.layer = next.head.origin = next.layer->id;
  write.head = next.head;
  updater_.histories().Place(std::move(graph), next);
  return next;
}

absl::StatusOr<GraphInfo> GraphWriter::Put(const std::string& name, Graph graph,
                                           std::optional<uint64_t> expected_version) {
  RETURN_IF_ERROR(CheckGraphName(name));
  RETURN_IF_ERROR(updater_.outage());
  store::Write write{.head = {}, .seen_version = expected_version};
  const auto content = std::make_shared<const Graph>(std::move(graph));
  GraphEntry next = NewUpload(name, updater_.layers().Add(nullptr, content, write), content, write);

  CatalogUpdater::NameLock locked(updater_, name);
  RETURN_IF_ERROR(UntilFirst([&]() -> absl::StatusOr<bool> {
    if (expected_version) RETURN_IF_ERROR(updater_.Freshen(locked, /*load=*/false));
    RETURN_IF_ERROR(CheckVersion(name, VersionIn(locked), expected_version));
    return Commit(locked, write);
  }));
  next.head = write.head;
  const EntryPtr old = locked->entry;
  updater_.Publish(locked, std::move(next));
  GraphInfo info = locked->entry->snapshot->Describe();
  if (old != nullptr && old->snapshot != nullptr) {
    info.warnings = DescribeDropped(old->snapshot->graph(), *content);
  } else if (old != nullptr && old->head.version > 1) {
    info.warnings = {
        "the graph that this replaced was not loaded; any edits that it had are dropped"};
  }
  return info;
}

absl::StatusOr<GraphInfo> GraphWriter::Update(const std::string& name, const GraphUpdate& update,
                                              std::optional<uint64_t> expected_version) {
  RETURN_IF_ERROR(CheckGraphName(name));
  CatalogUpdater::NameLock locked(updater_, name);
  RETURN_IF_ERROR(UntilFirst([&]() -> absl::StatusOr<bool> {
    ASSIGN_OR_RETURN(const EntryPtr old, Loaded(locked));
    RETURN_IF_ERROR(CheckVersion(name, old->head.version, expected_version));
    if (old->head.is_instance()) {
      return absl::FailedPreconditionError(
          absl::StrCat("graph \"", name,
                       "\" is an instance; update the tiles of its parent, and then rebase it"));
    }
    std::shared_ptr<const Graph> graph;
    {
      const BulkWork bulk;
      ASSIGN_OR_RETURN(Graph updated, UpdateTiles(old->snapshot->graph(), update, limits_));
      graph = std::make_shared<const Graph>(std::move(updated));
    }
    store::Write write{.head = {}, .seen_version = old->head.version};
    GraphEntry next = NewUpload(
        name, updater_.layers().AddUpdate(old->layer, update.tiles, graph, write), graph, write);
    ASSIGN_OR_RETURN(const bool first, Commit(locked, write));
    next.head = write.head;
    if (first) updater_.Publish(locked, std::move(next));
    return first;
  }));
  GraphInfo info = locked->entry->snapshot->Describe();
  info.detached = FindDetached(*info.graph);
  return info;
}

absl::StatusOr<EditReport> GraphWriter::Edit(const EditRequest& request) {
  RETURN_IF_ERROR(CheckEditRequest(request));
  RETURN_IF_ERROR(CheckGraphName(request.name));
  PendingEdit mine{request};
  const CatalogUpdater::SlotRef slot(updater_, request.name);
  slot.edits().Join(mine, [&](std::span<PendingEdit* const> edits) {
    CatalogUpdater::NameLock locked(updater_, request.name);
    const absl::Status status = UntilFirst([&] { return TryEdits(locked, edits); });
    for (PendingEdit* edit : edits) {
      if (!status.ok()) edit->result = status;
    }
  });
  return std::move(mine.result);
}

absl::StatusOr<bool> GraphWriter::TryEdits(CatalogUpdater::NameLock& locked,
                                           std::span<PendingEdit* const> edits) {
  ASSIGN_OR_RETURN(const EntryPtr old, Loaded(locked));
  ASSIGN_OR_RETURN(KnownKeys known, LookUpKeys(updater_.journal(), old->head, edits));
  store::Write write{.head = old->head};
  std::shared_ptr<const Graph> graph = old->snapshot->shared_graph();
  uint64_t step = old->head.step;
  const auto apply = [&](const EditRequest& request) -> absl::StatusOr<EditReport> {
    const std::string& key = request.idempotency_key;
    if (const auto done = known.find(key); done != known.end()) {
      return ReportRepeat(request, done->second.fingerprint,
                          old->head.VersionOf(done->second.step));
    }
    RETURN_IF_ERROR(
        CheckVersion(request.name, old->head.VersionOf(step), request.expected_version));
    ASSIGN_OR_RETURN(Graph edited,
                     ApplyEdits(*graph, request.edits, limits_, "edits", request.keep_going));
    graph = std::make_shared<const Graph>(std::move(edited));
    const uint64_t version = old->head.VersionOf(++step);
    if (!key.empty()) write.keys.push_back(known[key] = {key, request.fingerprint, step});
    return EditReport{version, false, DescribeDoubtfulEdits(*graph, request.edits)};
  };
  for (PendingEdit* edit : edits) edit->result = apply(edit->request);
  if (step == old->head.step) return true;

  GraphEntry next = *old;
  next.layer = store::PrepareAdvance(updater_.layers(), old->layer, old->snapshot->graph(), graph,
                                     step, write);
  next.last_change = write.log.empty() || !updater_.shared() ? 0 : write.log.back().Digest();
  next.snapshot = std::make_shared<Snapshot>(old->snapshot->shared_history(), step, graph);
  ASSIGN_OR_RETURN(const bool first, Commit(locked, write));
  if (!first) return false;
  next.head = std::move(write.head);
  updater_.Publish(locked, std::move(next));
  return true;
}

absl::StatusOr<uint64_t> GraphWriter::Delete(const std::string& name,
                                             std::optional<uint64_t> expected_version) {
  RETURN_IF_ERROR(CheckGraphName(name));
  CatalogUpdater::NameLock locked(updater_, name);
  RETURN_IF_ERROR(UntilFirst([&]() -> absl::StatusOr<bool> {
    RETURN_IF_ERROR(updater_.Freshen(locked, /*load=*/false));
    if (locked->entry == nullptr) return NoSuchGraph(name);
    RETURN_IF_ERROR(CheckVersion(name, VersionIn(locked), expected_version));
    store::Write write{store::Write::Kind::kDelete, locked->entry->head, VersionIn(locked)};
    return Commit(locked, write);
  }));
  const uint64_t version = VersionIn(locked);
  updater_.Withdraw(locked, {name, version, false});
  return version;
}

absl::StatusOr<uint64_t> GraphWriter::Restore(std::string_view backup, bool replace,
                                              PortalTable& portals) {
  RETURN_IF_ERROR(updater_.outage());
  std::vector<store::Write> writes;
  {
    const BulkWork inflating;
    ASSIGN_OR_RETURN(writes, store::ReadBackup(backup, limits_));
  }
  for (store::Write& write : writes) {
    RETURN_IF_ERROR(CheckGraphName(write.head.name));
    if (write.head.is_instance()) {
      RETURN_IF_ERROR(CheckGraphName(write.head.parent));
      RETURN_IF_ERROR(CheckGraphName(write.head.root));
    }
    if (!replace) write.seen_version = 0;
  }
  RETURN_IF_ERROR(portals.PrepareRestore(writes, replace));
  absl::Status status = updater_.Commit(writes);
  portals.Doubt();
  std::erase_if(writes,
                [](const auto& write) { return write.kind == store::Write::Kind::kPortal; });
  if (!status.ok() && !absl::IsAborted(status)) return status;
  absl::Status shown;
  for (const store::Write& write : writes) {
    CatalogUpdater::NameLock locked(updater_, write.head.name);
    locked->doubtful = true;
    const absl::Status synced = updater_.Sync(locked, updater_.loads_all());
    // What was replaced must not be served on, even if its successor fails to load.
    if (status.ok() && !synced.ok() && VersionIn(locked) < write.head.version) {
      updater_.Publish(locked, {.head = write.head});
    }
    shown.Update(synced);
    if (status.ok() || locked->entry == nullptr) continue;
    return absl::AlreadyExistsError(
        absl::StrCat("there is already a graph named \"", write.head.name,
                     "\", so nothing was restored; delete it, or restore with replace"));
  }
  RETURN_IF_ERROR(status);
  RETURN_IF_ERROR(shown);
  return writes.size();
}

}  // namespace waypost
