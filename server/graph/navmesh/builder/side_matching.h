// Finds the joins that an upload does not list.
#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/graph/navmesh/builder/mesh_draft.h"

namespace waypost {

// Joins the sides that have the same two corners, and then those left over whose corners differ
// only by rounding. Fails if too many polygons have one side.
absl::Status MatchEqualSides(MeshDraft& draft);

// Joins the walls that face each other within the draft's weld distance, the nearest first. Fails
// if they are too crowded to compare in a time that suits their number.
absl::Status WeldNearSides(MeshDraft& draft);

// Tells of walls that face each other so closely that they were probably meant to be joined.
void WarnOfNearSides(const MeshDraft& draft, std::vector<std::string>& warnings);

}  // namespace waypost
