// A navmesh as the parts of a download.
#pragma once

#include "server/formats/messages/part_writer.h"
#include "server/graph/navmesh/navmesh.h"

namespace waypost {

// All but its area types and doors. Gives false once sending fails.
bool WriteContent(const Navmesh& graph, PartWriter& writer);
// What a door covers.
void SetVolumes(const Navmesh& graph, const DoorPlaces& places, v1::Door& out);

}  // namespace waypost
