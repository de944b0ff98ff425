#pragma once

#include <vector>

#include "server/formats/navmesh/baking/level.h"

namespace waypost::formats {

// Adds the triangles that make a face, which has three or more of the level's vertices and may be
// concave. They face the way that it does.
void AddFace(std::vector<int> corners, Level& level);

}  // namespace waypost::formats
