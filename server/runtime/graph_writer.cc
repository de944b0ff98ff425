#include "server/runtime/graph_writer.h"

#include <chrono>
#include <limits>
#include <new>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/runtime/graph_name.h"

namespace waypost {
namespace {

constexpr std::chrono::milliseconds kSweepInterval{100};
// After this many edits without a query, an agent's next view is left for a query to make.
constexpr uint32_t kEditsUntilIdle = 64;

}  // namespace

absl::Status CheckEditRequest(const EditRequest& request) {
  if (request.edits.empty()) return absl::InvalidArgumentError("edits is empty; give at least one");
  return CheckRange("the length of idempotency_key",
                    static_cast<double>(request.idempotency_key.size()), 0,
                    IdempotencyLog::kMaxKeyBytes);
}

absl::StatusOr<EditReport> ReportRepeat(const EditRequest& request, IdempotencyLog::Entry done) {
  if (done.fingerprint == request.fingerprint) return EditReport{done.version, true};
  return absl::InvalidArgumentError(
      absl::StrCat("idempotency_key was used for other edits, which made version ", done.version,
                   "; give each call a key of its own"));
}

absl::StatusOr<GraphInfo> GraphWriter::Put(const std::string& name, Graph graph,
                                           std::optional<uint64_t> expected_version) {
  RETURN_IF_ERROR(CheckGraphName(name));
  const auto snapshot =
      std::make_shared<Snapshot>(std::make_shared<Line>(name, options_.index.agents_per_graph), 1,
                                 std::make_shared<const Graph>(std::move(graph)));
  const Pinned pinned{snapshot, snapshot->ProfileOf({})};
  pinned.profile->scene();
  RETURN_IF_ERROR(catalog_.Put(snapshot, expected_version));
  indexer_.Refresh(pinned);
  return snapshot->Describe();
}

absl::StatusOr<EditReport> GraphWriter::Edit(const EditRequest& request) try {
  RETURN_IF_ERROR(CheckEditRequest(request));
  while (true) {
    ASSIGN_OR_RETURN(std::shared_ptr<Snapshot> found, catalog_.Find(request.name));
    const std::shared_ptr<Line> line = std::exchange(found, nullptr)->shared_line();
    ASSIGN_OR_RETURN(const std::optional<EditReport> report, TryEdit(*line, request));
    if (report) return *report;
  }
} catch (const std::bad_alloc&) {
  return absl::ResourceExhaustedError("the server has too little memory for the edit");
}

absl::StatusOr<std::optional<EditReport>> GraphWriter::TryEdit(Line& line,
                                                               const EditRequest& request) {
  const std::lock_guard lock(line.edit_mutex());
  line.Touch();
  ASSIGN_OR_RETURN(const std::shared_ptr<Snapshot> current, catalog_.Find(request.name));
  if (&current->line() != &line) return std::nullopt;
  if (const IdempotencyLog::Entry* done = line.edit_log().Find(request.idempotency_key)) {
    return ReportRepeat(request, *done);
  }
  RETURN_IF_ERROR(CheckVersion(request.name, current->version(), request.expected_version));
  ASSIGN_OR_RETURN(Graph graph, ApplyEdits(current->graph(), request.edits, options_.graph_limits));

  const auto edited = std::make_shared<Snapshot>(current->shared_line(), current->step() + 1,
                                                 std::make_shared<const Graph>(std::move(graph)));
  ReadyForQueries(*edited, indexer_);
  if (!catalog_.Advance(current, edited)) return std::nullopt;
  if (!request.idempotency_key.empty()) {
    line.edit_log().Add(request.idempotency_key, {request.fingerprint, edited->version()});
  }
  if (!line.is_instance()) indexer_.Refresh({edited, edited->ProfileOn(line.default_shelf())});
  return EditReport{edited->version(), false};
}

void ReadyForQueries(Snapshot& edited, Indexer& indexer) {
  const Line& line = edited.line();
  for (const std::shared_ptr<Shelf>& shelf : line.shelves()) {
    const Shelf::Latest before = shelf->latest();
    const bool idle = ++shelf->demand().edits_since_query > kEditsUntilIdle;
    const bool always = !line.is_instance() && shelf == line.default_shelf();
    if (before.scene == nullptr || (idle && !always)) continue;
    const std::shared_ptr<Profile> profile = edited.ProfileOn(shelf);
    indexer.ReweightNow(*before.scene, *profile, edited.step());
    profile->indexes();
  }
}

absl::StatusOr<std::shared_ptr<Snapshot>> MakeInstance(Snapshot& parent,
                                                       const ForkRequest& request) {
  RETURN_IF_ERROR(CheckGraphName(request.instance));
  RETURN_IF_ERROR(
      CheckRange("expire_after_idle_seconds", request.expire_after_idle_seconds, 0, kMaxMagnitude));
  RETURN_IF_ERROR(CheckVersion(request.name, parent.version(), request.expected_version));
  parent.line().Touch();
  auto line = std::make_shared<Line>(
      request.instance, parent.shared_line(),
      Line::Parentage{request.name, parent.version(), request.expire_after_idle_seconds});
  auto instance = std::make_shared<Snapshot>(std::move(line), 1, parent.shared_graph());
  // The parent's scene is the instance's too, so nothing has to be derived.
  instance->line().default_shelf()->Offer(parent.ProfileOn(parent.line().default_shelf())->scene(),
                                          1);
  return instance;
}

absl::StatusOr<GraphInfo> GraphWriter::Fork(const ForkRequest& request) {
  ASSIGN_OR_RETURN(const std::shared_ptr<Snapshot> parent, catalog_.Find(request.name));
  ASSIGN_OR_RETURN(const std::shared_ptr<Snapshot> instance, MakeInstance(*parent, request));
  RETURN_IF_ERROR(catalog_.AddInstance(instance));
  if (request.expire_after_idle_seconds > 0) ScheduleSweep();
  return instance->Describe();
}

void GraphWriter::ScheduleSweep() {
  if (sweep_scheduled_.exchange(true)) return;
  sweeper_.PostAt(Clock::now() + kSweepInterval, [this] { Sweep(); });
}

void GraphWriter::Sweep() {
  sweep_scheduled_ = false;
  for (const auto& snapshot : catalog_.List("", "", std::numeric_limits<size_t>::max())) {
    Line& line = snapshot->line();
    if (line.parentage().expire_after_idle_seconds == 0) continue;
    if (!line.HasExpired(Clock::now()) || !catalog_.Expire(snapshot)) ScheduleSweep();
  }
}

}  // namespace waypost
