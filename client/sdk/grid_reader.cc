#include "waypost/grid_reader.h"

#include <string>

namespace waypost {

v1::Point CellPosition(const v1::Grid& grid, double column, double row) {
  v1::Point position = grid.origin();
  position.set_x(position.x() + column * CellSize(grid));
  position.set_y(position.y() + row * CellSize(grid));
  return position;
}

v1::Point CellCoordinates(const v1::Grid& grid, double x, double y) {
  v1::Point cell;
  cell.set_x((x - grid.origin().x()) / CellSize(grid));
  cell.set_y((y - grid.origin().y()) / CellSize(grid));
  return cell;
}

GridReader::GridReader(const v1::Graph& graph) : grid_(graph.grid()) {
  for (const v1::AreaType& type : graph.area_types()) {
    areas_.at(type.id()) = {type.has_cost() ? type.cost() : 1, type.needs()};
  }
}

bool GridReader::IsOpen(int x, int y) const {
  if (x < 0 || y < 0 || x >= width() || y >= height()) return false;
  const std::string& cells = Row(y).cells();
  return cells.empty() || cells[static_cast<size_t>(x)] == '.';
}

uint32_t GridReader::Area(int x, int y) const {
  return Row(y).areas().empty() ? 0 : Row(y).areas(x);
}

double GridReader::Cost(int x, int y) const {
  return (Row(y).costs().empty() ? 1 : Row(y).costs(x)) * AreaCost(Area(x, y));
}

const v1::GridRow& GridReader::Row(int y) const {
  return grid_.rows().empty() ? v1::GridRow::default_instance() : grid_.rows(y);
}

}  // namespace waypost
