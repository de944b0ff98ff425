#include "server/graph/path_shape.h"

namespace waypost {

ShapedPath ShapePath(const WaypointView& view, const Route& route, PathShape /*shape*/,
                     double /*radius*/) {
  const WaypointGraph& graph = view.graph();
  ShapedPath path;
  path.points.resize(route.size());
  // A loop this short has many cache misses under way at once.
  for (size_t i = 0; i < route.size(); ++i) path.points[i].node = graph.id(route[i].node);
  for (size_t i = 0; i < route.size(); ++i) path.points[i].position = graph.position(route[i].node);
  for (size_t i = graph.plain() ? route.size() : 1; i < route.size(); ++i) {
    const Edge& edge = graph.edge({route[i - 1].node, route[i].edge});
    path.points[i].area = edge.area;
    path.points[i].needs = edge.needs | graph.area_table().needs(edge.area);
  }
  return path;
}

}  // namespace waypost
