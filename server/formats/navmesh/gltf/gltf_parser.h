#pragma once

#include <string_view>

#include "server/formats/navmesh/baking/level.h"
#include "server/formats/upload.h"

namespace waypost::formats {

bool IsGlb(std::string_view bytes);
bool IsGltfJson(std::string_view text);

// Reads the triangles of a .gltf or .glb's default scene, where its nodes put them, with the names
// of their materials, meshes and nodes. It skips all else.
absl::StatusOr<Level> ParseGltf(const Upload& upload, UpAxis up_axis);

}  // namespace waypost::formats
