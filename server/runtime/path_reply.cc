#include "server/runtime/path_reply.h"

#include <utility>

#include "server/graph/path_shape.h"
#include "server/runtime/navmesh/mesh_search.h"

namespace waypost {
namespace {

uint32_t FirstGoalOnGraph(const EndPoints& ends) {
  for (uint32_t goal = 0; goal < ends.goals.size(); ++goal) {
    if (ends.goals[goal].node != kNoNode) return goal;
  }
  return 0;
}

void DescribeWork(const Plan& plan, SearchStats& stats) {
  stats.held_nodes = plan.footprint.nodes;
  stats.held_bytes = plan.footprint.bytes;
  stats.clusters_built = plan.preparation.clusters_built;
  stats.build_nanos =
      static_cast<uint64_t>(std::chrono::nanoseconds(plan.preparation.time).count());
}

void DescribeDetail(const PlanDetail& detail, const PathQuery& query, PathReply& reply) {
  reply.remaining_cost = detail.remaining_cost;
  if (!detail.moments.empty()) reply.arrival = detail.moments.back().arrival;
  if (query.shape == PathShape::kCostOnly) return;
  reply.coarse_points = detail.coarse_points;
  reply.points = detail.timed_points;
  reply.moments = detail.moments;
}

// These give how much cheaper shaping made the path.
template <typename AnyView>
double DescribePath(const AnyView& view, const PathQuery& query, const EndPoints& /*ends*/,
                    const Plan& plan, PathReply& reply, std::vector<MeshLeg>* /*legs*/) {
  if (query.shape == PathShape::kCostOnly) return 0;
  ShapedPath path = ShapePath(view, plan.route, query.shape, query.agent.radius);
  reply.points = std::move(path.points);
  reply.cost -= path.saving;
  if (path.saving > 0) reply.optimal = false;
  return path.saving;
}

double DescribePath(const MeshView& view, const PathQuery& query, const EndPoints& ends,
                    const Plan& plan, PathReply& reply, std::vector<MeshLeg>* legs) {
  const Place& goal = ends.goals[plan.goal];
  const double step = query.shape == PathShape::kCostOnly ? 0 : query.surface_step;
  MeshPath path = ShapePlan(
      view, ends, plan, {query.shape == PathShape::kEveryNode, step, query.corner_distance}, legs);
  reply.surface_step = path.surface_step;
  reply.optimal = plan.planner == PlannerKind::kAnyAngle && view.mesh().level() &&
                  query.corner_distance == 0 && query.goal_range == 0;
  reply.bound = reply.optimal ? 1 : 0;
  reply.cost = path.cost;
  if (plan.outcome == Outcome::kFound && query.goal_range > 0) {
    const PathPoint& last = path.points.back();
    reply.goal = {last.node, last.position, Distance(last.position, goal.asked)};
  }
  if (query.shape != PathShape::kCostOnly) reply.points = std::move(path.points);
  return 0;
}

}  // namespace

double DescribePlan(const View& view, const PathQuery& query, const EndPoints& ends,
                    const Plan& plan, PathReply& reply, std::vector<MeshLeg>* legs) {
  reply.outcome = plan.outcome;
  reply.partial_reason = plan.partial_reason;
  reply.planner = plan.planner;
  reply.cost = plan.cost;
  reply.bound = plan.bound;
  reply.optimal = plan.optimal();
  reply.start = DescribePlace(view, ends.start);
  reply.goal_index = plan.has_path() ? plan.goal : FirstGoalOnGraph(ends);
  Place goal = ends.goals[reply.goal_index];
  if (plan.outcome == Outcome::kFound && !TraitsOf(view).continuous) {
    goal.node = plan.end;
    goal.at = std::visit([&](const auto& kind) { return kind.graph().position(plan.end); }, view);
  }
  reply.goal = DescribePlace(view, goal);
  if (!reply.cached) DescribeWork(plan, reply.stats);
  if (!plan.has_path()) return 0;
  if (plan.detail != nullptr) DescribeDetail(*plan.detail, query, reply);
  if (reply.arrival) return 0;
  return std::visit(
      [&](const auto& kind) { return DescribePath(kind, query, ends, plan, reply, legs); }, view);
}

}  // namespace waypost
