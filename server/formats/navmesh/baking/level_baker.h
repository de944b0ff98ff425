// Level geometry in OBJ or glTF, which is baked into a navmesh unless it is one already.
#pragma once

#include "server/formats/upload.h"

namespace waypost::formats {

absl::StatusOr<Graph> ReadLevel(const Upload& upload);
// The level takes the place of the navmesh's geometry within its bounds as seen from above.
absl::StatusOr<GraphUpdate> ReadLevelUpdate(const Upload& upload, const Navmesh& navmesh);

}  // namespace waypost::formats
