// A query climbs only as far as it must: the straight line, a small search, the index, and without
// an index the whole search. What the last three find is pulled taut and straightened.

#include "server/planners/navmesh/mesh_search.h"

#include <algorithm>
#include <utility>

#include "server/graph/least_cost.h"
#include "server/planners/navmesh/mesh_ends.h"
#include "server/planners/navmesh/region_query.h"
#include "server/planners/path_search.h"
#include "server/search/any_angle/any_angle.h"
#include "server/search/best_first/best_first.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

// The index misjudges a way by up to the gaps between gates, which can be much of a short trip. So
// a search of this many sides is tried first, between ends that are this many typical sides apart.
constexpr uint64_t kSmallSearch = 64;
constexpr double kSmallTrip = 12;
// On dear ground each gap counts for more.
constexpr uint64_t kSmallSearchOverCosts = 256;
// A plan that has no index may search this far for a better way than its own, with no pause.
constexpr uint64_t kSearchToRefine = 20'000;
// Its index takes a look round each, and cannot pause.
constexpr size_t kMostArrivalsForAnyAngle = 64;
// A real-time agent's work for one move must not grow with the mesh.
constexpr int64_t kMostLineStepsOfLeg = 256;

// By the hierarchy's labels, if it has one that is exact.
bool IsCutOff(const MeshView& view, const EndPoints& ends, const Method& method) {
  const KnownParts known{method.ExactHierarchy()};
  if (known.hierarchy == nullptr) return false;
  JoinedPolygons joined(view, known, ends.start.node);
  return std::ranges::none_of(ends.targets.all(),
                              [&](const Target& target) { return joined.Has(target.node); });
}

class MeshSearch final : public PathSearch {
 public:
  MeshSearch(const MeshView& view, const Problem& problem, const Method& method, bool partial)
      : view_(view),
        mesh_(view.mesh()),
        problem_(problem),
        method_(method),
        arrivals_(problem.ends.arrivals),
        start_{problem.ends.start.node, mesh_.ToSpot(problem.ends.start.at).at},
        partial_(partial),
        planner_(method.planner) {
    if (partial && planner_ != PlannerKind::kDijkstra) planner_ = PlannerKind::kAStar;
  }

  std::optional<SearchResult> Continue(Scratch& scratch, Clock::time_point pause_at,
                                       uint64_t& expanded) override {
    const uint64_t before = spent_;
    std::optional<SearchResult> result;
    if (!std::exchange(begun_, true)) result = Begin(scratch);
    if (!result && any_angle_) result = ContinueAnyAngle(scratch, pause_at);
    if (!result && !any_angle_) result = ContinueOnline(scratch, pause_at);
    expanded += spent_ - before;
    if (!result) return std::nullopt;
    result->footprint = FootprintOf(spent_);
    return HeldToCap(*std::move(result));
  }

  // The rungs that need no pause.
  std::optional<SearchResult> TryQuickly(Scratch& scratch) {
    if (TryLine(scratch, INT64_MAX)) return std::move(line_);
    const bool near = std::ranges::any_of(arrivals_.all(), [&](const Arrival& arrival) {
      return Distance(start_.at, arrival.point.spot.at) <= kSmallTrip * mesh_.typical_length();
    });
    const uint64_t most = view_.unit_costs().uniform() ? kSmallSearch : kSmallSearchOverCosts;
    std::optional<SearchResult> result = near ? TryOnline(scratch, most) : std::nullopt;
    if (result || method_.planner != PlannerKind::kHierarchical) return result;
    return AskIndex(scratch);
  }

  std::optional<SearchResult> TryOnline(Scratch& scratch, uint64_t most) {
    const SearchStatus status =
        Online(scratch).Continue(Clock::time_point::max(), std::min(most, left()), spent_);
    if (status == SearchStatus::kPaused) return std::nullopt;
    return Conclude(status, scratch);
  }

