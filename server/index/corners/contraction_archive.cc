#include "server/index/corners/contraction_archive.h"

#include "server/base/stable_hash.h"

namespace waypost {
namespace {

uint64_t HashOfOpenCells(const GridView& view) {
  const Grid& grid = view.graph();
  uint64_t hash = StableHashOf(0, grid.width(), grid.height(), view.diagonals());
  for (int y = 0; y < grid.height(); ++y) {
    for (int word = 0; word < view.open().words(); ++word)
      hash = StableHashOf(hash, view.open().row(y).word(word));
  }
  return hash;
}

}  // namespace

void SaveContraction(const GridView& view, const CornerGraph& graph,
                     const std::vector<uint32_t>& ranks, ArchiveWriter& archive) {
  archive(HashOfOpenCells(view), graph.count(), graph.arc_count(), ranks);
  for (uint32_t corner = 0; corner < graph.count(); ++corner) {
    const std::span<const CornerGraph::Arc> arcs = graph.ArcsOf(corner);
    archive(graph.cell(corner), std::vector(arcs.begin(), arcs.end()));
  }
  for (uint32_t arc = 0; arc < graph.arc_count(); ++arc) archive(graph.origin(arc));
}

absl::StatusOr<Contraction> LoadContraction(const GridView& view, ArchiveReader& archive) {
  if (archive.Take<uint64_t>() != HashOfOpenCells(view))
    return absl::NotFoundError("it is of another grid");
  const auto corners = archive.Take<uint32_t>();
  const auto arc_count = archive.Take<uint32_t>();
  Contraction contraction{CornerGraph(corners, arc_count), {}};
  archive(contraction.ranks);
  std::vector<CornerGraph::Arc> arcs;
  for (uint32_t corner = 0; corner < corners; ++corner) {
    contraction.graph.AddCorner(archive.Take<Cell>());
    archive(arcs);
    contraction.graph.SetArcs(corner, arcs);
  }
  for (uint32_t arc = 0; arc < arc_count; ++arc)
    contraction.graph.AddOrigin(archive.Take<CornerGraph::Origin>());
  contraction.graph.Finish();
  if (!archive.ok()) return absl::DataLossError("it cannot be read");
  return contraction;
}

}  // namespace waypost
