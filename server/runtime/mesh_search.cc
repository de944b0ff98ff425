// The planners of a navmesh. Their plans lead from centre to centre, with the cost of that route;
// PullPath makes the path that callers get.

#include <array>
#include <utility>

#include "server/graph/navmesh/mesh_path.h"
#include "server/runtime/path_search.h"
#include "server/search/any_angle.h"
#include "server/search/best_first.h"
#include "server/search/mesh_space.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

// Stops misjudge a way by up to the gaps between them, which can be most of a short trip. So a
// route of up to this many steps is checked by an any-angle search of up to this many nodes.
constexpr size_t kShortRouteSteps = 8;
constexpr uint64_t kShortcutExpansions = 128;
constexpr double kLeastSaving = 1e-9;

class MeshSearch final : public PathSearch {
 public:
  MeshSearch(const Problem& problem, const Method& method, bool partial)
      : problem_(problem),
        cap_(problem.limits),
        method_(method),
        view_(std::get<WaypointView>(problem.profile.view())),
        mesh_(*view_.graph().mesh()),
        space_{view_,
               {problem.ends.start.node, mesh_.ToSpot(problem.ends.start.at)},
               problem.ends.arrivals},
        partial_(partial),
        planner_(partial ? PlannerKind::kAStar : method.planner) {
    if (method.planner == PlannerKind::kDijkstra) planner_ = method.planner;
    if (!partial) problem_.limits.max_cost *= kCapAllowance;
    if (planner_ == PlannerKind::kAnyAngle) {
      any_angle_.emplace(view_, space_.start, space_.arrivals, problem_.limits);
    }
    direct_ = space_.arrivals.NearestOn(space_.start.polygon, space_.start.spot);
    if (direct_ != nullptr) {
      direct_cost_ =
          view_.UnitCost(space_.start.polygon) * Distance(space_.start.spot, direct_->point.spot);
      problem_.limits.max_cost = std::min(problem_.limits.max_cost, direct_cost_);
    }
    for (const Arrival& arrival : space_.arrivals.all())
      goals_.Add(mesh_.ToPoint(arrival.point.spot));
  }

  std::optional<Plan> Continue(Scratch& scratch, Clock::time_point pause_at,
                               uint64_t& expanded) override {
    const uint64_t before = expanded;
    std::optional<Plan> plan = Search(scratch, pause_at, expanded);
    spent_ += expanded - before;
    if (!plan) return std::nullopt;
    const bool capped = cap_.max_cost != kInfinity;
    const bool found = plan->outcome == Outcome::kFound;
    const bool doubtful =
        found ? plan->route.size() <= kShortRouteSteps
              : capped && plan->partial_reason.value_or(plan->outcome) == Outcome::kBudgetExhausted;
    if (doubtful && planner_ != PlannerKind::kAnyAngle) TryShortcut(*plan, expanded);
    plan->footprint = begun_ ? FootprintOf(scratch) : FootprintOf(spent_);
    plan->held_to_cap = capped && plan->has_path();
    if (plan->has_path() && !partial_ && capped && !cap_.Affords(TautCost(problem_, *plan))) {
      return Plan::NoPath(Outcome::kBudgetExhausted, planner_);
    }
    return plan;
  }

 private:
  void TryShortcut(Plan& plan, uint64_t& expanded) const {
    if (space_.arrivals.all().empty() || spent_ >= cap_.max_expansions) return;
    const double known = plan.outcome == Outcome::kFound ? TautCost(problem_, plan) : kInfinity;
    const SearchLimits limits{std::min(known * (1 - kLeastSaving), cap_.max_cost),
                              std::min(kShortcutExpansions, cap_.max_expansions - spent_)};
    AnyAngleSearch search(view_, space_.start, space_.arrivals, limits);
    if (search.Continue(Clock::time_point::max(), expanded) != SearchStatus::kFound) return;
    Plan shortcut = PlanTo(search.arrival(), search.Trace());
    shortcut.index_too_old = plan.index_too_old;
    const double cost = TautCost(problem_, shortcut);
    if (cost < known && cap_.Affords(cost)) plan = std::move(shortcut);
  }

