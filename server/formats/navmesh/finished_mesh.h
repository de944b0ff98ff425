// A navmesh that an engine or an artist has made, and exported as OBJ or glTF.
#pragma once

#include "server/formats/upload.h"

namespace waypost::formats {

// Each face becomes a polygon, or triangles if it is concave, and those that touch are joined.
absl::StatusOr<Graph> ReadFinishedMesh(const Upload& upload);

}  // namespace waypost::formats
