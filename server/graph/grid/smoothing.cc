#include "server/graph/grid/smoothing.h"

#include <algorithm>
#include <cmath>

namespace waypost {
namespace {

constexpr double kTouch = 1e-9;

// Whether `accept(y, first_x, last_x)` holds in every row for the cells whose centre comes within
// `reach` of the segment along both axes.
template <typename Accept>
bool AllSpans(Cell a, Cell b, double reach, Accept accept) {
  if (a.y > b.y) std::swap(a, b);
  const int extra_rows = static_cast<int>(reach);
  const auto x_at = [&](double y) {
    return a.x + (b.x - a.x) * (std::clamp<double>(y, a.y, b.y) - a.y) / (b.y - a.y);
  };
  for (int y = a.y - extra_rows; y <= b.y + extra_rows; ++y) {
    const double enter = a.y == b.y ? a.x : x_at(y - reach);
    const double leave = a.y == b.y ? b.x : x_at(y + reach);
    if (!accept(y, static_cast<int>(std::ceil(std::min(enter, leave) - reach)),
                static_cast<int>(std::floor(std::max(enter, leave) + reach)))) {
      return false;
    }
  }
  return true;
}

bool SameTerrain(const Grid& grid, Cell a, Cell b) {
  return grid.area(grid.node(a)) == grid.area(grid.node(b)) &&
         grid.cost(grid.node(a)) == grid.cost(grid.node(b));
}

double Length(Cell span) { return std::hypot(span.x, span.y); }

class Smoother {
 public:
  Smoother(const GridView& view, double radius)
      : view_(view), reach_(view.barred_within() + std::max(radius - kTouch, kTouch)) {}

  // All of `cells` but the first are of one terrain.
  void Straighten(std::span<const Cell> cells, SmoothWalk& walk) const {
    std::vector<Cell> kept{cells.front()};
    for (size_t anchor = 0; anchor + 1 < cells.size();) {
      anchor += FarthestInSight(cells.subspan(anchor));
      while (kept.size() > 1 && InSight(kept[kept.size() - 2], cells[anchor])) kept.pop_back();
      kept.push_back(cells[anchor]);
    }
    const double before = TotalLength(cells);
    if (const double saved = before - TotalLength(kept); saved > before * kCostTolerance) {
      walk.saving += saved * view_.EntryCost(view_.graph().node(cells.back()));
    }
    walk.cells.insert(walk.cells.end(), kept.begin() + 1, kept.end());
  }

  bool InSight(Cell from, Cell to) const {
    const Grid& grid = view_.graph();
    const auto clear = [&](int y, int first, int last) {
      return y >= 0 && y < grid.height() && first >= 0 && last < grid.width() &&
             view_.usable().AllSet(first, last, y);
    };
    const auto one_terrain = [&](int y, int first, int last) {
      for (Cell cell{first, y}; cell.x <= last; ++cell.x) {
        if (cell != from && !SameTerrain(grid, cell, to)) return false;
      }
      return true;
    };
    return AllSpans(from, to, reach_, clear) &&
           (grid.plain() || AllSpans(from, to, 0.5 - kTouch, one_terrain));
  }

 private:
  static double TotalLength(std::span<const Cell> cells) {
    double length = 0;
    for (size_t i = 1; i < cells.size(); ++i) length += Length(cells[i] - cells[i - 1]);
    return length;
  }

  // Gallops and then bisects. Sight may come and go along a path, so this is not always the very
  // farthest, but it is always a cell that was checked or lies on the first run.
  size_t FarthestInSight(std::span<const Cell> cells) const {
    size_t seen = 1;
    while (seen + 1 < cells.size() && cells[seen + 1] - cells[seen] == cells[1] - cells[0]) ++seen;
    size_t hidden = cells.size();
    for (size_t stride = 1; seen + 1 < hidden; stride *= 2) {
      const size_t probe =
          hidden == cells.size() ? std::min(seen + stride, hidden - 1) : (seen + hidden) / 2;
      (InSight(cells[0], cells[probe]) ? seen : hidden) = probe;
    }
    return seen;
  }

  const GridView& view_;
  double reach_;
};

}  // namespace

SmoothWalk Smooth(const GridView& view, std::span<const Step> walk, double radius) {
  const Grid& grid = view.graph();
  const Smoother smoother(view, radius / grid.settings().cell_size);
  SmoothWalk smooth;
  std::vector<Cell> stretch{grid.cell(walk.front().node)};
  for (const Step& step : walk) {
    const Cell end = grid.cell(step.node);
    while (stretch.back() != end) {
      const Cell next = stretch.back() + Heading(end - stretch.back());
      if (stretch.size() > 1 && !SameTerrain(grid, stretch.back(), next)) {
        smoother.Straighten(stretch, smooth);
        stretch.erase(stretch.begin(), stretch.end() - 1);
      }
      stretch.push_back(next);
    }
  }
  smoother.Straighten(stretch, smooth);
  return smooth;
}

double SegmentCost(const GridView& view, Cell from, Cell to, double radius) {
  const Grid& grid = view.graph();
  if (!Smoother(view, radius / grid.settings().cell_size).InSight(from, to)) return kInfinity;
  return Length(to - from) * view.EntryCost(grid.node(to));
}

}  // namespace waypost
