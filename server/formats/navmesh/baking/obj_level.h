// Level geometry in a Wavefront OBJ, which is baked into a navmesh.
#pragma once

#include "server/formats/upload.h"

namespace waypost::formats {

absl::StatusOr<Graph> ReadObjLevel(const Upload& upload);
// The level takes the place of the navmesh's geometry within its bounds as seen from above.
absl::StatusOr<GraphUpdate> ReadObjUpdate(const Upload& upload, const Navmesh& navmesh);

}  // namespace waypost::formats
