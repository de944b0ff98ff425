#pragma once

#include <cstdint>
#include <optional>

#include "server/index/regions/region_index.h"
#include "server/search/navmesh/corridor_search.h"
#include "server/search/scratch.h"

namespace waypost {

struct RegionFinding {
  // kOverBudget if the tables could not be followed, which leaves the answer to a search.
  SearchStatus status = SearchStatus::kUnreachable;
  MeshRoute found = {};
  uint64_t expanded = 0;
};

// Finds the polygons of the way to the cheapest arrival. The index is exact for the view. It is too
// short a search to be worth slicing, and it leaves the scratch's main frontier alone.
RegionFinding SearchRegions(const RegionIndex& index, const MeshView& view, const MeshPlace& start,
                            const Arrivals& arrivals, Scratch& scratch);

}  // namespace waypost
