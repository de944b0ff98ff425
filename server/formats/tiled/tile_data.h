#pragma once

#include <cstdint>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "server/formats/tiled/tile_map.h"

namespace waypost::formats::tiled {

// Calls `visit(x, y, id)` for each cell of a settled layer that holds a tile. Compressed cells are
// inflated piece by piece, and no further than the size of their chunk.
absl::Status ForEachTile(const Layer& layer,
                         absl::FunctionRef<void(int64_t, int64_t, uint32_t)> visit);

}  // namespace waypost::formats::tiled
