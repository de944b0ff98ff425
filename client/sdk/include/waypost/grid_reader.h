#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "waypost/v1/graph.pb.h"

namespace waypost {

// The side of a cell.
inline double CellSize(const v1::Grid& grid) { return grid.has_cell_size() ? grid.cell_size() : 1; }

// Where the centre of a cell lies. Needs only a grid's singular fields, as GraphInfo has them.
v1::Point CellPosition(const v1::Grid& grid, double column, double row);
// The reverse, not rounded: x is the column and y the row.
v1::Point CellCoordinates(const v1::Grid& grid, double x, double y);

// Reads the cells of a downloaded grid, filling in the API's defaults. `graph` must outlive it.
class GridReader {
 public:
  explicit GridReader(const v1::Graph& graph);

  const v1::Grid& grid() const { return grid_; }
  int width() const { return static_cast<int>(grid_.width()); }
  int height() const { return static_cast<int>(grid_.height()); }

  // False for a blocked cell, under a shut door, and outside the grid.
  bool IsOpen(int x, int y) const;
  bool IsUnderShutDoor(int x, int y) const;
  // Whether an agent with no abilities may stand on the cell.
  bool IsWalkable(int x, int y) const { return IsOpen(x, y) && AreaNeeds(Area(x, y)) == 0; }

  // For cells in the grid. A cell's cost includes that of its area type.
  uint32_t Area(int x, int y) const;
  double Cost(int x, int y) const;

  uint32_t AreaNeeds(uint32_t area) const { return areas_.at(area).needs; }
  double AreaCost(uint32_t area) const { return areas_.at(area).cost; }

 private:
  struct AreaRule {
    double cost = 1;
    uint32_t needs = 0;
  };

  bool Contains(int x, int y) const { return x >= 0 && y >= 0 && x < width() && y < height(); }
  const v1::GridRow& Row(int y) const;
  void Shut(const v1::Rectangle& cells);

  const v1::Grid& grid_;
  std::array<AreaRule, 256> areas_;
  std::vector<bool> shut_;  // By cell id; empty if no door is shut.
};

}  // namespace waypost
