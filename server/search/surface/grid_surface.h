#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "server/graph/grid/grid_view.h"
#include "server/search/surface/surface_place.h"

namespace waypost {

// The squares of a grid's open cells as a surface; see surface.h. Its view must outlive it.
class GridSurface {
 public:
  explicit GridSurface(const GridView& view) : view_(view), grid_(view.graph()) {}

  const GridView& view() const { return view_; }
  static UpAxis up_axis() { return UpAxis::kZ; }
  static uint64_t id(NodeId node) { return node; }
  // A body keeps off the walls, but must fit through the single cells that its path takes.
  double Clearance(double radius) const { return std::min(radius, 0.45 * size_); }
  double NodeLength() const { return size_; }
  Flat Centre(NodeId node) const { return ToSpot(grid_.position(node), UpAxis::kZ).at; }
  // A walk may start anywhere in a cell.
  static bool Holds(NodeId /*node*/, Flat /*at*/) { return true; }
  Spot Clamp(NodeId node, Flat at) const {
    // No rounding then moves it into the next cell.
    const double half = size_ * (0.5 - 1e-6);
    const Flat centre = Centre(node);
    return {{std::clamp(at.x, centre.x - half, centre.x + half),
             std::clamp(at.y, centre.y - half, centre.y + half)},
            origin_.height};
  }

  // A cell is found as quickly without its id.
  std::optional<SurfacePlace> On(uint64_t /*id*/, const Spot& spot, double /*range*/) const {
    const Cell cell = CellAt(spot.at);
    if (!view_.IsOpen(cell)) return std::nullopt;
    return SurfacePlace{grid_.node(cell), {spot.at, origin_.height}};
  }

  std::optional<SurfacePlace> RoughlyOn(uint64_t id, const Spot& spot, double range) const {
    return On(id, spot, range);
  }

  template <typename Visit>
  void ForEachFloor(Flat at, Visit visit) const {
    if (const auto place = On(0, {at}, 0)) visit(*place);
  }

  // A closed cell hides those behind it in its row, so each row has two walls at most.
  template <typename Visit>
  bool ForEachWall(NodeId node, Flat at, const double& range, Visit visit) const {
    const Cell own = grid_.cell(node);
    const auto offer = [&](Cell closed) {
      const Flat centre = ToSpot(grid_.position(closed), UpAxis::kZ).at;
      const Flat nearest{std::clamp(at.x, centre.x - size_ / 2, centre.x + size_ / 2),
                         std::clamp(at.y, centre.y - size_ / 2, centre.y + size_ / 2)};
      const Cell out = Heading(closed - own);
      if (Squared(nearest - at) > range * range) return;
      visit(NearWall{nearest, kNoNode, LeftOf({out.x * size_, out.y * size_})});
    };
    std::pair<int, int> own_row;
    std::array<bool, 2> goes_on{true, true};
    for (int rows = 0; (goes_on[0] || goes_on[1]) && (rows - 1) * size_ <= range; ++rows) {
      if (static_cast<size_t>(rows) > kMostFlooded) return false;
      for (size_t side = rows == 0 ? 1 : 0; side < 2; ++side) {
        const int y = side == 0 ? own.y - rows : own.y + rows;
        if (!goes_on[side]) continue;
        goes_on[side] = view_.IsOpen({own.x, y});
        if (!goes_on[side]) {
          offer({own.x, y});
          continue;
        }
        // A cell that is no nearer than that of its own row is hidden by that.
        const int left = view_.open().Previous(own.x, y, false);
        const int right = view_.open().Next(own.x, y, false);
        if (rows == 0) own_row = {left, right};
        if (rows == 0 || left > own_row.first) offer({left, y});
        if (rows == 0 || right < own_row.second) offer({right, y});
      }
    }
    return true;
  }

  NodeId Walk(NodeId node, Flat from, const Spot& to) const;

 private:
  // A place outside the grid gets a cell of its border, which is closed.
  Cell CellAt(Flat at) const {
    const auto index = [this](double offset, int count) {
      return static_cast<int>(std::clamp<double>(std::floor(offset / size_ + 0.5), -1, count));
    };
    return {index(at.x - origin_.at.x, grid_.width()), index(at.y - origin_.at.y, grid_.height())};
  }

  const GridView& view_;
  const Grid& grid_;
  const double size_ = grid_.settings().cell_size;
  const Spot origin_ = ToSpot(grid_.settings().origin, UpAxis::kZ);
};

}  // namespace waypost
