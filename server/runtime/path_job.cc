#include <algorithm>
#include <string>
#include <utility>

#include "server/base/status_macros.h"
#include "server/runtime/jobs.h"
#include "server/runtime/path_reply.h"
#include "server/runtime/path_search.h"
#include "server/runtime/toolbox/toolbox.h"

namespace waypost {
namespace {

template <typename... Values>
void AppendBytes(std::string& bytes, const Values&... values) {
  (bytes.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
}

// Places the ends, asks the components and the cache, searches, and shapes the reply.
class PathJob final : public QueryJob<PathQuery, PathReply> {
 public:
  using QueryJob::QueryJob;
  ~PathJob() override { EndSharing(nullptr); }

  void Restart() override {
    search_ = nullptr;
    // Thousands of jobs may wait, so none keeps a graph of its own meanwhile.
    if (shared_profile_ == nullptr) return;
    pinned_.profile = std::exchange(shared_profile_, nullptr);
    prepared_ = false;
    reconnected_ = false;
  }
  bool blocked() const override { return awaited_ != nullptr && !awaited_->ended; }

 private:
  absl::StatusOr<Progress> Advance(Scratch& scratch, Clock::time_point pause_at) override {
    if (!std::exchange(prepared_, true)) {
      FillInToolboxQuery(services_.limits, query_);
      tracer_ = Tracer::IfAsked(pinned_.snapshot->graph(), query_.max_traced_nodes);
      if (has_own_graph()) {
        ASSIGN_OR_RETURN(Graph graph,
                         ApplyZones(pinned_.snapshot->graph(), query_.zones, query_.open_doors,
                                    services_.limits.max_zone_nodes));
        shared_profile_ =
            std::exchange(pinned_.profile, pinned_.profile->ForOneQuery(std::move(graph)));
      }
      ends_ = LocateEnds(view(), query_, services_.limits.max_tree_nodes);
      RETURN_IF_ERROR(CheckCount("nodes within goal_range", ends_.nodes_in_range,
                                 services_.limits.max_tree_nodes, "--max-tree-nodes"));
      ASSIGN_OR_RETURN(method_,
                       ChooseMethod(query_, ends_.targets.size(), pinned_, services_.indexer));
      failure_ = ProvenFailure(view(), ends_, method_);
      if (failure_ == Outcome::kUnreachable && Reconnects(false)) failure_.reset();
      if (failure_ && (!query_.partial || failure_ == Outcome::kStartOffGraph)) {
        return Answer(Plan::NoPath(*failure_, method_.planner));
      }
      if (caches()) key_ = MakeKey();
    }
    if (caches() && search_ == nullptr && shared_ == nullptr) {
      PlanCache::Lookup lookup{awaited_ == nullptr ? nullptr : awaited_->plan, nullptr};
      if (lookup.plan == nullptr) lookup = services_.cache.Find(key_, scene(), ends_.targets);
      awaited_ = std::move(lookup.under_way);
      if (awaited_ != nullptr) return Progress::kBlocked;
      if (lookup.plan != nullptr) {
        reply_.cached = true;
        reply_.stats.expanded = 0;
        return Answer(*lookup.plan);
      }
    }

    std::optional<Plan> plan = Search(scratch, pause_at);
    if (!plan) {
      // Only a search that outlasts a slice is worth waiting for.
      if (caches() && shared_ == nullptr) shared_ = services_.cache.Share(key_, scene());
      if (caches() && shared_ == nullptr) Restart();
      return Progress::kPaused;
    }
    if (plan->partial_reason.value_or(plan->outcome) == Outcome::kUnreachable && Reconnects(true)) {
      EndSharing(nullptr);
      search_ = nullptr;
      failure_.reset();
      if (caches()) key_ = MakeKey();
      return Progress::kPaused;
    }
    if (!caches()) return Answer(*plan);
    plan->route.shrink_to_fit();
    const auto kept = std::make_shared<const Plan>(*std::move(plan));
    // The next such query may find the hierarchy that it names rebuilt.
    if (!MissedNamedIndex(*kept)) services_.cache.Insert(key_, scene(), kept);
    EndSharing(kept);
    return Answer(*kept);
  }

  // Without a hierarchy, only a search that has failed is worth a pass over the graph for labels.
  bool Reconnects(bool searched) {
    if (!query_.prefer_connected || reconnected_) return false;
    KnownParts known{method_.ExactHierarchy()};
    reconnected_ = searched || known.hierarchy != nullptr;
    if (searched && known.hierarchy == nullptr) known.components = &pinned_.profile->components();
    return ConnectEnds(view(), query_, known, ends_);
  }

  const Scene& scene() const { return *pinned_.profile->scene(); }
  bool has_own_graph() const { return !query_.zones.empty() || !query_.open_doors.empty(); }
  bool caches() const {
    return !query_.no_cache && tracer_ == nullptr && !has_own_graph() &&
           !InToolbox(query_.planner) && services_.cache.enabled();
  }
  bool MissedNamedIndex(const Plan& plan) const {
    return plan.index_too_old && query_.planner == PlannerKind::kHierarchical;
  }
  bool wants_route() const { return query_.shape != PathShape::kCostOnly; }

  PlanKey MakeKey() const {
    PlanKey key{{}, ends_.start.node};
    key.errand.reserve(64);
    AppendBytes(key.errand, pinned_.profile->shelf()->id(), query_.planner, query_.heuristic,
                method_.index_missing, method_.weight, cost_limit().max_cost, query_.max_expansions,
                query_.partial, wants_route(), ends_.targets.size());
    // How far a budget goes depends on the planner.
    if (query_.max_expansions != 0)
      AppendBytes(key.errand, method_.planner, method_.landmarks != nullptr);
    for (const Target& target : ends_.targets.all()) AppendBytes(key.errand, target);
    const bool continuous = TraitsOf(view()).continuous;
    if (continuous)
      AppendBytes(key.errand, ends_.start.at, query_.goal_range, query_.prefer_connected);
    for (const Arrival& arrival : ends_.arrivals.all()) AppendBytes(key.errand, arrival.point.spot);
    if (query_.partial || (continuous && query_.goal_range > 0)) {
      for (const Place& goal : ends_.goals) AppendBytes(key.errand, goal.asked);
    }
    return key;
  }

  // Jumps and hierarchies skip most nodes, so where they fail a second search finds the nearest.
  std::optional<Plan> Search(Scratch& scratch, Clock::time_point pause_at) {
    const Tracer::Scope tracing(tracer_.get());
    if (search_ == nullptr) search_ = MakeSearch();
    std::optional<Plan> plan = search_->Continue(scratch, pause_at, reply_.stats.expanded);
    if (plan && !plan->has_path() && query_.partial) {
      failure_ = plan->outcome;
      search_ = MakeSearch();
      plan = search_->Continue(scratch, pause_at, reply_.stats.expanded);
    }
    if (plan && plan->outcome == Outcome::kPartial && failure_) plan->partial_reason = failure_;
    return plan;
  }

  std::unique_ptr<PathSearch> MakeSearch() const {
    Problem problem{*pinned_.profile, ends_, cost_limit(), wants_route()};
    if (query_.max_expansions != 0) problem.limits.max_expansions = query_.max_expansions;
    const bool skips_nodes =
        method_.planner != PlannerKind::kAStar && method_.planner != PlannerKind::kDijkstra;
    if (query_.partial && (failure_ || !skips_nodes)) return MakePartialSearch(problem, method_);
    return MakePathSearch(problem, method_);
  }

  void EndSharing(std::shared_ptr<const Plan> plan) {
    if (shared_ == nullptr) return;
    services_.cache.EndSharing(key_, scene(), *shared_, std::move(plan));
    if (shared_.use_count() > 1) services_.pool.Unblock();
    shared_ = nullptr;
  }

  Progress Answer(const Plan& plan) {
    DescribePlan(view(), query_, ends_, plan, reply_);
    if (tracer_ != nullptr) reply_.trace = tracer_->Copy();
    reply_.index_missing = method_.index_missing || MissedNamedIndex(plan);
    return Progress::kDone;
  }

  bool prepared_ = false;
  bool reconnected_ = false;
  // Set while `pinned_` has a profile for this query alone.
  std::shared_ptr<Profile> shared_profile_;
  EndPoints ends_;
  Method method_;
  // Why no goal is reached, once that is known.
  std::optional<Outcome> failure_;
  PlanKey key_;
  std::unique_ptr<Tracer> tracer_;
  std::unique_ptr<PathSearch> search_;
  std::shared_ptr<SharedSearch> shared_;
  std::shared_ptr<const SharedSearch> awaited_;
};

}  // namespace

std::unique_ptr<Job> MakeJob(Request<PathQuery, PathReply> request, const JobServices& services) {
  return std::make_unique<PathJob>(std::move(request), services);
}

}  // namespace waypost
