#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/grid/grid_view.h"
#include "server/index/archive.h"
#include "server/index/corners/corner_graph.h"

namespace waypost {

// For a contraction of `view` that has not been repaired.
void SaveContraction(const GridView& view, const CornerGraph& graph,
                     const std::vector<uint32_t>& ranks, ArchiveWriter& archive);
// Fails unless it was saved for the same open cells and moves.
absl::StatusOr<Contraction> LoadContraction(const GridView& view, ArchiveReader& archive);

}  // namespace waypost
