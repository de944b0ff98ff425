#include "server/runtime/stored/stored_writer.h"

#include <new>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/runtime/graph_name.h"
#include "server/runtime/graph_writer.h"
#include "server/runtime/memory_limit.h"
#include "server/store/backup.h"

namespace waypost {
namespace {

using KnownKeys = absl::flat_hash_map<std::string, IdempotencyLog::Entry>;

// `attempt` gives false if another write came first.
absl::Status UntilFirst(absl::FunctionRef<absl::StatusOr<bool>()> attempt) try {
  constexpr int kAttempts = 100;
  for (int left = kAttempts; left > 0; --left) {
    ASSIGN_OR_RETURN(const bool done, attempt());
    if (done) return absl::OkStatus();
  }
  return absl::UnavailableError("other servers keep writing to this graph first; try again");
} catch (const std::bad_alloc&) {
  return absl::ResourceExhaustedError("the server has too little memory for the write");
}

uint64_t VersionIn(const Mirror::Turn& turn) {
  return turn->holding == nullptr ? 0 : turn->holding->head.version;
}

absl::StatusOr<KnownKeys> LookUpKeys(store::Store& store, const store::Head& head,
                                     std::span<PendingEdit* const> edits) {
  KnownKeys known;
  const auto keyless = [](const PendingEdit* edit) {
    return edit->request.idempotency_key.empty();
  };
  if (std::ranges::all_of(edits, keyless)) return known;
  RETURN_IF_ERROR(store.Read([&](store::Reader& reader) -> absl::Status {
    for (const PendingEdit* edit : edits) {
      if (keyless(edit)) continue;
      ASSIGN_OR_RETURN(const std::optional<store::EditKey> key,
                       reader.FindKey(head.line, edit->request.idempotency_key));
      if (key) known[key->key] = {key->fingerprint, head.VersionOf(key->step)};
    }
    return absl::OkStatus();
  }));
  return known;
}

}  // namespace

absl::StatusOr<bool> StoredWriter::Commit(Mirror::Turn& turn, store::Write& write) {
  absl::Status status = mirror_.Commit({&write, 1});
  if (status.ok()) return true;
  turn->doubtful = true;
  if (absl::IsAborted(status)) return false;
  return status;
}

absl::StatusOr<HoldingPtr> StoredWriter::Loaded(Mirror::Turn& turn) {
  RETURN_IF_ERROR(mirror_.Freshen(turn, /*load=*/true));
  RETURN_IF_ERROR((Fetched{turn->holding, {}}.SnapshotFor(turn.name(), 0).status()));
  turn->holding->snapshot->line().Touch();
  return turn->holding;
}

absl::StatusOr<GraphInfo> StoredWriter::Put(const std::string& name, Graph graph,
                                            std::optional<uint64_t> expected_version) {
  RETURN_IF_ERROR(CheckGraphName(name));
  RETURN_IF_ERROR(mirror_.outage());
  store::Write write{.head = {}, .seen_version = expected_version};
  Holding next;
  next.layer =
      mirror_.layers().Add(nullptr, std::make_shared<const Graph>(std::move(graph)), write);
  next.head.name = name;
  next.head.line = store::NewStoreId();
  next.head.layer = next.head.origin = next.layer->id;
  write.head = next.head;
  mirror_.lineage().Place(next.layer->graph, next);

  Mirror::Turn turn(mirror_, name);
  RETURN_IF_ERROR(UntilFirst([&]() -> absl::StatusOr<bool> {
    if (expected_version) RETURN_IF_ERROR(mirror_.Freshen(turn, /*load=*/false));
    RETURN_IF_ERROR(CheckVersion(name, VersionIn(turn), expected_version));
    return Commit(turn, write);
  }));
  next.head = write.head;
  mirror_.Publish(turn, std::move(next));
  return turn->holding->snapshot->Describe();
}

absl::StatusOr<EditReport> StoredWriter::Edit(const EditRequest& request) {
  RETURN_IF_ERROR(CheckEditRequest(request));
  RETURN_IF_ERROR(CheckGraphName(request.name));
  PendingEdit mine{request};
  const Mirror::Claim claim(mirror_, request.name);
  claim->edits.Join(mine, [&](std::span<PendingEdit* const> edits) {
    Mirror::Turn turn(mirror_, request.name);
    const absl::Status status = UntilFirst([&] { return TryEdits(turn, edits); });
    for (PendingEdit* edit : edits) {
      if (!status.ok()) edit->result = status;
    }
  });
  return std::move(mine.result);
}

absl::StatusOr<bool> StoredWriter::TryEdits(Mirror::Turn& turn,
                                            std::span<PendingEdit* const> edits) {
  ASSIGN_OR_RETURN(const HoldingPtr old, Loaded(turn));
  ASSIGN_OR_RETURN(KnownKeys known, LookUpKeys(mirror_.store(), old->head, edits));
  store::Write write{.head = old->head};
  std::shared_ptr<const Graph> graph = old->snapshot->shared_graph();
  uint64_t step = old->head.step;
  const auto apply = [&](const EditRequest& request) -> absl::StatusOr<EditReport> {
    const std::string& key = request.idempotency_key;
    if (const auto done = known.find(key); done != known.end()) {
      return ReportRepeat(request, done->second);
    }
    RETURN_IF_ERROR(
        CheckVersion(request.name, old->head.VersionOf(step), request.expected_version));
    ASSIGN_OR_RETURN(Graph edited, ApplyEdits(*graph, request.edits, options_.graph_limits));
    graph = std::make_shared<const Graph>(std::move(edited));
    const uint64_t version = old->head.VersionOf(++step);
    if (!key.empty()) {
      known[key] = {request.fingerprint, version};
      write.keys.push_back({key, request.fingerprint, step});
    }
    return EditReport{version, false};
  };
  for (PendingEdit* edit : edits) edit->result = apply(edit->request);
  if (step == old->head.step) return true;

  Holding next = *old;
  next.layer =
      store::PlanAdvance(mirror_.layers(), old->layer, old->snapshot->graph(), graph, step, write);
  next.snapshot = std::make_shared<Snapshot>(old->snapshot->shared_line(), step, graph);
  ASSIGN_OR_RETURN(const bool first, Commit(turn, write));
  if (!first) return false;
  next.head = std::move(write.head);
  mirror_.Publish(turn, std::move(next));
  return true;
}

absl::StatusOr<GraphInfo> StoredWriter::Fork(const ForkRequest& request) {
  RETURN_IF_ERROR(CheckGraphName(request.name));
  GraphInfo info;
  bool again = false;
  RETURN_IF_ERROR(UntilFirst([&] { return TryFork(request, std::exchange(again, true), info); }));
  return info;
}

absl::StatusOr<bool> StoredWriter::TryFork(const ForkRequest& request, bool again,
                                           GraphInfo& info) {
  HoldingPtr parent;
  Holding next;
  if (Mirror::Turn turn(mirror_, request.name); true) {
    turn->doubtful |= again;
    ASSIGN_OR_RETURN(parent, Loaded(turn));
    if (!again) next.layer = turn->fork_layer.lock();
  }
  ASSIGN_OR_RETURN(next.snapshot, MakeInstance(*parent->snapshot, request));
  const std::shared_ptr<const Graph>& graph = next.snapshot->shared_graph();
  store::Write write{.head = {}, .seen_version = 0};
  if (next.layer == nullptr || next.layer->graph != graph) {
    next.layer = store::PlanFork(mirror_.layers(), parent->layer, graph, write);
  }
  next.family = parent->family;
  store::Head& head = write.head;
  head.name = request.instance;
  head.line = store::NewStoreId();
  head.version = head.parent_version = parent->head.version;
  head.layer = head.origin = next.layer->id;
  head.parent = request.name;
  head.root = parent->family->root->name();
  head.expire_after_idle_seconds = request.expire_after_idle_seconds;

  if (Mirror::Turn turn(mirror_, request.instance); true) {
    turn->doubtful |= again;
    RETURN_IF_ERROR(mirror_.Freshen(turn, /*load=*/false));
    if (turn->holding != nullptr) return NameTaken(request.instance);
    ASSIGN_OR_RETURN(const bool first, Commit(turn, write));
    if (!first) return false;
    next.head = head;
    mirror_.Publish(turn, next);
  }
  if (!write.layers.empty()) Mirror::Turn(mirror_, request.name)->fork_layer = next.layer;
  info = next.snapshot->Describe();
  return true;
}

absl::StatusOr<uint64_t> StoredWriter::Delete(const std::string& name,
                                              std::optional<uint64_t> expected_version) {
  RETURN_IF_ERROR(CheckGraphName(name));
  Mirror::Turn turn(mirror_, name);
  RETURN_IF_ERROR(UntilFirst([&]() -> absl::StatusOr<bool> {
    RETURN_IF_ERROR(mirror_.Freshen(turn, /*load=*/false));
    if (turn->holding == nullptr) return NoSuchGraph(name);
    RETURN_IF_ERROR(CheckVersion(name, VersionIn(turn), expected_version));
    store::Write write{store::Write::Kind::kDelete, turn->holding->head, VersionIn(turn)};
    return Commit(turn, write);
  }));
  const uint64_t version = VersionIn(turn);
  mirror_.Withdraw(turn, {name, version, false});
  return version;
}

absl::StatusOr<uint64_t> StoredWriter::Restore(std::string_view backup, bool replace) {
  RETURN_IF_ERROR(mirror_.outage());
  std::vector<store::Write> writes;
  {
    const BulkWork inflating;
    ASSIGN_OR_RETURN(writes, store::ReadBackup(backup, options_.graph_limits));
  }
  for (store::Write& write : writes) {
    RETURN_IF_ERROR(CheckGraphName(write.head.name));
    if (write.head.is_instance()) {
      RETURN_IF_ERROR(CheckGraphName(write.head.parent));
      RETURN_IF_ERROR(CheckGraphName(write.head.root));
    }
    if (!replace) write.seen_version = 0;
  }
  absl::Status status = mirror_.Commit(writes);
  if (!status.ok() && !absl::IsAborted(status)) return status;
  absl::Status shown;
  for (const store::Write& write : writes) {
    Mirror::Turn turn(mirror_, write.head.name);
    turn->doubtful = true;
    const absl::Status synced = mirror_.Sync(turn, mirror_.loads_all());
    // What was replaced must not be served on, even if its successor fails to load.
    if (status.ok() && !synced.ok() && VersionIn(turn) < write.head.version) {
      mirror_.Publish(turn, {.head = write.head});
    }
    shown.Update(synced);
    if (status.ok() || turn->holding == nullptr) continue;
    return absl::AlreadyExistsError(
        absl::StrCat("there is already a graph named \"", write.head.name,
                     "\", so nothing was restored; delete it, or restore with replace"));
  }
  RETURN_IF_ERROR(status);
  RETURN_IF_ERROR(shown);
  return writes.size();
}

}  // namespace waypost
