#pragma once

// Reads the navmeshes of format 1, which nothing writes any more.
//
// Such an image is that of a waypoint graph, with a mesh between its edges and its difference. The
// first nodes are the polygons, and the first edge of each is a loop that holds its state. The
// other nodes are stops: points on the sides, and last a pair for each link. Nearly all the edges
// join the stops of one polygon, and are passed over.

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/graph/limits.h"
#include "server/graph/navmesh/navmesh.h"
#include "server/store/bytes.h"

namespace waypost::store {

// `in` is just past the tag of a waypoint image. Gives whether a mesh follows where it is left.
bool SkipToFormatOneMesh(ByteReader& in);
// `nodes` and `in` are that reader before and after. Fails as MeshImage::Read does.
absl::StatusOr<Navmesh> ReadFormatOneMesh(ByteReader nodes, ByteReader& in,
                                          const GraphLimits& limits);

using PolygonStateSink = absl::FunctionRef<void(PolygonId, const PolygonState&)>;

// The parts of a difference that come before its doors, and after its uses. `set` changes
// `navmesh`. It gets only new traits, and leaves shut polygons to RecountShutPolygons.
void ReadFormatOnePatches(ByteReader& in, const Navmesh& navmesh, PolygonStateSink set);
void SkipFormatOneBounds(ByteReader& in);

// Works out afresh which polygons are shut, for the navmesh's `doors` that differ from `before`.
// Format 1 judged slivers otherwise, and a door must open exactly the polygons that it shut.
void RecountShutPolygons(const Doors& before, const Navmesh& navmesh, Doors& doors,
                         PolygonStateSink set);

}  // namespace waypost::store
