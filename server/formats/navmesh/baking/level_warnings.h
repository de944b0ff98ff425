#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/formats/navmesh/baking/level.h"
#include "server/graph/navmesh/mesh.h"

namespace waypost::formats {

// The area of a level's faces, by which way they look. Steep ones are within 30 degrees of upright.
struct Slopes {
  double up = 0;
  double down = 0;
  double steep = 0;
};
// `chosen` has an entry for each triangle, or is empty for all.
Slopes SlopesOf(const Level& level, const std::vector<bool>& chosen = {});

// Whether an object's name is such as "NavMesh" or "level_nav_mesh.001".
bool SuggestsNavmesh(std::string_view name);

// For people: that the level seems to be upside down or on its side, and what to do.
std::optional<std::string> WrongWayUp(const Level& level, UpAxis up_axis);
// For people: that the level seems to be in centimetres, and what to do.
std::optional<std::string> WrongScale(const Level& level, const BakeSettings& settings);

// For people: what was baked, but hardly as the level's author meant.
std::vector<std::string> WarningsAbout(const Level& level, const BakeSettings& settings,
                                       const Mesh& baked);

}  // namespace waypost::formats
