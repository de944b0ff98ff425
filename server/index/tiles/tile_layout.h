#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "server/graph/grid/grid.h"

namespace waypost {

// Divides a grid into square tiles, of which neighbours share a row or column, so that each move
// lies within one. The cells of those lines, open or not, and the ends of links are its gates. It
// is the same whatever the agent or the edits. Immutable.
class TileLayout {
 public:
  // In moves.
  static constexpr int kSide = 32;
  static constexpr size_t kMostGatesInTile = 255;

  // Where a tile lists a gate.
  struct Slot {
    uint32_t tile : 24;
    uint32_t index : 8;
  };

  // Fails with FAILED_PRECONDITION if links give a tile too many gates.
  static absl::StatusOr<std::shared_ptr<const TileLayout>> Of(const Grid& grid);

  size_t bytes() const {
    return HeapBytes(gates_, first_in_tile_, in_tile_) + 16 * link_ends_.size();
  }
  uint32_t tile_count() const { return static_cast<uint32_t>(first_in_tile_.size() - 1); }
  uint32_t gate_count() const { return static_cast<uint32_t>(gates_.size()); }

  // One of those that have the cell.
  uint32_t TileOf(Cell cell) const {
    return static_cast<uint32_t>(std::min(cell.y / kSide, tiles_.y - 1) * tiles_.x +
                                 std::min(cell.x / kSide, tiles_.x - 1));
  }
  // Visits the tiles that have a cell of a box.
  template <typename Visit>
  void ForEachTileIn(const CellBox& box, Visit visit) const {
    const auto tile = [this](Cell cell) {
      return Cell{std::clamp(cell.x / kSide, 0, tiles_.x - 1),
                  std::clamp(cell.y / kSide, 0, tiles_.y - 1)};
    };
    CellBox{tile(box.min - Cell{1, 1}), tile(box.max)}.ForEach(
        [&](Cell at) { visit(static_cast<uint32_t>(at.y * tiles_.x + at.x)); });
  }
  CellBox BoxOf(uint32_t tile) const {
    const Cell first =
        Cell{static_cast<int>(tile) % tiles_.x, static_cast<int>(tile) / tiles_.x} * kSide;
    return {first, {std::min(first.x + kSide, last_.x), std::min(first.y + kSide, last_.y)}};
  }
  std::span<const uint32_t> GatesOf(uint32_t tile) const {
    return {in_tile_.data() + first_in_tile_[tile], in_tile_.data() + first_in_tile_[tile + 1]};
  }

  Cell cell(uint32_t gate) const { return gates_[gate].cell; }
  std::span<const Slot> SlotsOf(uint32_t gate) const {
    return std::span(gates_[gate].slots).first(gates_[gate].slot_count);
  }
  uint32_t GateAtLinkEnd(NodeId node) const { return link_ends_.at(node); }

 private:
  struct Gate {
    Cell cell;
    std::array<Slot, 4> slots{};
    uint32_t slot_count = 0;
  };

  Cell last_;
  Cell tiles_;
  std::vector<Gate> gates_;
  std::vector<uint32_t> first_in_tile_{0};
  std::vector<uint32_t> in_tile_;
  absl::flat_hash_map<NodeId, uint32_t> link_ends_;
};

}  // namespace waypost
