#include "server/graph/grid/clearance.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>
#include <vector>

namespace waypost {
namespace {

// The squared distance, in half cells, from a cell's centre to the cell at an offset.
int SquaredGap(int dx, int dy) {
  const int gap_x = std::max(0, 2 * dx - 1);
  const int gap_y = std::max(0, 2 * dy - 1);
  return gap_x * gap_x + gap_y * gap_y;
}

// The margin keeps 0.15 / 0.1 from counting as more than one and a half cells.
bool Overlaps(double radius, int dx, int dy) {
  return SquaredGap(dx, dy) < 4 * radius * radius - 1e-9;
}

// Keeps the cells whose neighbours in the row are both set.
BitGrid NarrowRows(const BitGrid& bits) {
  BitGrid narrowed(bits.width(), bits.height());
  for (int y = 0; y < bits.height(); ++y) {
    const BitGrid::Row row = bits.row(y);
    for (int word = 0; word < bits.words(); ++word) {
      narrowed.SetWord(word, y, row.From(word * 64 - 1) & row.word(word) & row.From(word * 64 + 1));
    }
  }
  return narrowed;
}

// Keeps the cells of `fits` for which `bits` is set `dy` rows above and below.
void RequireRows(const BitGrid& bits, int dy, BitGrid& fits) {
  for (int y = 0; y < fits.height(); ++y) {
    const bool inside = y >= dy && y + dy < fits.height();
    for (int word = 0; word < fits.words(); ++word) {
      const uint64_t both = inside ? bits.row(y - dy).word(word) & bits.row(y + dy).word(word) : 0;
      fits.SetWord(word, y, fits.row(y).word(word) & both);
    }
  }
}

}  // namespace

bool FitsInCell(double radius) { return !Overlaps(radius, 1, 0); }

double RepresentativeRadius(double radius) {
  int nearest_clear = std::numeric_limits<int>::max();
  int dx = static_cast<int>(radius) + 2;
  for (int dy = 0; dx > 0; ++dy) {
    while (dx > 0 && !Overlaps(radius, dx - 1, dy)) --dx;
    nearest_clear = std::min(nearest_clear, SquaredGap(dx, dy));
  }
  return std::sqrt(std::max(nearest_clear, 1) - 0.5) / 2;
}

BitGrid Erode(const BitGrid& open, double radius) {
  BitGrid fits = open;
  BitGrid narrowed = open;
  int half_width = 0;
  // The disc's rows widen toward its middle, so each narrowing builds on the one before.
  for (int dy = static_cast<int>(radius) + 1; dy >= 0; --dy) {
    if (!Overlaps(radius, 0, dy)) continue;
    for (; Overlaps(radius, half_width + 1, dy); ++half_width) narrowed = NarrowRows(narrowed);
    RequireRows(narrowed, dy, fits);
  }
  return fits;
}

void ErodeAgain(const BitGrid& open, double radius, std::span<const CellBox> changed,
                BitGrid& eroded) {
  const int reach = static_cast<int>(radius) + 1;
  // Past this, the surroundings of the boxes add up to more than the grid.
  const double surroundings = (4.0 * reach + 64) * (4.0 * reach + 1);
  if ((static_cast<double>(changed.size()) - 1) * surroundings >
      static_cast<double>(open.width()) * open.height()) {
    eroded = Erode(open, radius);
    return;
  }
  for (const CellBox& box : changed) {
    const CellBox read = box.Widened(2 * reach, open.width(), open.height());
    BitGrid part(read.max.x - read.min.x + 1, read.max.y - read.min.y + 1);
    for (int y = 0; y < part.height(); ++y) {
      for (int word = 0; word < part.words(); ++word) {
        part.SetWord(word, y, open.row(read.min.y + y).From(read.min.x + 64 * word));
      }
    }
    part = Erode(part, radius);
    box.Widened(reach, open.width(), open.height()).ForEach([&](Cell cell) {
      eroded.Set(cell.x, cell.y, part.Get(cell.x - read.min.x, cell.y - read.min.y));
    });
  }
}

void FitSquares(const BitGrid& open, int size, const CellBox& changed, BitGrid& fits) {
  const int first_row = std::max(changed.min.y - size + 1, 0);
  for (int word = std::max(changed.min.x - size + 1, 0) / 64; word <= changed.max.x / 64; ++word) {
    // The cells from which each row is open far enough.
    std::vector<uint64_t> rows(static_cast<size_t>(changed.max.y - first_row + size));
    for (int y = first_row; y < std::min(changed.max.y + size, open.height()); ++y) {
      uint64_t bits = ~uint64_t{0};
      for (int x = 64 * word; x < 64 * word + size && bits != 0; ++x) bits &= open.row(y).From(x);
      rows[static_cast<size_t>(y - first_row)] = bits;
    }
    for (int y = first_row; y <= changed.max.y; ++y) {
      const auto top = rows.begin() + (y - first_row);
      fits.SetWord(word, y, std::reduce(top, top + size, ~uint64_t{0}, std::bit_and()));
    }
  }
}

}  // namespace waypost
