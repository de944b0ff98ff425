#include "server/formats/cell_legend.h"

#include <algorithm>
#include <string>

#include "common/utf8.h"
#include "server/formats/errors.h"

namespace waypost::formats {

absl::Status CellLegend::Check(std::string_view row) const {
  size_t x = 0;
  while (x < row.size() && flags(row[x]) != kUnknown) ++x;
  if (x == row.size()) return absl::OkStatus();

  std::string known;
  for (char character = '!'; character <= '~'; ++character) {
    if (flags(character) != kUnknown) known += {' ', character};
  }
  const size_t size = std::max<size_t>(Utf8CharacterSize(row.substr(x)), 1);
  return Invalid("the cell at x = ", x, " is ", Quote(row.substr(x, size)), " but must be one of",
                 known);
}

absl::Status CellLegend::Paint(std::string_view row, int y, GridBuilder& builder) const {
  // No branch depends on a cell, so noisy maps load as fast as empty ones.
  unsigned seen = 0;
  for (size_t first = 0; first < row.size(); first += 64) {
    uint64_t open = 0;
    for (size_t x = std::min(first + 64, row.size()); x-- > first;) {
      const unsigned cell = flags(row[x]);
      open = open * 2 + (cell & kOpen);
      seen |= cell;
    }
    builder.SetOpenWord(static_cast<int>(first / 64), y, open);
  }
  if ((seen & kUnknown) != 0) return Check(row);
  if ((seen & kHasArea) != 0) {
    int x = 0;
    for (const char character : row) {
      const AreaId area = areas_[static_cast<unsigned char>(character)];
      if (area != 0) builder.SetArea({x, y}, area);
      ++x;
    }
  }
  return absl::OkStatus();
}

}  // namespace waypost::formats