  // Keeps the straight line to the nearest arrival if that is clear, over ground of one cost. Gives
  // whether no path can be cheaper.
  bool TryLine(Scratch& scratch, int64_t budget) {
    if (arrivals_.all().empty()) return false;
    const Arrival& arrival =
        *std::ranges::min_element(arrivals_.all(), {}, [&](const Arrival& each) {
          return Distance(start_.at, each.point.spot.at) + each.length_left;
        });
    const Flat end = arrival.point.spot.at;
    const double unit_cost = view_.UnitCost(start_.polygon);
    LineTracer& tracer = scratch.mesh.puller.tracer();
    if (!tracer.Trace(view_, start_, {arrival.point.polygon, end}, unit_cost, budget)) return false;
    TautRoute line{{},
                   {{0, start_.at}, {static_cast<uint32_t>(tracer.steps().size()), end}},
                   unit_cost * Distance(start_.at, end)};
    line.route.reserve(tracer.steps().size() + 1);
    line.route.push_back({start_.polygon, kNoEdge});
    line.route.insert(line.route.end(), tracer.steps().begin(), tracer.steps().end());
    for (const Step step : line.route) TraceExpansion(step.node);
    line_measure_ = Measure(line.cost, arrival);
    line_ = ResultAlong(std::move(line), arrival);
    return std::ranges::none_of(arrivals_.all(), [&](const Arrival& other) {
      const Flat at = other.point.spot.at;
      const double least = std::max(
          LeastCost(view_.cost_floor(), Point{start_.at.x, start_.at.y}, Point{at.x, at.y}),
          view_.least_cost_per_length() * Distance(start_.at, at));
      return Cheaper(Measure(least, other), line_measure_);
    });
  }

  // The cheaper of this route and any straight line.
  SearchResult Pulled(const MeshRoute& found, Scratch& scratch) {
    TautRoute taut =
        scratch.mesh.puller.Pull(view_, found.route, start_.at, found.arrival.point.spot.at);
    if (line_ && !Cheaper(Measure(taut.cost, found.arrival), line_measure_))
      return *std::move(line_);
    return ResultAlong(std::move(taut), found.arrival);
  }

  // The cap is on the cost that callers are told, which counts heights too.
  SearchResult HeldToCap(SearchResult result) const {
    result.held_to_cap = result.has_path() && problem_.limits.max_cost != kInfinity;
    if (!result.held_to_cap) return result;
    const double rest = result.detail == nullptr ? 0 : result.detail->remaining_cost;
    if (problem_.limits.Affords(ShapeResult(view_, problem_.ends, result).cost + rest))
      return result;
    if (!partial_) return SearchResult::NoPath(Outcome::kBudgetExhausted, result.planner);
    result.outcome = Outcome::kPartial;
    result.partial_reason = result.partial_reason.value_or(Outcome::kBudgetExhausted);
    result.cut_at_cost = problem_.limits.max_cost;
    return result;
  }

  std::optional<SearchResult>& line() { return line_; }
  uint64_t spent() const { return spent_; }

 private:
  uint64_t left() const {
    return problem_.limits.max_expansions - std::min(spent_, problem_.limits.max_expansions);
  }
  double Measure(double cost, const Arrival& arrival) const {
    return cost + view_.cost_floor().cost_per_length * arrival.length_left;
  }
  // A route may be this dear before it is pulled, and cut at the goal's range.
  double SearchCap() const {
    const double cap = problem_.limits.max_cost * (partial_ ? 1 + 1e-9 : kCapAllowance);
    return cap + view_.cost_floor().cost_per_length * problem_.ends.goal_range;
  }

  std::optional<SearchResult> Begin(Scratch& scratch) {
    if (planner_ == PlannerKind::kAnyAngle) {
      if (std::optional<SearchResult> result = AskAnyAngleIndex(scratch)) return result;
      if (method_.indexes.any_angle() != nullptr && IsCutOff(view_, problem_.ends, method_)) {
        return SearchResult::NoPath(Outcome::kUnreachable, planner_);
      }
      any_angle_.emplace(view_, MeshPoint{start_.polygon, {start_.at}}, arrivals_,
                         SearchLimits{SearchCap(), problem_.limits.max_expansions});
      return std::nullopt;
    }
    if (planner_ == PlannerKind::kHierarchical) {
      std::optional<SearchResult> result = TryQuickly(scratch);
      if (!result) planner_ = PlannerKind::kAStar;
      return result;
    }
    if (TryLine(scratch, INT64_MAX) && planner_ != PlannerKind::kDijkstra) return std::move(line_);
    return partial_ ? ApproachByIndex(scratch) : std::nullopt;
  }

  CorridorSearch& Online(Scratch& scratch) {
    if (online_) return *online_;
    if (partial_) {
      for (const Place& goal : problem_.ends.goals) approached_.push_back(mesh_.ToSpot(goal.asked));
    }
    const double weight = planner_ == PlannerKind::kHierarchical ? 1
                          : method_.estimates                    ? method_.weight
                                                                 : 0;
    return online_.emplace(view_, start_, arrivals_,
                           CorridorSearch::Options{SearchCap(), weight, approached_},
                           scratch.mesh.frontier);
  }