  std::optional<Plan> Search(Scratch& scratch, Clock::time_point pause_at, uint64_t& expanded) {
    if (any_angle_) {
      const SearchStatus status = any_angle_->Continue(pause_at, expanded);
      if (status == SearchStatus::kPaused) return std::nullopt;
      if (status == SearchStatus::kOverBudget)
        return Plan::NoPath(Outcome::kBudgetExhausted, planner_);
      if (status == SearchStatus::kFound) return PlanTo(any_angle_->arrival(), any_angle_->Trace());
      // Only the graph proves that there is no path: sight can be lost to rounding.
      any_angle_.reset();
      planner_ = PlannerKind::kAStar;
    }
    const bool straight_is_best = direct_ != nullptr && problem_.ends.targets.size() == 1 &&
                                  view_.UnitCost(space_.start.polygon) <=
                                      view_.cost_floor().cost_per_length * (1 + kCostTolerance);
    if (straight_is_best && !partial_) return NoPath({});
    if (planner_ == PlannerKind::kHierarchical) {
      if (std::optional<Plan> plan = AskHierarchy(scratch, expanded)) return plan;
      planner_ = PlannerKind::kAStar;
    }
    const Clock::time_point start = Clock::now();
    std::optional<Plan> plan = SearchOnline(scratch, pause_at, expanded);
    if (method_.on_loss) method_.on_loss(Clock::now() - start);
    if (plan) plan->index_too_old = !partial_ && method_.planner == PlannerKind::kHierarchical;
    return plan;
  }

  // Gives nothing if it is stale, and cannot vouch for its answer.
  std::optional<Plan> AskHierarchy(Scratch& scratch, uint64_t& expanded) {
    const Delta& delta = method_.indexes.since_hierarchy();
    if (delta.lowered) return std::nullopt;
    absl::InlinedVector<Hierarchy::Seed, 32> from;
    absl::InlinedVector<Hierarchy::Seed, 32> to;
    space_.ForEachStop(space_.start, [&](NodeId stop, double cost) {
      from.push_back({stop, cost});
    });
    for (const Arrival& arrival : space_.arrivals.all()) {
      space_.ForEachStop(arrival.point, [&](NodeId stop, double cost) {
        to.push_back({stop, cost});
      });
    }
    Route stops;
    const Built<Hierarchy>& built = method_.indexes.stock().hierarchy;
    const Hierarchy::Finding finding =
        built.index->FindBetween(from, to, problem_.limits.max_expansions, scratch, &stops);
    expanded += scratch.expanded;
    problem_.limits.max_expansions -= scratch.expanded;
    if (finding.status != SearchStatus::kFound) return NoPath(finding.status);
    if (finding.cost >= direct_cost_) return NoPath({});
    if (!delta.empty() &&
        WalkCost(problem_.profile.view(), stops) != WalkCost(built.scene->view, stops)) {
      return std::nullopt;
    }

    Route route;
    route.reserve(stops.size() + 2);
    route.push_back({space_.start.polygon, kNoEdge});
    view_.AppendMove(stops.front().node, route);
    route.insert(route.end(), stops.begin() + 1, stops.end());
    const Arrival& arrival = CheapestArrivalFrom(mesh_.stop(finding.end));
    view_.AppendMove(arrival.point.polygon, route);
    return PlanTo(arrival, std::move(route));
  }

  const Arrival& CheapestArrivalFrom(const Mesh::Stop& stop) const {
    std::pair<double, const Arrival*> best{kInfinity, nullptr};
    for (const PolygonId polygon : PolygonsOf(stop)) {
      if (const Arrival* arrival = space_.arrivals.NearestOn(polygon, stop.spot)) {
        best = std::min(
            best, {view_.UnitCost(polygon) * Distance(stop.spot, arrival->point.spot), arrival});
      }
    }
    return *best.second;
  }

  std::optional<Plan> SearchOnline(Scratch& scratch, Clock::time_point pause_at,
                                   uint64_t& expanded) {
    if (!std::exchange(begun_, true)) BeginSearch(view_.node_count() + 1, space_.origin(), scratch);
    const double scale =
        method_.estimates && !goals_.empty() ? view_.cost_floor().cost_per_length : 0;
    const auto estimate = [&](NodeId node) {
      if (scale == 0 || problem_.ends.targets.Find(node) != nullptr) return 0.0;
      return scale * Distance(Metric::kEuclidean, view_.coordinates(node), goals_);
    };
    NodeId end = kNoNode;
    const auto is_end = [&](NodeId node) {
      TraceExpansion(node);
      end = node;
      if (partial_) ConsiderEnding(node, scratch.nodes[node].cost);
      return problem_.ends.targets.Find(node) != nullptr;
    };
    const uint64_t before = scratch.expanded;
    const SearchStatus status =
        ContinueSearch(space_, estimate, {problem_.limits, method_.weight, partial_ ? 0.0 : 1.0},
                       is_end, pause_at, scratch);
    expanded += scratch.expanded - before;
    if (status == SearchStatus::kPaused) return std::nullopt;
    if (status == SearchStatus::kFound) {
      const Spot& from = SpotOf(scratch.nodes[end].parent);
      return PlanTo(*space_.arrivals.NearestOn(end, from), TraceRoute(space_, end, scratch));
    }
    Plan failure = NoPath(status);
    if (!partial_ || failure.has_path()) return failure;
    Route route = TraceRoute(space_, nearest_entry_, scratch);
    space_.AppendStep(nearest_.point.polygon, scratch.nodes, route);
    Plan plan = PlanTo(nearest_, std::move(route));
    plan.outcome = Outcome::kPartial;
    plan.partial_reason = direct_ != nullptr ? Outcome::kBudgetExhausted : failure.outcome;
    return plan;
  }

