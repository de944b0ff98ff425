#pragma once

// The stored layout of what is put on a navmesh by its shape: obstacles, named links, paint, and
// the shapes and links of doors. The pieces that they cut are not stored.

#include "server/graph/navmesh/editing/mesh_placer.h"
#include "server/store/bytes.h"

namespace waypost::store {

bool PlacementsDiffer(const Navmesh& before, const Navmesh& after);
void WritePlacements(const Navmesh& before, const Navmesh& after, ByteWriter& out);
// Call it once `doors` have the rest of their difference. `placer` is for `navmesh`.
void ReadPlacements(ByteReader& in, const Navmesh& navmesh, Doors& doors, MeshPlacer& placer);

void WriteMeshLink(const MeshLink& link, ByteWriter& out);
MeshLink ReadMeshLink(ByteReader& in);

}  // namespace waypost::store
