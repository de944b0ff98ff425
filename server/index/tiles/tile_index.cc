#include "server/index/tiles/tile_index.h"

#include <algorithm>
#include <atomic>
#include <utility>
#include <vector>

#include "common/status_macros.h"
#include "server/base/parallel.h"

namespace waypost {
namespace {

absl::Status FillTables(GateGraph& graph, size_t other_bytes, const BuildControl& control) {
  constexpr size_t kTilesInTask = 16;
  std::atomic<size_t> bytes = other_bytes;
  return ParallelFor(
      (graph.tables.size() + kTilesInTask - 1) / kTilesInTask, [&](size_t task) -> absl::Status {
        const auto filler = std::make_unique_for_overwrite<TileTable::Filler>();
        for (size_t tile = task * kTilesInTask;
             tile < std::min((task + 1) * kTilesInTask, graph.tables.size()); ++tile) {
          ASSIGN_OR_RETURN(graph.tables[tile],
                           filler->Fill(*graph.view, *graph.layout, static_cast<uint32_t>(tile)));
          RETURN_IF_ERROR(control.Fits("tiles", bytes += graph.tables[tile]->bytes()));
        }
        return absl::OkStatus();
      });
}

}  // namespace

absl::StatusOr<std::unique_ptr<const Hierarchy>> TileIndex::Build(const GridView& view,
                                                                  const BuildControl& control) {
  // About a sixteenth of the cells are gates.
  RETURN_IF_ERROR(
      control.Fits("tiles", uint64_t{view.node_count()} / 16 * sizeof(GateLandmarks::Potentials)));
  auto index = std::make_unique<TileIndex>();
  GateGraph& graph = index->graph_;
  graph.view = &view;
  ASSIGN_OR_RETURN(graph.layout, TileLayout::Of(view.graph()));
  graph.tables.resize(graph.layout->tile_count());
  RETURN_IF_ERROR(
      FillTables(graph, graph.layout->bytes() + GateLandmarks::BytesFor(*graph.layout), control));
  ASSIGN_OR_RETURN(index->landmarks_, GateLandmarks::Build(graph, control));
  for (const auto& table : graph.tables) index->table_bytes_ += table->bytes();
  index->is_added_.resize(graph.tables.size());
  index->built_uniform_ = view.uniform();
  RETURN_IF_ERROR(control.Fits("tiles", index->bytes()));
  return index;
}

std::unique_ptr<const Hierarchy> TileIndex::Reweighted(const View& after, const Delta& delta,
                                                       uint64_t max_work) const {
  constexpr int64_t kWorkOfTile = 400'000;
  std::vector<uint32_t> tiles;
  for (const Delta::Region& region : delta.regions) {
    graph_.layout->ForEachTileIn(region.cells, [&](uint32_t tile) { tiles.push_back(tile); });
  }
  std::ranges::sort(tiles);
  tiles.erase(std::ranges::unique(tiles).begin(), tiles.end());
  int64_t work = static_cast<int64_t>(std::min<uint64_t>(max_work, INT64_MAX)) -
                 kWorkOfTile * std::ssize(tiles);
  if (work < 0) return nullptr;

  auto index = std::make_unique<TileIndex>(*this);
  index->graph_.view = &std::get<GridView>(after);
  return index->Refill(tiles, delta.lowered, work) ? std::move(index) : nullptr;
}

bool TileIndex::Refill(const std::vector<uint32_t>& tiles, bool lowered, int64_t work) {
  const auto filler = std::make_unique_for_overwrite<TileTable::Filler>();
  for (const uint32_t tile : tiles) {
    auto table = filler->Fill(*graph_.view, *graph_.layout, tile);
    if (!table.ok()) return false;
    const size_t old_bytes = std::exchange(graph_.tables[tile], *table)->bytes();
    table_bytes_ += (*table)->bytes() - old_bytes;
    added_table_bytes_ += (*table)->bytes() - (is_added_[tile] ? old_bytes : 0);
    is_added_[tile] = true;
  }
  refilled_ += tiles.size();
  return !lowered || landmarks_.Lower(graph_, tiles, work);
}

size_t TileIndex::added_bytes() const {
  return refilled_ == 0 ? bytes()
                        : HeapBytes(graph_.tables) + added_table_bytes_ + landmarks_.added_bytes();
}

}  // namespace waypost
