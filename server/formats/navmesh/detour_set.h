// The file of tiles that Recast's demo saves, with 32-bit or 64-bit references.
#pragma once

#include <string_view>

#include "server/formats/upload.h"

namespace waypost::formats {

bool IsDetourSet(std::string_view bytes);
absl::StatusOr<Graph> ReadDetourSet(const Upload& upload);
absl::StatusOr<GraphUpdate> ReadDetourSetUpdate(const Upload& upload, const Navmesh& navmesh);

}  // namespace waypost::formats
