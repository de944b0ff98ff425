#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "server/graph/grid/cell.h"

namespace waypost {

// Sums up any number of cells as small boxes that do not overlap.
class CellBoxes {
 public:
  static constexpr int kMaxSide = 16;

  void Add(Cell cell) {
    const int64_t tile = (int64_t{cell.y / kMaxSide} << 32) + cell.x / kMaxSide;
    if (boxes_.empty() || tile != last_tile_) {
      last_tile_ = tile;
      last_box_ = box_of_tile_.try_emplace(tile, boxes_.size()).first->second;
      if (last_box_ == boxes_.size()) boxes_.push_back({cell, cell});
    }
    CellBox& box = boxes_[last_box_];
    box.min = {std::min(box.min.x, cell.x), std::min(box.min.y, cell.y)};
    box.max = {std::max(box.max.x, cell.x), std::max(box.max.y, cell.y)};
  }

  const std::vector<CellBox>& boxes() const { return boxes_; }

 private:
  std::vector<CellBox> boxes_;
  absl::flat_hash_map<int64_t, size_t> box_of_tile_;
  int64_t last_tile_ = 0;
  size_t last_box_ = 0;
};

}  // namespace waypost
