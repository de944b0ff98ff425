#include "server/graph/grid/smoothing.h"
#include "server/graph/path_shape.h"

namespace waypost {
namespace {

PathPoint WalkedTo(const Grid& grid, Cell cell) {
  const AreaId area = grid.area(grid.node(cell));
  return {.position = grid.position(cell), .needs = grid.area_table().needs(area), .area = area};
}

PathPoint LinkedTo(const Grid& grid, const Edge& link) {
  const AreaTable& areas = grid.area_table();
  return {.position = grid.position(link.to),
          .needs = link.needs | areas.needs(link.area) | areas.needs(grid.area(link.to)),
          .area = link.area,
          .link = true};
}

void AppendRun(const Grid& grid, Cell from, Cell to, bool every_cell,
               std::vector<PathPoint>& points) {
  if (every_cell || !grid.plain()) {
    const Cell heading = Heading(to - from);
    for (Cell cell = from + heading; cell != to; cell = cell + heading) {
      if (every_cell || grid.area(grid.node(cell)) != grid.area(grid.node(cell + heading))) {
        points.push_back(WalkedTo(grid, cell));
      }
    }
  }
  points.push_back(WalkedTo(grid, to));
}

}  // namespace

ShapedPath ShapePath(const GridView& view, const Route& route, PathShape shape, double radius) {
  const Grid& grid = view.graph();
  ShapedPath path;
  if (shape == PathShape::kTurningPoints && grid.plain() && grid.links().empty()) {
    path.points.resize(route.size());
    const Abilities needs = grid.area_table().needs(0);
    for (size_t i = 0; i < route.size(); ++i) {
      path.points[i].position = grid.position(route[i].node);
      path.points[i].needs = i == 0 ? 0 : needs;
    }
    return path;
  }
  path.points.reserve(route.size());
  path.points.push_back({.position = grid.position(route.front().node)});
  for (size_t i = 1; i < route.size(); ++i) {
    if (route[i].edge != kNoEdge) {
      path.points.push_back(LinkedTo(grid, grid.links()[route[i].edge]));
    } else if (shape != PathShape::kSmoothed) {
      AppendRun(grid, grid.cell(route[i - 1].node), grid.cell(route[i].node),
                shape == PathShape::kEveryNode, path.points);
    } else {
      const size_t first = i - 1;
      while (i + 1 < route.size() && route[i + 1].edge == kNoEdge) ++i;
      const SmoothWalk walk = Smooth(view, std::span(route).subspan(first, i + 1 - first), radius);
      for (const Cell cell : walk.cells) path.points.push_back(WalkedTo(grid, cell));
      path.saving += walk.saving;
    }
  }
  return path;
}

}  // namespace waypost
