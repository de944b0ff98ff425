#pragma once

// The stored layout of a navmesh's tile source, and of an update of its tiles. An update holds the
// new tiles. Their joins to the old ones are made again when it is read.

#include "absl/status/statusor.h"
#include "server/graph/limits.h"
#include "server/graph/navmesh/tiles/tile_source.h"
#include "server/store/bytes.h"

namespace waypost::store {

void WriteTileSource(const TileSource& source, ByteWriter& out);
TileSource ReadTileSource(ByteReader& in);

void WriteTileUpdate(const TileUpdate& update, ByteWriter& out);
// Fails as ReadMesh does.
absl::StatusOr<TileUpdate> ReadTileUpdate(ByteReader& in, const GraphLimits& limits);

}  // namespace waypost::store
