#pragma once

#include <string_view>

#include "absl/status/statusor.h"
#include "server/base/plane.h"
#include "server/formats/navmesh/baking/level.h"
#include "server/graph/limits.h"

namespace waypost::formats {

bool IsObj(std::string_view text);

// Reads the vertices and faces of a Wavefront OBJ, with the names of their materials and groups,
// and skips all else. Errors name the line.
absl::StatusOr<Level> ParseObj(std::string_view text, UpAxis up_axis, const GraphLimits& limits);

}  // namespace waypost::formats
