#include <algorithm>
#include <tuple>
#include <type_traits>
#include <utility>

#include "server/runtime/path_search.h"
#include "server/search/best_first.h"
#include "server/search/distance_heuristic.h"
#include "server/search/jump_space.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

template <typename AnyView>
struct DistanceOrLandmarks {
  DistanceHeuristic<AnyView> distance;
  LandmarkHeuristic landmarks;

  double operator()(NodeId node) const { return std::max(distance(node), landmarks(node)); }
};

// Of the nodes settled, the nearest to a goal in a straight line, and then the cheapest.
struct Nearest {
  double distance = kInfinity;
  double cost = kInfinity;
  uint32_t goal = 0;
  NodeId node = kNoNode;
};

template <typename AnyView, typename Space, typename Heuristic>
class OnlineSearch final : public PathSearch {
 public:
  OnlineSearch(const Problem& problem, const Method& method, bool partial, const AnyView& view,
               Space space, Heuristic heuristic)
      : ends_(problem.ends),
        view_(view),
        space_(std::move(space)),
        heuristic_(std::move(heuristic)),
        planner_(method.online_planner),
        partial_(partial) {
    const double overestimate =
        method.estimates ? view.cost_floor().overestimate[static_cast<size_t>(method.metric)] : 1;
    bound_ = method.weight * overestimate;
    // A partial path may spend all of `max_cost` on the way to a goal that it cannot afford.
    options_ = {problem.limits, method.weight, partial ? 0 : 1 / overestimate};
  }

  std::optional<Plan> Continue(Scratch& scratch, Clock::time_point pause_at,
                               uint64_t& expanded) override {
    if (!std::exchange(begun_, true)) BeginSearch(view_.node_count(), ends_.start.node, scratch);
    const uint64_t before = scratch.expanded;
    const Target* reached = nullptr;
    const auto is_end = [&](NodeId node) {
      TraceExpansion(node);
      if (partial_) Consider(node, scratch.nodes[node].cost);
      reached = ends_.targets.Find(node);
      return reached != nullptr;
    };
    const SearchStatus status =
        ContinueSearch(space_, heuristic_, options_, is_end, pause_at, scratch);
    expanded += scratch.expanded - before;
    if (status == SearchStatus::kPaused) return std::nullopt;
    Plan plan = Conclude(status, reached, scratch);
    plan.footprint = FootprintOf(scratch);
    return plan;
  }

 private:
  Plan Conclude(SearchStatus status, const Target* reached, Scratch& scratch) const {
    if (reached != nullptr) return PlanTo(*reached, scratch);

    if (!partial_) return NoPathAfter(status, planner_);
    Plan plan = PlanTo({nearest_.node, nearest_.goal}, scratch);
    plan.outcome = Outcome::kPartial;
    plan.partial_reason = FailureAfter(status);
    plan.bound = 0;
    return plan;
  }

  void Consider(NodeId node, double cost) {
    const Point position = view_.graph().position(node);
    for (uint32_t goal = 0; goal < ends_.goals.size(); ++goal) {
      const double distance = Distance(position, ends_.goals[goal].asked);
      if (std::tie(distance, cost) < std::tie(nearest_.distance, nearest_.cost)) {
        nearest_ = {distance, cost, goal, node};
      }
    }
  }

  Plan PlanTo(Target end, Scratch& scratch) const {
    Route route = TraceRoute(space_, end.node, scratch);
    const double cost = RouteCost(view_, route);
    return {Outcome::kFound, std::nullopt, planner_, cost,
            bound_,          end.goal,     end.node, std::move(route)};
  }

  const EndPoints& ends_;
  const AnyView& view_;
  Space space_;
  Heuristic heuristic_;
  PlannerKind planner_;
  bool partial_;
  BestFirstOptions options_;
  double bound_ = 1;
  bool begun_ = false;
  Nearest nearest_;
};

template <typename AnyView, typename Space>
std::unique_ptr<PathSearch> MakeSearch(const Problem& problem, const Method& method, bool partial,
                                       const AnyView& view, Space space) {
  const auto with = [&]<typename Heuristic>(Heuristic heuristic) -> std::unique_ptr<PathSearch> {
    return std::make_unique<OnlineSearch<AnyView, Space, Heuristic>>(
        problem, method, partial, view, std::move(space), std::move(heuristic));
  };
  const Targets& targets = problem.ends.targets;
  if (!method.estimates || targets.empty()) return with(ZeroHeuristic());
  DistanceHeuristic distance(view, method.metric, targets);
  if (method.landmarks == nullptr) return with(std::move(distance));
  return with(DistanceOrLandmarks<AnyView>{
      std::move(distance), LandmarkHeuristic(*method.landmarks, problem.profile.agent(), targets)});
}

std::unique_ptr<PathSearch> MakeNodeByNodeSearch(const Problem& problem, const Method& method,
                                                 bool partial) {
  return std::visit(
      [&]<typename AnyView>(const AnyView& view) {
        return MakeSearch(problem, method, partial, view, ForwardSpace<AnyView>{view});
      },
      problem.profile.view());
}

}  // namespace

std::unique_ptr<PathSearch> MakeOnlineSearch(const Problem& problem, const Method& method) {
  if (method.online_planner != PlannerKind::kJps)
    return MakeNodeByNodeSearch(problem, method, false);
  const auto& view = std::get<GridView>(problem.profile.view());
  return MakeSearch(problem, method, false, view, JumpSpace(view, problem.ends.targets));
}

std::unique_ptr<PathSearch> MakeNearestNodeSearch(const Problem& problem, const Method& method) {
  Method node_by_node = method;
  if (method.planner != PlannerKind::kDijkstra) node_by_node.online_planner = PlannerKind::kAStar;
  return MakeNodeByNodeSearch(problem, node_by_node, true);
}

}  // namespace waypost
