#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <string_view>

#include "absl/status/status.h"
#include "server/graph/grid/grid.h"

namespace waypost::formats {

// What each character stands for in a grid that is drawn as text.
class CellLegend {
 public:
  struct Symbol {
    char character = 0;
    bool open = false;
    AreaId area = 0;
  };

  constexpr CellLegend(std::initializer_list<Symbol> symbols) {
    flags_.fill(kUnknown);
    for (const Symbol& symbol : symbols) {
      const auto index = static_cast<unsigned char>(symbol.character);
      flags_[index] =
          static_cast<uint8_t>((symbol.open ? kOpen : 0) | (symbol.area != 0 ? kHasArea : 0));
      areas_[index] = symbol.area;
    }
  }

  // Fails, naming the column, if a character of `row` is not in the legend.
  absl::Status Check(std::string_view row) const;

  // Sets the cells of row `y`, which must be as wide as the grid. Fails as Check does.
  absl::Status Paint(std::string_view row, int y, GridBuilder& builder) const;

 private:
  static constexpr uint8_t kOpen = 1;
  static constexpr uint8_t kHasArea = 2;
  static constexpr uint8_t kUnknown = 4;

  uint8_t flags(char character) const { return flags_[static_cast<unsigned char>(character)]; }

  std::array<uint8_t, 256> flags_{};
  std::array<AreaId, 256> areas_{};
};

}  // namespace waypost::formats
