// Writes a TileIndex to an archive, and reads it back.

#include <vector>

#include "common/status_macros.h"
#include "server/base/stable_hash.h"
#include "server/index/tiles/tile_index.h"

namespace waypost {
namespace {

// Of the gates, and the rules of moving.
uint64_t HashOfLayout(const GateGraph& graph) {
  uint64_t hash = StableHashOf(0, graph.view->node_count(), graph.view->diagonals(),
                               static_cast<int>(graph.view->corner_rule()));
  for (uint32_t gate = 0; gate < graph.layout->gate_count(); ++gate) {
    hash = StableHashOf(hash, graph.layout->cell(gate).x, graph.layout->cell(gate).y);
  }
  return hash;
}

// Of the moves from the tile's cells, with the links that landmarks take. Those of its border lead
// out of it too, which only makes a change next door count.
uint64_t HashOfTile(const GateGraph& graph, uint32_t tile, std::vector<double>& numbers) {
  numbers.clear();
  graph.layout->BoxOf(tile).ForEach([&](Cell cell) {
    const NodeId node = graph.view->graph().node(cell);
    if (!graph.view->CanStandOn(node)) return;
    numbers.push_back(-1.0 - node);
    graph.view->ForEachMove(node, [&](NodeId next, double cost) {
      numbers.push_back(next);
      numbers.push_back(cost);
    });
  });
  return StableHash(0, std::as_bytes(std::span(numbers)));
}

}  // namespace

void TileIndex::Save(ArchiveWriter& archive) const {
  archive(HashOfLayout(graph_), built_uniform_);
  std::vector<double> numbers;
  for (uint32_t tile = 0; tile < graph_.tables.size(); ++tile) {
    archive(HashOfTile(graph_, tile, numbers));
    TileTable::Fields(*graph_.tables[tile], archive);
  }
  landmarks_.Save(archive);
}

absl::StatusOr<std::unique_ptr<const Hierarchy>> TileIndex::Load(ArchiveReader& archive,
                                                                 const GridView& view,
                                                                 const BuildControl& control) {
  auto index = std::make_unique<TileIndex>();
  GateGraph& graph = index->graph_;
  graph.view = &view;
  ASSIGN_OR_RETURN(graph.layout, TileLayout::Of(view.graph()));
  if (archive.Take<uint64_t>() != HashOfLayout(graph))
    return absl::NotFoundError("it is of another grid");
  archive(index->built_uniform_);
  std::vector<uint32_t> changed;
  std::vector<double> numbers;
  for (uint32_t tile = 0; tile < graph.layout->tile_count(); ++tile) {
    if (archive.Take<uint64_t>() != HashOfTile(graph, tile, numbers)) changed.push_back(tile);
    const auto table = std::make_shared<TileTable>();
    TileTable::Fields(*table, archive);
    index->table_bytes_ += table->bytes();
    graph.tables.push_back(table);
  }
  index->landmarks_ = GateLandmarks::Load(archive, graph.layout->gate_count());
  if (!archive.ok()) return absl::DataLossError("it cannot be read");
  RETURN_IF_ERROR(control.Fits("tiles", index->bytes()));
  index->is_added_.resize(graph.tables.size());
  if (changed.size() > 4 + graph.tables.size() / 4 ||
      (!changed.empty() && !index->Refill(changed, /*lowered=*/true, INT64_MAX))) {
    return absl::NotFoundError("too much has changed");
  }
  return index;
}

}  // namespace waypost
