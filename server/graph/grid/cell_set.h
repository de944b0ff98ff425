#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>

#include "absl/container/inlined_vector.h"
#include "server/graph/grid/cell.h"

namespace waypost {

// A sparse set of cells that can be searched along a row or a column.
class CellSet {
 public:
  void Add(Cell cell) {
    lines_[0].Add(cell.y, cell.x);
    lines_[1].Add(cell.x, cell.y);
  }
  // Call once after the last Add.
  void Sort() {
    for (Lines& lines : lines_) std::ranges::sort(lines.keys);
  }

  // Inside out if the set is empty.
  CellBox bounds() const {
    return {{lines_[1].first, lines_[0].first}, {lines_[1].last, lines_[0].last}};
  }
  bool Contains(Cell cell) const { return FirstAlong<false, 1>(cell.y, cell.x - 1, 1) != 0; }

  // How many moves from position `from` of a row, or column, lead to the first member; 0 if none of
  // the first `moves` does.
  template <bool kColumn, int kStep>
  int FirstAlong(int line, int from, int moves) const {
    const Lines& lines = lines_[kColumn ? 1 : 0];
    if (line < lines.first || line > lines.last) return 0;
    const int64_t origin = Key(line, from);
    const auto* found = std::ranges::lower_bound(lines.keys, kStep > 0 ? origin + 1 : origin);
    if (found == (kStep > 0 ? lines.keys.end() : lines.keys.begin())) return 0;
    const int64_t distance = kStep > 0 ? *found - origin : origin - *(found - 1);
    return distance <= moves ? static_cast<int>(distance) : 0;
  }

 private:
  static int64_t Key(int line, int position) { return (int64_t{line} << 32) + position; }

  struct Lines {
    absl::InlinedVector<int64_t, 1> keys;
    int first = std::numeric_limits<int>::max();
    int last = std::numeric_limits<int>::min();

    void Add(int line, int position) {
      keys.push_back(Key(line, position));
      first = std::min(first, line);
      last = std::max(last, line);
    }
  };

  std::array<Lines, 2> lines_;
};

}  // namespace waypost
