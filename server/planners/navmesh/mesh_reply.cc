#include <utility>

#include "server/planners/navmesh/mesh_search.h"

namespace waypost {

MeshPath ShapeResult(const MeshView& view, const EndPoints& ends, const SearchResult& result,
                     MeshPathOptions options, std::vector<MeshLeg>* legs) {
  const PatchedMesh& mesh = view.mesh();
  options.goal_range = ends.goal_range;
  options.goal = mesh.ToSpot(ends.goals[result.goal].asked);
  options.max_cost = result.cut_at_cost;
  return ShapeMeshPath(view, result.route, result.turns, mesh.ToSpot(ends.start.at).height,
                       mesh.ToSpot(result.arrival.value_or(Point())).height, options, legs);
}

double DescribePath(const MeshView& view, const PathQuery& query, const EndPoints& ends,
                    const SearchResult& result, PathReply& reply, std::vector<MeshLeg>* legs) {
  const Place& goal = ends.goals[result.goal];
  const double step = query.shape == PathShape::kCostOnly ? 0 : query.surface_step;
  MeshPath path =
      ShapeResult(view, ends, result,
                  {query.shape == PathShape::kEveryNode, step, query.corner_distance}, legs);
  NameUploadedPolygons(view, path.points);
  reply.surface_step = path.surface_step;
  reply.optimal = InfoOf(result.planner).guarantee == Guarantee::kShortestLine &&
                  view.mesh().uploaded().level() && !view.eroded() && query.corner_distance == 0 &&
                  query.goal_range == 0;
  reply.bound = reply.optimal ? 1 : 0;
  reply.cost = path.cost;
  if (result.outcome == Outcome::kFound && query.goal_range > 0) {
    const PathPoint& last = path.points.back();
    reply.goal = {last.node, last.position, Distance(last.position, goal.asked)};
  }
  if (query.shape != PathShape::kCostOnly) reply.points = std::move(path.points);
  return 0;
}

}  // namespace waypost
