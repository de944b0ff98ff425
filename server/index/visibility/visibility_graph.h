#pragma once

// The corners of a navmesh that a shortest path may bend round, and what each of them sees.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/navmesh/mesh_view.h"
#include "server/index/build_control.h"

namespace waypost {

struct MeshCorner {
  // Whether a line in this direction passes the corner without pointing into its obstacle. No
  // other line is part of a taut path.
  bool IsTangent(Flat direction) const {
    const double slack = 1e-7 * (std::abs(direction.x) + std::abs(direction.y));
    const double first = Cross(walls[0], direction);
    const double second = Cross(walls[1], direction);
    return std::min(first, second) >= -slack || std::max(first, second) <= slack;
  }

  MeshPlace place;
  // The unit directions of its walls, or zero where they do not tell which lines are taut.
  std::array<Flat, 2> walls = {};
};

// The part of one polygon that a corner sees.
struct CornerSight {
  uint32_t corner = 0;
  // Unit directions of the rays on either side; all zero if it sees the whole polygon.
  float right_x = 0;
  float right_y = 0;
  float left_x = 0;
  float left_y = 0;
};

struct VisibilityGraph {
  struct Edge {
    uint32_t to = 0;
    double length = 0;
  };

  // Fails with RESOURCE_EXHAUSTED over the budget.
  static absl::StatusOr<VisibilityGraph> Build(const MeshView& view, const BuildControl& control);

  std::span<const CornerSight> SightsOf(PolygonId polygon) const {
    return {sights.data() + first_sights[polygon], sights.data() + first_sights[polygon + 1]};
  }

  std::vector<MeshCorner> corners;
  // From each corner, to those that it sees along a line tangent to both.
  std::vector<std::vector<Edge>> edges;
  std::vector<size_t> first_sights;
  std::vector<CornerSight> sights;
};

}  // namespace waypost
