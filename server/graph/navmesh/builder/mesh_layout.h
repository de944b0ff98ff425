#pragma once

#include "absl/status/statusor.h"
#include "server/graph/limits.h"
#include "server/graph/navmesh/builder/mesh_draft.h"

namespace waypost {

// Finishes a draft that has a polygon: orients the outlines, splits them at their joins, adds the
// branches, and gives one place to the ends of twins that differ only by rounding. Errors name the
// polygon.
//
// A branch lies on one side of its outline. Of the two branches of a fold, that of the later
// polygon runs against its outline.
absl::StatusOr<Mesh::Content> LayOutMesh(MeshDraft draft, const GraphLimits& limits);

}  // namespace waypost
