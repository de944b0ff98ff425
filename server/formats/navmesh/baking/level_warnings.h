#pragma once

#include <string>
#include <vector>

#include "server/formats/navmesh/baking/level.h"

namespace waypost::formats {

// For people: what can be baked, but hardly as the level's author meant. `up_axis` is the file's.
std::vector<std::string> WarningsAbout(const Level& level, const BakeSettings& settings,
                                       UpAxis up_axis);

}  // namespace waypost::formats