  const Spot& SpotOf(NodeId node) const {
    return node == space_.origin() ? space_.start.spot : mesh_.stop(node).spot;
  }

  // The polygons that a stop is on; the second is kNoNode for the end of a link.
  std::array<PolygonId, 2> PolygonsOf(const Mesh::Stop& stop) const {
    return {stop.polygon, stop.side == kNoSide ? kNoNode : mesh_.neighbour(stop.side)};
  }

  // A partial path goes on from a settled node toward a goal, as far as the polygon and the cap
  // allow. The first to come nearest wins.
  void ConsiderEnding(NodeId node, double cost) {
    if (!mesh_.IsStop(node)) return;
    const Spot& from = SpotOf(node);
    for (const PolygonId polygon : node == space_.origin()
                                       ? std::array{space_.start.polygon, kNoNode}
                                       : PolygonsOf(mesh_.stop(node))) {
      for (uint32_t goal = 0; view_.CanUse(polygon) && goal < problem_.ends.goals.size(); ++goal) {
        const Spot asked = mesh_.ToSpot(problem_.ends.goals[goal].asked);
        Spot spot = mesh_.Clamp(polygon, asked.at);
        const double rest = view_.UnitCost(polygon) * Distance(from, spot);
        if (const double left = std::max(cap_.max_cost - cost, 0.0); rest > left) {
          spot = mesh_.Clamp(polygon, Between(from, spot, left / rest).at);
        }
        if (!Cheaper(Distance(spot, asked), nearest_distance_)) continue;
        nearest_distance_ = Distance(spot, asked);
        nearest_ = {{polygon, spot}, goal};
        nearest_entry_ = node;
      }
    }
  }

  // For when no other polygon is reached, or none more cheaply than a goal on the start's own.
  Plan NoPath(SearchStatus status) const {
    const bool too_dear = partial_ && !cap_.Affords(direct_cost_);
    if (direct_ != nullptr && !too_dear) return PlanTo(*direct_, {{space_.start.polygon, kNoEdge}});
    return NoPathAfter(status, planner_);
  }

  Plan PlanTo(const Arrival& arrival, Route route) const {
    const double cost = RouteCost(view_, route);
    Plan plan{Outcome::kFound, std::nullopt,          planner_,        cost, 1,
              arrival.goal,    arrival.point.polygon, std::move(route)};
    plan.arrival = mesh_.ToPoint(arrival.point.spot);
    return plan;
  }

  Problem problem_;
  SearchLimits cap_;
  const Method& method_;
  const WaypointView& view_;
  const Mesh& mesh_;
  MeshSpace space_;
  bool partial_;
  PlannerKind planner_;
  std::optional<AnyAngleSearch> any_angle_;
  const Arrival* direct_ = nullptr;
  double direct_cost_ = kInfinity;
  Box goals_;
  bool begun_ = false;
  uint64_t spent_ = 0;
  Arrival nearest_;
  NodeId nearest_entry_ = kNoNode;
  double nearest_distance_ = kInfinity;
};

}  // namespace

double TautCost(const Problem& problem, const Plan& plan) {
  const auto& view = std::get<WaypointView>(problem.profile.view());
  const Mesh& mesh = *view.graph().mesh();
  const EndPoints& ends = problem.ends;
  return PullPath(view, plan.route, mesh.ToSpot(ends.start.at),
                  mesh.ToSpot(plan.arrival.value_or(Point())),
                  {.goal_range = ends.goal_range, .goal = mesh.ToSpot(ends.goals[plan.goal].asked)})
      .cost;
}

std::unique_ptr<PathSearch> MakeMeshSearch(const Problem& problem, const Method& method,
                                           bool partial) {
  return std::make_unique<MeshSearch>(problem, method, partial);
}

}  // namespace waypost
