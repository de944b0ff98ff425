// One map of an MMO server: a .mmap and, as companions, its .mmtile files. Those of a TrinityCore
// child map may come with its parent's.
#pragma once

#include <string_view>

#include "server/formats/upload.h"

namespace waypost::formats {

bool IsMmoMap(std::string_view bytes);
bool IsMmoTile(std::string_view bytes);
absl::StatusOr<Graph> ReadMmoTiles(const Upload& upload);
// The .mmap and the flavour may be left out. The upload's file is then the first tile.
absl::StatusOr<GraphUpdate> ReadMmoUpdate(const Upload& upload, const Navmesh& navmesh);

}  // namespace waypost::formats
