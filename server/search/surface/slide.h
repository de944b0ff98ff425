#pragma once

// A step toward a point, which slides along the walls that it meets.

#include <optional>

#include "server/search/surface/surface.h"

namespace waypost {

struct SlideEnd {
  SurfacePlace place;
  bool blocked = false;
  // Of the wall that it ends at, toward the agent.
  Flat normal = {};
};

// Each gives nothing if the step is too long to be one small question.

// It ends at the place nearest the target, of the ground that is joined to the start within the
// disc of which the step is a diameter.
std::optional<SlideEnd> Slide(const MeshSurface& surface, const SurfacePlace& from, Flat to,
                              double radius);
// It sweeps the agent's disc or square until that touches a wall, and goes on along the wall.
std::optional<SlideEnd> Slide(const GridSurface& surface, const SurfacePlace& from, Flat to,
                              double radius);

}  // namespace waypost
