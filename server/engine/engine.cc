#include "server/engine/engine.h"

#include <utility>

#include "common/status_macros.h"
#include "server/engine/engine_parts.h"
#include "server/planners/planner_choice.h"
#include "server/replication/fetching_session.h"
#include "server/store/backup.h"

namespace waypost {

namespace {

absl::Status NoStore() {
  return absl::FailedPreconditionError("the server runs with --in-memory, so it has no store");
}

}  // namespace

Engine::Engine(EngineOptions options) : parts_(std::make_unique<Parts>(std::move(options))) {
  // Without a store this cannot fail.
  Attach(nullptr).IgnoreError();
}

Engine::~Engine() {
  parts_->stopping = true;
  parts_->catalog.RetireAll();
  parts_->pool.Stop();
}

absl::Status Engine::Attach(std::shared_ptr<store::Store> store) {
  parts_->writers = std::make_unique<Writers>(parts_->options, std::move(store), parts_->catalog,
                                              parts_->indexer);
  parts_->catalog.set_loader([&parts = *parts_](const std::string& name) {
    if (!parts.stopping) parts.writers->replicator.Fetch(name, 0, [](const auto& /*snapshot*/) {});
  });
  RETURN_IF_ERROR(parts_->writers->replicator.Start());
  // Routes can then be found if the store goes out of reach before the first.
  parts_->writers->portals.Latest().IgnoreError();
  return absl::OkStatus();
}

absl::StatusOr<BackupReport> Engine::BackUp(
    const std::function<absl::Status(std::string_view)>& sink) {
  if (parts_->writers->store == nullptr) return NoStore();
  BackupReport report;
  RETURN_IF_ERROR(parts_->writers->store->ReadAtLength([&](store::Reader& reader) -> absl::Status {
    ASSIGN_OR_RETURN(store::BackupReport written, store::WriteBackup(reader, sink));
    report = {written.graph_count, std::move(written.damaged)};
    return absl::OkStatus();
  }));
  return report;
}

absl::StatusOr<uint64_t> Engine::Restore(std::string_view backup, bool replace) {
  if (parts_->writers->store == nullptr) return NoStore();
  return parts_->writers->writer.Restore(backup, replace, parts_->writers->portals);
}

absl::StatusOr<GraphInfo> Engine::Put(const std::string& name, Graph graph,
                                      std::optional<uint64_t> expected_version) {
  return parts_->writers->writer.Put(name, std::move(graph), expected_version);
}

absl::StatusOr<GraphInfo> Engine::Update(const std::string& name, const GraphUpdate& update,
                                         std::optional<uint64_t> expected_version) {
  return parts_->writers->writer.Update(name, update, expected_version);
}

absl::StatusOr<GraphInfo> Engine::Rebase(const std::string& name,
                                         std::optional<uint64_t> expected_version) {
  return parts_->writers->writer.Rebase(name, expected_version);
}

absl::StatusOr<EditReport> Engine::Edit(const EditRequest& request) {
  return parts_->writers->writer.Edit(request);
}

absl::StatusOr<GraphInfo> Engine::Fork(const ForkRequest& request) {
  return parts_->writers->writer.Fork(request);
}

std::shared_ptr<void> Engine::Watch(std::string prefix, GraphListener listener) {
  return parts_->catalog.Watch(std::move(prefix), std::move(listener));
}

absl::Status Engine::Delete(const std::string& name, std::optional<uint64_t> expected_version,
                            uint64_t* last_version) {
  ASSIGN_OR_RETURN(const uint64_t version, parts_->writers->writer.Delete(name, expected_version));
  if (last_version != nullptr) *last_version = version;
  return absl::OkStatus();
}

absl::StatusOr<GraphInfo> Engine::Describe(const std::string& name) const {
  ASSIGN_OR_RETURN(const std::shared_ptr<Snapshot> snapshot, parts_->Latest(name));
  return snapshot->Describe();
}

void Engine::CatchUp() { parts_->writers->replicator.CatchUp(); }

std::vector<GraphInfo> Engine::List(const std::string& prefix, const std::string& after,
                                    size_t limit) const {
  return parts_->catalog.Describe(prefix, after, limit);
}

absl::StatusOr<IndexInfo> Engine::BuildHierarchy(const std::string& name, const Agent& agent,
                                                 const KeepWaiting& keep_waiting) {
  ASSIGN_OR_RETURN(const std::shared_ptr<Snapshot> snapshot, parts_->Latest(name));
  RETURN_IF_ERROR(CheckAgent(agent, snapshot->graph()));
  return parts_->indexer.Await({snapshot, snapshot->ViewFor(agent)}, keep_waiting);
}

absl::StatusOr<IndexInfo> Engine::BuildAnyAngle(const std::string& name, const Agent& agent,
                                                const KeepWaiting& keep_waiting) {
  ASSIGN_OR_RETURN(const std::shared_ptr<Snapshot> snapshot, parts_->Latest(name));
  RETURN_IF_ERROR(CheckAgent(agent, snapshot->graph()));
  const Pinned pinned{snapshot, snapshot->ViewFor(agent)};
  RETURN_IF_ERROR(CheckServes(InfoOf(PlannerKind::kAnyAngle), *pinned.indexed->versioned_view()));
  return parts_->indexer.AwaitAnyAngle(pinned, keep_waiting);
}

absl::StatusOr<IndexInfo> Engine::BuildLandmarks(const std::string& name,
                                                 const KeepWaiting& keep_waiting) {
  ASSIGN_OR_RETURN(const std::shared_ptr<Snapshot> snapshot, parts_->Latest(name));
  return parts_->indexer.Await({snapshot, snapshot->ViewIn(snapshot->history().LandmarkCache())},
                               keep_waiting);
}

absl::StatusOr<ComponentMap> Engine::GetComponents(const std::string& name, const Agent& agent,
                                                   uint64_t min_version) const {
  ASSIGN_OR_RETURN(const std::shared_ptr<Snapshot> snapshot, parts_->Latest(name));
  if (snapshot->version() < min_version)
    return VersionNotReached(name, snapshot->version(), min_version);
  RETURN_IF_ERROR(CheckAgent(agent, snapshot->graph()));
  ComponentMap map = MapComponents(snapshot->ViewFor(agent)->view());
  map.graph_version = snapshot->version();
  return map;
}

void Engine::FindPath(PathQuery query, const Caller& caller, Clock::time_point inline_until,
                      Done<PathReply> done) {
  parts_->Submit(std::move(query), caller, inline_until, std::move(done));
}

void Engine::QuerySpace(SpatialQuery query, const Caller& caller, Clock::time_point inline_until,
                        Done<SpatialReply> done) {
  parts_->Submit(std::move(query), caller, inline_until, std::move(done));
}

void Engine::Steer(SteerQuery query, const Caller& caller, Clock::time_point inline_until,
                   Done<SteerReply> done) {
  parts_->Submit(std::move(query), caller, inline_until, std::move(done));
}

void Engine::GetCostTree(CostTreeQuery query, const Caller& caller, Done<CostTreeReply> done) {
  parts_->Submit(std::move(query), caller, {}, std::move(done));
}

void Engine::GetCostTable(CostTableQuery query, const Caller& caller, Done<CostTableReply> done) {
  parts_->Submit(std::move(query), caller, {}, std::move(done));
}

std::unique_ptr<PlanSession> Engine::OpenPlans(uint64_t share, std::function<void()> on_news) {
  std::unique_ptr<PlanSession> session = parts_->plans.Open(share, std::move(on_news));
  if (parts_->writers->store == nullptr) return session;
  return MakeFetchingSession(std::move(session), parts_->writers->replicator, parts_->catalog,
                             size_t{4} * parts_->options.plans.max_agents_per_session);
}

absl::StatusOr<GraphCopy> Engine::Pull(const PullRequest& request, std::string_view prefix) {
  ASSIGN_OR_RETURN(const EntryPtr entry, parts_->writers->replicator.LatestEntry(request.name));
  return CopyOf(*entry, request, prefix);
}

CopyReceiver& Engine::copies() { return parts_->writers->copies; }

absl::StatusOr<std::shared_ptr<Snapshot>> Engine::Current(const std::string& name) const {
  return parts_->catalog.Find(name);
}

const EngineOptions& Engine::options() const { return parts_->options; }
CacheStats Engine::cache_stats() const { return parts_->cache.stats(); }
PoolStats Engine::pool_stats() const { return parts_->pool.stats(); }
Clock::duration Engine::pool_stall() const { return parts_->pool.Stall(); }
PlanStats Engine::plan_stats() const { return parts_->plans.stats(); }

StoreStats Engine::store_stats() const { return parts_->writers->replicator.stats(); }

double Engine::lag_seconds() const { return parts_->writers->replicator.lag_seconds(); }

bool Engine::replicated() const { return parts_->writers->updater.shared(); }

}  // namespace waypost
