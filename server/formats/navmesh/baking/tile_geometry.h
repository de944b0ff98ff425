// The triangles that a baked navmesh keeps for each tile, so that it can be baked again with
// others.
#pragma once

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "server/formats/navmesh/baking/level.h"
#include "server/graph/navmesh/cutting/convex_area.h"

namespace waypost::formats {

// As TileSource::geometry has them.
std::string PackTriangles(const Level& level, std::span<const uint32_t> triangles);

// Appends what is inside `within` and not inside `replaced`, both as seen from above. A triangle
// that is partly in the second is cut at its edge. Fails with DATA_LOSS.
absl::Status AppendTrianglesOutside(std::string_view packed, const FlatBox& within,
                                    const FlatBox& replaced, Level& level);

void AppendTriangle(const Level& from, uint32_t triangle, Level& level);

}  // namespace waypost::formats
