#pragma once

// Solids on a navmesh, for obstacles, doors, paint and zones. Each holds the ground that is inside
// it, so it leaves other floors alone.

#include <optional>
#include <vector>

#include "waypost/v1/path.pb.h"

namespace waypost::shapes {

v1::Shape Box(v1::Point min, v1::Point max);
// It is turned about the axis that is up, by the right-hand rule.
v1::Shape TurnedBox(v1::Point centre, v1::Point half_extents, double degrees);
// It stands on `base`.
v1::Shape Cylinder(v1::Point base, double radius, double height);
v1::Shape Sphere(v1::Point centre, double radius);
// An outline between two heights. The heights of its corners are not read.
v1::Shape Prism(const std::vector<v1::Point>& corners, double bottom, double top);

// For one query: an obstacle, or with a factor a danger zone. It holds whole polygons unless its
// `cut` is set.
v1::Zone ToZone(const v1::Shape& shape, std::optional<double> factor = {});
// The region of a zone.
v1::Shape ToShape(const v1::Zone& zone);

}  // namespace waypost::shapes
