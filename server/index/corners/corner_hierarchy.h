#pragma once

// A contraction hierarchy over the corners of a grid, with hub labels where they fit. A query links
// each end to the corners in its sight, and finds the highest corner of the path between them. It
// is optimal, and the fastest planner for maps with rooms, streets or open ground. It is repaired
// in part when cells open or close.

#include <memory>

#include "absl/status/statusor.h"
#include "server/graph/grid/grid_view.h"
#include "server/index/archive.h"
#include "server/index/build_control.h"
#include "server/index/hierarchy.h"

namespace waypost {

// Whether all cells cost the same, and no move cuts a corner or follows a link.
bool SuitsCornerHierarchy(const GridView& view);

// Labels only make a fast query faster, so their memory is kept in proportion to the grid, unless
// it is too little to matter.
uint64_t LabelAllowance(const GridView& view);

// Fails with RESOURCE_EXHAUSTED over the budget, and on a grid so noisy that corners do not sum it
// up.
absl::StatusOr<std::unique_ptr<const Hierarchy>> BuildCornerHierarchy(const GridView& view,
                                                                      const BuildControl& control,
                                                                      uint64_t label_bytes);

// Writes the contraction of such a hierarchy, or gives false for any other or a repaired one.
bool SaveCornerHierarchy(const Hierarchy& hierarchy, ArchiveWriter& archive);
// Fails unless the archive is of the same open cells.
absl::StatusOr<std::unique_ptr<const Hierarchy>> LoadCornerHierarchy(ArchiveReader& archive,
                                                                     const GridView& view,
                                                                     const BuildControl& control,
                                                                     uint64_t label_bytes);

}  // namespace waypost
