// Level geometry in a Wavefront OBJ, which is baked into a navmesh.
#pragma once

#include "server/formats/upload.h"

namespace waypost::formats {

absl::StatusOr<Graph> ReadObjLevel(const Upload& upload);

}  // namespace waypost::formats