  std::optional<SearchResult> AskIndex(Scratch& scratch) {
    const RegionFinding finding = AskRegions(view_, problem_, method_, start_, scratch);
    spent_ += finding.expanded;
    if (finding.status == SearchStatus::kOverBudget) return std::nullopt;
    if (spent_ > problem_.limits.max_expansions)
      return SearchResult::NoPath(Outcome::kBudgetExhausted, planner_);
    if (finding.status == SearchStatus::kUnreachable)
      return SearchResult::NoPath(Outcome::kUnreachable, planner_);
    return Pulled(finding.found, scratch);
  }

  // Where no goal can be reached, this spares a partial path a search of all that can.
  std::optional<SearchResult> ApproachByIndex(Scratch& scratch) {
    constexpr size_t kMostGoals = 4;
    if (method_.planner != PlannerKind::kHierarchical || problem_.ends.goals.size() > kMostGoals ||
        problem_.limits.max_cost != kInfinity || problem_.limits.max_expansions != UINT64_MAX) {
      return std::nullopt;
    }
    const KnownParts known{method_.ExactHierarchy()};
    if (known.hierarchy == nullptr) return std::nullopt;
    JoinedPolygons joined(view_, known, start_.polygon);
    Arrivals nearest;
    double range = kInfinity;
    // If so much of the island is out of reach, the start is likely shut in, and a search is
    // quicker.
    int64_t labels_left = 20'000;
    for (uint32_t goal = 0; goal < problem_.ends.goals.size(); ++goal) {
      const Spot asked = mesh_.ToSpot(problem_.ends.goals[goal].asked);
      const std::optional<MeshPoint> place = mesh_.Nearest(asked, range, [&](PolygonId polygon) {
        return mesh_.island(polygon) == mesh_.island(start_.polygon) && --labels_left > 0 &&
               joined.Has(polygon);
      });
      if (labels_left <= 0) return std::nullopt;

      if (!place || Distance(place->spot, asked) >= range) continue;
      range = Distance(place->spot, asked);
      nearest.Clear();
      nearest.Add({*place, goal});
    }
    EndPoints ends = problem_.ends;
    ends.arrivals = nearest;
    const Problem approach{problem_.indexed, ends, problem_.limits};
    std::optional<SearchResult> result = FindQuickly(view_, approach, method_, scratch, spent_);
    if (!result || !result->has_path()) return std::nullopt;
    result->outcome = Outcome::kPartial;
    result->partial_reason = Outcome::kUnreachable;
    return result;
  }

  std::optional<SearchResult> AskAnyAngleIndex(Scratch& scratch) {
    const AnyAngleIndex* index = method_.indexes.any_angle();
    if (index == nullptr || problem_.ends.goal_range > 0 ||
        arrivals_.all().size() > kMostArrivalsForAnyAngle)
      return std::nullopt;
    uint64_t labels = 0;
    std::optional<AnyAngleIndex::Finding> found =
        index->Find(view_, start_, arrivals_, scratch, labels);
    if (!found || labels > left()) return std::nullopt;
    spent_ += labels;
    return ResultAlong(std::move(found->path), *found->arrival);
  }

  std::optional<SearchResult> ContinueAnyAngle(Scratch& scratch, Clock::time_point pause_at) {
    const SearchStatus status = any_angle_->Continue(pause_at, spent_);
    if (status == SearchStatus::kPaused) return std::nullopt;
    if (status == SearchStatus::kOverBudget)
      return SearchResult::NoPath(Outcome::kBudgetExhausted, planner_);
    if (status == SearchStatus::kFound)
      return Pulled({any_angle_->Trace(), any_angle_->arrival()}, scratch);
    // Only the sides prove that there is no path: sight can be lost to rounding.
    any_angle_.reset();
    planner_ = PlannerKind::kAStar;
    return std::nullopt;
  }

  std::optional<SearchResult> ContinueOnline(Scratch& scratch, Clock::time_point pause_at) {
    const Clock::time_point start = method_.on_loss ? Clock::now() : Clock::time_point();
    SearchStatus status = Online(scratch).Continue(pause_at, left(), spent_);
    if (method_.on_loss) method_.on_loss(Clock::now() - start);
    if (status == SearchStatus::kPaused && left() > 0) return std::nullopt;
    if (status == SearchStatus::kPaused) status = SearchStatus::kOverBudget;
    SearchResult result = Conclude(status, scratch);
    result.index_too_old = !partial_ && method_.planner == PlannerKind::kHierarchical;
    return result;
  }

  SearchResult Conclude(SearchStatus status, Scratch& scratch) {
    if (const std::optional<MeshRoute> found = online_->Found()) return Pulled(*found, scratch);
    if (!partial_) return line_ ? *std::move(line_) : NoPathAfter(status, planner_);
    line_.reset();
    SearchResult result = Pulled(online_->Nearest(), scratch);
    result.outcome = Outcome::kPartial;
    result.partial_reason = FailureAfter(status);
    return result;
  }

