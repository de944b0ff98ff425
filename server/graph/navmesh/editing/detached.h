#pragma once

#include "server/graph/navmesh/navmesh.h"

namespace waypost {

// Whether one of the door's volumes reaches no polygon.
bool HasLostGround(const Mesh& mesh, const DoorPlaces& places);

}  // namespace waypost
