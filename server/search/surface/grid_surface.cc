#include "server/search/surface/grid_surface.h"

namespace waypost {

NodeId GridSurface::Walk(NodeId node, Flat from, const Spot& to) const {
  const Flat way = to.at - from;
  // The share of the line at which it leaves a cell along one axis.
  const auto leaves = [this](double centre, double start, double length) {
    return length == 0 ? kInfinity : (centre + std::copysign(size_ / 2, length) - start) / length;
  };
  Cell cell = grid_.cell(node);
  for (size_t steps = 0; steps < kMostFlooded; ++steps) {
    const Point centre = grid_.position(cell);
    const double across = leaves(centre.x, from.x, way.x);
    const double down = leaves(centre.y, from.y, way.y);
    if (std::min(across, down) >= 1) return grid_.node(cell);
    cell = cell + (across < down ? Cell{way.x > 0 ? 1 : -1, 0} : Cell{0, way.y > 0 ? 1 : -1});
    if (!view_.IsOpen(cell)) break;
  }
  return kNoNode;
}

}  // namespace waypost
