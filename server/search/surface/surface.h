#pragma once

// A surface is the ground of a view as one who stands anywhere on it finds it. It takes no links,
// and ignores costs. Each kind that has ground has one, with these methods:
//
//   On(id, spot, range)    The place there, if the spot is on the node that callers know by `id`.
//   RoughlyOn(...)         The same, and quicker, since it may keep the spot's own height.
//   NodeLength()           About how far a walk goes on one node.
//   Clamp(node, at)        The node's place that is nearest as seen from above.
//   Clearance(radius)      How far from walls a body of that radius keeps its centre.
//   ForEachFloor(at, visit)
//       Visits the places straight above and below. One on a border comes once for each node.
//   ForEachWall(node, at, range, visit)
//       Visits the walls of one floor within a range, which `visit` may lower. Gives false if they
//       were too many.
//   Walk(node, from, to)   The node where a straight walk ends, or kNoNode if a wall stops it.

#include <variant>

#include "server/graph/view.h"
#include "server/search/surface/grid_surface.h"
#include "server/search/surface/mesh_surface.h"

namespace waypost {

inline GridSurface SurfaceOf(const GridView& view) { return GridSurface(view); }
inline MeshSurface SurfaceOf(const MeshView& view) { return MeshSurface(view); }

// Gives `visit(surface)`, or a Result with no value for a kind that has no ground.
template <typename Result, typename Visit>
Result VisitSurface(const View& view, Visit visit) {
  return std::visit(
      [&](const auto& kind) -> Result {
        if constexpr (requires { SurfaceOf(kind); }) {
          return visit(SurfaceOf(kind));
        } else {
          return Result();
        }
      },
      view);
}

}  // namespace waypost
