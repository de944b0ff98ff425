#include "server/index/tiles/tile_layout.h"

#include <algorithm>

namespace waypost {

absl::StatusOr<std::shared_ptr<const TileLayout>> TileLayout::Of(const Grid& grid) {
  auto layout = std::make_shared<TileLayout>();
  const Cell last = layout->last_ = {grid.width() - 1, grid.height() - 1};
  layout->tiles_ = {std::max((last.x + kSide - 1) / kSide, 1),
                    std::max((last.y + kSide - 1) / kSide, 1)};
  for (const Edge& link : grid.links()) {
    layout->link_ends_[link.from] = layout->link_ends_[link.to] = kNoNode;
  }
  const auto is_shared = [](int at, int end) { return at % kSide == 0 && at > 0 && at < end; };
  // Those that a later tile may list too.
  absl::flat_hash_map<NodeId, uint32_t> numbers;
  const auto count = static_cast<uint32_t>(layout->tiles_.x * layout->tiles_.y);
  for (uint32_t tile = 0; tile < count; ++tile) {
    uint32_t index = 0;
    layout->BoxOf(tile).ForEach([&](Cell cell) {
      const auto link = layout->link_ends_.empty() ? layout->link_ends_.end()
                                                   : layout->link_ends_.find(grid.node(cell));
      const bool is_link_end = link != layout->link_ends_.end();
      if (!is_shared(cell.x, last.x) && !is_shared(cell.y, last.y) && !is_link_end) return;
      const auto [entry, is_new] = numbers.try_emplace(grid.node(cell), layout->gate_count());
      if (is_new) layout->gates_.push_back({cell});
      if (is_link_end) link->second = entry->second;
      Gate& gate = layout->gates_[entry->second];
      gate.slots[gate.slot_count++] = {tile & 0xFF'FFFF, index++ & 0xFF};
      layout->in_tile_.push_back(entry->second);
      if (layout->TileOf(cell) == tile) numbers.erase(entry);
    });
    if (index > kMostGatesInTile)
      return absl::FailedPreconditionError("links give a tile too many gates");
    layout->first_in_tile_.push_back(static_cast<uint32_t>(layout->in_tile_.size()));
  }
  layout->gates_.shrink_to_fit();
  layout->in_tile_.shrink_to_fit();
  return layout;
}

}  // namespace waypost
