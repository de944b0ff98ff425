#pragma once

#include <algorithm>
#include <cmath>

#include "absl/container/inlined_vector.h"
#include "server/graph/navmesh/funnel.h"
#include "server/graph/navmesh/mesh_view.h"

namespace waypost {

// A stretch of a line that lies on a side, with cheaper ground behind it.
struct CheaperSide {
  SideId side = kNoSide;
  Flat from;
  Flat to;
  // What the stretch costs less there.
  double saving = 0;
};

// Those on one polygon's outline, in the line's order.
inline absl::InlinedVector<CheaperSide, 2> CheaperSidesAlong(const MeshView& view,
                                                             PolygonId polygon, Flat from,
                                                             Flat to) {
  absl::InlinedVector<CheaperSide, 2> found;
  const double own = view.UnitCost(polygon);
  const double length = Distance(from, to);
  const double slack = 100 * Hair(to);
  if (own == view.unit_costs().Floor() || length <= slack) return found;
  const PatchedMesh& mesh = view.mesh();
  for (const SideId id : mesh.outline(polygon)) {
    if (mesh.is_wall(id) || mesh.flags(id).forks) continue;
    const Flat start = mesh.start(id);
    const Flat end = mesh.end(id);
    const auto [first, last] =
        std::minmax({NearestShare(from, to, start), NearestShare(from, to, end)});
    const auto on_side = [&](Flat at) {
      return Distance(at, Between(start, end, NearestShare(start, end, at))) <= slack;
    };
    const double stretch = (last - first) * length;
    const CheaperSide along{id, Between(from, to, first), Between(from, to, last),
                            stretch * (own - view.UnitCost(mesh.neighbour(id)))};
    if (stretch > slack && along.saving > 0 && on_side(along.from) && on_side(along.to))
      found.push_back(along);
  }
  std::ranges::sort(found, {},
                    [from](const CheaperSide& each) { return Distance(from, each.from); });
  return found;
}

}  // namespace waypost
