// The cells that objects hold: those whose centre is inside. Where an object passes between two
// centres and holds neither, it takes the nearer, so that a thin wall or a line leaves no gap.
#pragma once

#include <cstdint>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/formats/tiled/tile_map.h"

namespace waypost::formats::tiled {

// `by_border` tells that a line lies on the border of this cell and the one to its left or above,
// so that neither is the nearer.
using CellVisitor = absl::FunctionRef<void(int64_t x, int64_t y, bool by_border)>;

// In the object's own pixels. Empty if it has no shape.
std::vector<Flat> CornersOf(const MapObject& object, Orientation orientation);

// Takes `amount` from `work`, and fails with RESOURCE_EXHAUSTED if that runs out.
absl::Status Spend(size_t amount, int64_t& work);

// Calls `visit`, perhaps more than once, for each cell of the map's extent that the objects
// of a layer hold. Gives the number of objects that have no shape to read. It takes from `work` for
// each cell and crossing, and fails with RESOURCE_EXHAUSTED if that runs out.
absl::StatusOr<size_t> ForEachObjectCell(const TileMap& map, const Layer& layer, int64_t& work,
                                         CellVisitor visit);

}  // namespace waypost::formats::tiled
