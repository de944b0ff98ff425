// How two sides of a draft lie along each other.
#pragma once

#include <optional>

#include "server/graph/navmesh/builder/mesh_draft.h"

namespace waypost {

// As seen from above, and in either order.
bool HaveSameEnds(const MeshDraft& draft, SideId a, SideId b);

// Whether they are near enough to one line for a join, given the draft's weld distance.
bool LieAlongOneLine(const MeshDraft& draft, SideId a, SideId b);

// Where they overlap as seen from above, if they do by more than rounding. An overlap that nearly
// reaches the end of a side is taken to reach it.
std::optional<SideJoin> OverlapOf(const MeshDraft& draft, SideId a, SideId b);

// Joins them where they overlap. Gives false if they do not lie along one line.
bool JoinSides(MeshDraft& draft, SideId a, SideId b, bool may_fork);

}  // namespace waypost