  SearchResult ResultAlong(TautRoute taut, const Arrival& arrival) const {
    SearchResult result{
        Outcome::kFound,       std::nullopt,         planner_, taut.cost, 1, arrival.goal,
        arrival.point.polygon, std::move(taut.route)};
    result.turns = std::move(taut.turns);
    result.arrival = mesh_.ToPoint(arrival.point.spot);
    return result;
  }

  const MeshView& view_;
  const PatchedMesh& mesh_;
  const Problem problem_;
  const Method& method_;
  const Arrivals& arrivals_;
  const MeshPlace start_;
  const bool partial_;
  PlannerKind planner_;
  bool begun_ = false;
  uint64_t spent_ = 0;
  std::optional<SearchResult> line_;
  double line_measure_ = kInfinity;
  std::vector<Spot> approached_;
  std::optional<CorridorSearch> online_;
  std::optional<AnyAngleSearch> any_angle_;
};

// A kept search has given up at its cap, which says little of the taut path.
bool CentresPassedCap(const Problem& problem, const SearchResult& result) {
  return result.outcome == Outcome::kBudgetExhausted &&
         problem.limits.max_expansions == UINT64_MAX && !InfoOf(result.planner).serves_queries;
}

}  // namespace

std::unique_ptr<PathSearch> MakeSearchOn(const MeshView& view, const Problem& problem,
                                         const Method& method, SearchStyle style) {
  return std::make_unique<MeshSearch>(view, problem, method, style == SearchStyle::kPartial);
}

std::optional<SearchResult> FindQuickly(const MeshView& view, const Problem& problem,
                                        const Method& method, Scratch& scratch,
                                        uint64_t& expanded) {
  MeshSearch search(view, {problem.indexed, problem.ends, {}}, method, false);
  std::optional<SearchResult> result = search.TryQuickly(scratch);
  expanded += search.spent();
  return result;
}

// A way from centre to centre can be far from the best, so it gives way to one that is known at
// once.
SearchResult RefineOn(const MeshView& view, const Problem& problem, const Method& method,
                      SearchResult result, Scratch& scratch, uint64_t& expanded) {
  if (!result.turns.empty() || (!result.has_path() && !CentresPassedCap(problem, result)))
    return result;
  MeshSearch search(view, problem, method, false);
  std::optional<SearchResult> taut;
  MeshRoute own{std::move(result.route), {}};
  if (!result.has_path()) {
    taut = search.TryQuickly(scratch);
    if (!taut) taut = search.TryOnline(scratch, kSearchToRefine);
    expanded += search.spent();
    if (!taut || !taut->has_path()) return result;
  } else if (result.outcome == Outcome::kFound) {
    MeshSearch direct(view, {problem.indexed, problem.ends, {}}, method, false);
    taut = direct.TryQuickly(scratch);
    // The other planners come near the best way by themselves.
    const PlannerInfo& planner = InfoOf(result.planner);
    if (!taut && (!planner.serves_queries || planner.guarantee == Guarantee::kAnyPath))
      taut = direct.TryOnline(scratch, kSearchToRefine);
    expanded += direct.spent();
    if (!taut) search.TryLine(scratch, INT64_MAX);
    own.arrival =
        *std::ranges::find(problem.ends.arrivals.On(result.end), result.goal, &Arrival::goal);
  } else if (search.TryLine(scratch, kMostLineStepsOfLeg)) {
    taut = std::move(search.line());
  } else {
    search.line().reset();
    own.arrival = {{result.end, view.mesh().ToSpot(view.graph().position(result.end))},
                   result.goal};
  }
  if (!taut || !taut->has_path()) {
    taut = search.Pulled(own, scratch);
    taut->outcome = result.outcome;
    taut->partial_reason = result.partial_reason;
    taut->detail = std::move(result.detail);
    taut->coarse_route = std::move(result.coarse_route);
  }
  taut->planner = result.planner;
  taut->footprint = result.footprint;
  taut->preparation = result.preparation;
  return search.HeldToCap(*std::move(taut));
}

bool ProvesNoPathOn(const MeshView& view, const EndPoints& ends, const Method& method) {
  const auto on_island = [&](const Target& target) {
    return view.mesh().island(target.node) == view.mesh().island(ends.start.node);
  };
  if (std::ranges::none_of(ends.targets.all(), on_island)) return true;
  // The index itself is about to be asked.
  const bool indexed =
      method.planner == PlannerKind::kHierarchical ||
      (method.planner == PlannerKind::kAnyAngle && method.indexes.any_angle() != nullptr);
  return !indexed && IsCutOff(view, ends, method);
}

}  // namespace waypost
