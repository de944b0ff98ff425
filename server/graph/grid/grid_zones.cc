#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/status_macros.h"
#include "server/graph/grid/grid_editor.h"
#include "server/graph/zone_shapes.h"

namespace waypost {
namespace {

// Copying this much of a grid counts as looking at one node.
constexpr double kBytesPerNode = 128;

}  // namespace

absl::Status Mark(const Grid& grid, const Zone& zone, ZoneAllowance& allowance,
                  GridEditor& editor) {
  const GridSettings& settings = grid.settings();
  const Box bounds = Bounds(zone);
  const auto cell_near = [&](const Point& point) {
    const auto index = [&](double offset, int size) {
      return static_cast<int>(std::clamp(std::round(offset / settings.cell_size), 0.0, size - 1.0));
    };
    return Cell{index(point.x - settings.origin.x, grid.width()),
                index(point.y - settings.origin.y, grid.height())};
  };
  const CellBox cells{cell_near(bounds.min), cell_near(bounds.max)};
  const Cell size = cells.max - cells.min + Cell{1, 1};
  RETURN_IF_ERROR(allowance.Spend(static_cast<uint64_t>(int64_t{size.x} * size.y), zone));
  // A change copies a page of costs for each row, or the bits of its rows and columns.
  const double page = std::sqrt(grid.node_count());
  const double copied = zone.factor
                            ? std::min<double>(size.y * page, grid.node_count()) * sizeof(double)
                            : (2.0 * size.y * grid.width() + 1.0 * size.x * grid.height()) / 8;
  RETURN_IF_ERROR(allowance.Spend(static_cast<uint64_t>(copied / kBytesPerNode)));
  const double height = std::isinf(bounds.min.z) ? 0 : std::midpoint(bounds.min.z, bounds.max.z);
  cells.ForEach([&](Cell cell) {
    const Point centre = grid.position(cell);
    if (!Holds(zone, {centre.x, centre.y, height})) return;
    zone.factor ? editor.ScaleCost(cell, *zone.factor) : editor.SetOpen(cell, false);
  });
  return absl::OkStatus();
}

}  // namespace waypost
