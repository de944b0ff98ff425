#include "server/planners/path_reply.h"

#include <utility>

#include "server/graph/path_shape.h"
#include "server/planners/navmesh/mesh_search.h"

namespace waypost {
namespace {

uint32_t FirstGoalOnGraph(const EndPoints& ends) {
  for (uint32_t goal = 0; goal < ends.goals.size(); ++goal) {
    if (ends.goals[goal].node != kNoNode) return goal;
  }
  return 0;
}

void DescribeWork(const SearchResult& result, SearchStats& stats) {
  stats.held_nodes = result.footprint.nodes;
  stats.held_bytes = result.footprint.bytes;
  stats.clusters_built = result.preparation.clusters_built;
  stats.build_nanos =
      static_cast<uint64_t>(std::chrono::nanoseconds(result.preparation.time).count());
}

void DescribeDetail(const ResultDetail& detail, const PathQuery& query, PathReply& reply) {
  reply.remaining_cost = detail.remaining_cost;
  if (!detail.moments.empty()) reply.arrival = detail.moments.back().arrival;
  if (query.shape == PathShape::kCostOnly) return;
  reply.coarse_points = detail.coarse_points;
  reply.points = detail.timed_points;
  reply.moments = detail.moments;
}

// For a kind whose places are its nodes. Gives how much cheaper shaping made the path.
template <typename AnyView>
double DescribePath(const AnyView& view, const PathQuery& query, const EndPoints& /*ends*/,
                    const SearchResult& result, PathReply& reply, std::vector<MeshLeg>* /*legs*/) {
  if (query.shape == PathShape::kCostOnly) return 0;
  ShapedPath path = ShapePath(view, result.route, query.shape, query.agent.radius);
  reply.points = std::move(path.points);
  reply.cost -= path.saving;
  if (path.saving > 0) reply.optimal = false;
  return path.saving;
}

}  // namespace

double DescribeResult(const View& view, const PathQuery& query, const EndPoints& ends,
                      const SearchResult& result, PathReply& reply, std::vector<MeshLeg>* legs) {
  reply.outcome = result.outcome;
  reply.partial_reason = result.partial_reason;
  reply.planner = result.planner;
  reply.cost = result.cost;
  reply.bound = result.bound;
  reply.optimal = result.optimal();
  reply.start = DescribePlace(view, ends.start);
  reply.goal_index = result.has_path() ? result.goal : FirstGoalOnGraph(ends);
  Place goal = ends.goals[reply.goal_index];
  if (result.outcome == Outcome::kFound && !TraitsOf(view).continuous) {
    goal.node = result.end;
    goal.at = std::visit([&](const auto& kind) { return kind.graph().position(result.end); }, view);
  }
  reply.goal = DescribePlace(view, goal);
  if (!reply.cached) DescribeWork(result, reply.stats);
  if (!result.has_path()) return 0;
  reply.names = std::visit([](const auto& kind) { return NamesOf(kind.graph()); }, view);
  if (result.detail != nullptr) DescribeDetail(*result.detail, query, reply);
  if (reply.arrival) return 0;
  return std::visit(
      [&](const auto& kind) { return DescribePath(kind, query, ends, result, reply, legs); }, view);
}

}  // namespace waypost
