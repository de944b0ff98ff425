#include <algorithm>
#include <cmath>
#include <utility>

#include "server/graph/snap.h"

namespace waypost {
namespace {

Point InCells(const Grid& grid, const Point& position) {
  const GridSettings& settings = grid.settings();
  return {(position.x - settings.origin.x) / settings.cell_size,
          (position.y - settings.origin.y) / settings.cell_size, 0};
}

int Clamp(double value, int min, int max) {
  return static_cast<int>(std::clamp<double>(value, min, max));
}

// The cells of a grid whose centres lie in a disc, which is given in cells.
class Disc {
 public:
  struct Span {
    int first = 0;
    int last = -1;
  };

  // The margin keeps centres at exactly `radius` in the disc, however the division rounded.
  Disc(const Grid& grid, const Point& centre, double radius)
      : grid_(grid), centre_(centre), radius_(radius * (1 + kCostTolerance)) {}

  Span Rows() const { return Around(centre_.y, radius_, grid_.height()); }
  Span Columns(int y) const {
    const double rest = radius_ * radius_ - (y - centre_.y) * (y - centre_.y);
    return rest < 0 ? Span{} : Around(centre_.x, std::sqrt(rest), grid_.width());
  }
  bool Contains(Cell cell) const {
    const Span columns = Columns(cell.y);
    return cell.x >= columns.first && cell.x <= columns.last;
  }

 private:
  static Span Around(double middle, double reach, int size) {
    return {Clamp(std::ceil(middle - reach), 0, size),
            Clamp(std::floor(middle + reach), -1, size - 1)};
  }

  const Grid& grid_;
  Point centre_;
  double radius_;
};

}  // namespace

NodeId SnapToNode(const GridView& view, const Point& position, std::optional<double> max_distance) {
  const Grid& grid = view.graph();
  const Point at = InCells(grid, position);
  const Cell own{Clamp(std::floor(at.x + 0.5), -1, grid.width()),
                 Clamp(std::floor(at.y + 0.5), -1, grid.height())};
  if (view.IsOpen(own)) return grid.node(own);

  std::pair best{max_distance.value_or(0) / grid.settings().cell_size * (1 + kCostTolerance),
                 kNoNode};
  const Cell from{std::clamp(own.x, 0, grid.width() - 1), std::clamp(own.y, 0, grid.height() - 1)};
  for (const int step : {-1, 1}) {
    for (int y = from.y; y >= 0 && y < grid.height() && step * (y - at.y) <= best.first;
         y += step) {
      for (const int x : {view.open().Previous(from.x - 1, y, true), from.x,
                          view.open().Next(from.x + 1, y, true)}) {
        if (!view.IsOpen({x, y})) continue;
        const NodeId node = grid.node({x, y});
        best = std::min(best, {Distance(at, view.coordinates(node)), node});
      }
    }
  }
  return best.second;
}

void ForEachNodeEnteringRange(const GridView& view, const Point& centre, double range, NodeId start,
                              absl::FunctionRef<void(NodeId)> visit) {
  const Grid& grid = view.graph();
  const Disc disc(grid, InCells(grid, centre), range / grid.settings().cell_size);
  if (disc.Contains(grid.cell(start))) {
    visit(start);
    return;
  }
  for (int y = disc.Rows().first; y <= disc.Rows().last; ++y) {
    const Disc::Span row = disc.Columns(y);
    const Disc::Span above = disc.Columns(y - 1);
    const Disc::Span below = disc.Columns(y + 1);
    const Disc::Span inside{std::max({row.first, above.first, below.first}) + 1,
                            std::min({row.last, above.last, below.last}) - 1};
    for (int x = row.first; x <= row.last; ++x) {
      if (x >= inside.first && x <= inside.last) {
        x = inside.last;
      } else if (view.IsOpen({x, y})) {
        visit(grid.node({x, y}));
      }
    }
  }
  for (const Edge& link : grid.links()) {
    if (disc.Contains(grid.cell(link.to)) && view.CanStandOn(link.to)) visit(link.to);
  }
}

}  // namespace waypost
