#pragma once

#include "server/graph/grid/grid_view.h"
#include "server/search/surface/ray.h"

namespace waypost {

// Moves an agent's disc or square along a line across a grid, until it touches a cell that it may
// not overlap, or its centre one that it cannot stand on. All is in cells, and it starts clear.
class GridSweep {
 public:
  // How far inside its cell a stopped walk is left, so that no rounding moves it into the wall.
  static constexpr double kInset = 1e-6;
  static int CellAt(double coordinate) { return static_cast<int>(std::floor(coordinate + 0.5)); }
  static Flat InCells(const Grid& grid, Flat at) {
    const GridSettings& settings = grid.settings();
    return {(at.x - settings.origin.x) / settings.cell_size,
            (at.y - settings.origin.y) / settings.cell_size};
  }

  // `radius` is the agent's own, in the graph's units. One view serves all that fit in a cell.
  GridSweep(const GridView& view, double radius, Flat from, Flat to)
      : view_(view), radius_(radius / view.graph().settings().cell_size), ray_(from, to) {}

  // Goes a few cells on. Gives false once it has ended.
  bool Stride();

  const Ray& ray() const { return ray_; }
  bool blocked() const { return contact_ <= ray_.length; }
  double distance() const { return std::min(contact_, ray_.length); }
  Flat normal() const { return normal_; }

 private:
  void Sweep(const BitGrid& cells, Flat from, Flat to, double radius);
  void Collide(Flat centre, double radius);
  void Touch(double distance, Flat normal);

  const GridView& view_;
  double radius_;
  double half_ = view_.barred_within();
  Ray ray_;
  double walked_ = 0;
  double contact_ = kInfinity;
  Flat normal_;
};

}  // namespace waypost
