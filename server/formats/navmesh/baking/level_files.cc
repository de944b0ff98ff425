#include "server/formats/navmesh/baking/level_files.h"

#include <utility>

#include "common/status_macros.h"
#include "server/formats/navmesh/baking/bake_options.h"
#include "server/formats/navmesh/baking/obj_parser.h"
#include "server/formats/navmesh/gltf/gltf_parser.h"

namespace waypost::formats {

absl::StatusOr<Level> ParseLevel(const Upload& upload, const v1::FileOptions& options,
                                 UpAxis up_axis) {
  const GraphFile& file = upload.file;
  const bool is_gltf = IsGlb(file.bytes) || IsGltfJson(file.bytes);
  ASSIGN_OR_RETURN(Level level,
                   InFile(file, is_gltf ? ParseGltf(upload, up_axis)
                                        : ParseObj(file.bytes, up_axis, upload.limits)));
  RETURN_IF_ERROR(InFile(file, CheckAreaNames(upload.options, level)));
  ApplyNamedAreas(options, level);
  if (options.flip_faces() || upload.options.flip_faces()) {
    for (std::array<int, 3>& triangle : level.triangles) std::swap(triangle[1], triangle[2]);
  }
  return level;
}

}  // namespace waypost::formats
