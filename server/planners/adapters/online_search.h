#pragma once

// Runs the best-first loop for a query, over any space and with the estimate that the method says.

#include <algorithm>
#include <tuple>
#include <type_traits>
#include <utility>

#include "server/planners/path_search.h"
#include "server/search/best_first/best_first.h"
#include "server/search/best_first/distance_heuristic.h"
#include "server/search/tracer.h"

namespace waypost {

template <typename AnyView>
struct DistanceOrLandmarks {
  DistanceHeuristic<AnyView> distance;
  LandmarkHeuristic landmarks;

  double operator()(NodeId node) const { return std::max(distance(node), landmarks(node)); }
};

// Of the nodes settled, the nearest to a goal in a straight line, and then the cheapest.
struct NearestNode {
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
        planner_(partial && method.planner != PlannerKind::kDijkstra ? PlannerKind::kAStar
                                                                     : method.online_planner),
        partial_(partial) {
    const double overestimate =
        method.estimates ? view.cost_floor().overestimate[static_cast<size_t>(method.metric)] : 1;
    bound_ = method.weight * overestimate;
    // A partial path may spend all of `max_cost` on the way to a goal that it cannot afford.
    options_ = {problem.limits, method.weight, partial ? 0 : 1 / overestimate};
  }

  std::optional<SearchResult> Continue(Scratch& scratch, Clock::time_point pause_at,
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
    SearchResult result = Conclude(status, reached, scratch);
    result.footprint = FootprintOf(scratch);
    return result;
  }

 private:
  SearchResult Conclude(SearchStatus status, const Target* reached, Scratch& scratch) const {
    if (reached != nullptr) return ResultAt(*reached, scratch);

    if (!partial_) return NoPathAfter(status, planner_);
    SearchResult result = ResultAt({nearest_.node, nearest_.goal}, scratch);
    result.outcome = Outcome::kPartial;
    result.partial_reason = FailureAfter(status);
    result.bound = 0;
    return result;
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

  SearchResult ResultAt(Target end, Scratch& scratch) const {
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
  NearestNode nearest_;
};

template <typename AnyView, typename Space>
std::unique_ptr<PathSearch> MakeOnlineSearch(const Problem& problem, const Method& method,
                                             bool partial, const AnyView& view, Space space) {
  const auto with = [&]<typename Heuristic>(Heuristic heuristic) -> std::unique_ptr<PathSearch> {
    return std::make_unique<OnlineSearch<AnyView, Space, Heuristic>>(
        problem, method, partial, view, std::move(space), std::move(heuristic));
  };
  const Targets& targets = problem.ends.targets;
  if (!method.estimates || targets.empty()) return with(ZeroHeuristic());
  DistanceHeuristic distance(view, method.metric, targets);
  if (method.landmarks == nullptr) return with(std::move(distance));
  return with(DistanceOrLandmarks<AnyView>{
      std::move(distance), LandmarkHeuristic(*method.landmarks, problem.indexed.agent(), targets)});
}

// Goes through every node, where places are nodes.
std::unique_ptr<PathSearch> MakeNodeSearch(const Problem& problem, const Method& method,
                                           bool partial);

}  // namespace waypost
