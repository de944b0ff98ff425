// Level geometry, in OBJ or glTF.
#pragma once

#include "server/formats/navmesh/baking/level.h"
#include "server/formats/upload.h"

namespace waypost::formats {

// Parses the upload's file, and gives its faces the areas and the winding that `options` ask for.
absl::StatusOr<Level> ParseLevel(const Upload& upload, const v1::FileOptions& options,
                                 UpAxis up_axis);

}  // namespace waypost::formats
