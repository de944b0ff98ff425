#include "waypost/grid_reader.h"

#include <algorithm>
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
  for (const v1::Door& door : graph.doors()) {
    if (!door.shut()) continue;
    for (const v1::Rectangle& cells : door.cells()) Shut(cells);
  }
}

bool GridReader::IsOpen(int x, int y) const {
  if (!Contains(x, y) || IsUnderShutDoor(x, y)) return false;
  const std::string& cells = Row(y).cells();
  return cells.empty() || cells[static_cast<size_t>(x)] == '.';
}

bool GridReader::IsUnderShutDoor(int x, int y) const {
  return !shut_.empty() && Contains(x, y) &&
         shut_[static_cast<size_t>(y) * grid_.width() + static_cast<size_t>(x)];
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

void GridReader::Shut(const v1::Rectangle& cells) {
  const size_t columns = grid_.width();
  const size_t rows = grid_.height();
  shut_.resize(columns * rows);
  const size_t right = std::min(columns, size_t{cells.x()} + std::max(cells.width(), 1U));
  const size_t bottom = std::min(rows, size_t{cells.y()} + std::max(cells.height(), 1U));
  for (size_t y = cells.y(); y < bottom; ++y) {
    for (size_t x = cells.x(); x < right; ++x) shut_[y * columns + x] = true;
  }
}

}  // namespace waypost
