#include "server/search/surface/grid_sweep.h"

#include <algorithm>
#include <cmath>

#include "server/graph/grid/clearance.h"

namespace waypost {

bool GridSweep::Stride() {
  constexpr double kTouch = 1e-9;
  constexpr double kLeastStride = 4;
  const Flat from = ray_.At(walked_);
  walked_ = std::min(walked_ + std::max(kLeastStride, radius_), ray_.length);
  const Flat to = ray_.At(walked_);
  Sweep(view_.usable(), from, to, std::max(radius_ - kTouch, kTouch));
  if (!FitsInCell(radius_)) Sweep(view_.open(), from, to, kTouch);
  return walked_ < distance();
}

// Tries each cell near a stride that is clear in `cells`, or outside the grid.
void GridSweep::Sweep(const BitGrid& cells, Flat from, Flat to, double radius) {
  const double margin = radius + kInset + (half_ - 0.5);
  const int first = CellAt(std::min(from.x, to.x) - margin);
  const int last = CellAt(std::max(from.x, to.x) + margin);
  const int last_row = CellAt(std::max(from.y, to.y) + margin);
  for (int y = CellAt(std::min(from.y, to.y) - margin); y <= last_row; ++y) {
    const auto inside = [&](int x) {
      return x >= 0 && x < cells.width() && y >= 0 && y < cells.height();
    };
    if (inside(first) && inside(last) && cells.AllSet(first, last, y)) continue;
    for (int x = first; x <= last; ++x) {
      if (!inside(x) || !cells.Get(x, y))
        Collide({static_cast<double>(x), static_cast<double>(y)}, radius);
    }
  }
}

// A disc meets a square where its centre meets the square grown by the radius: on one of the two
// faces that look at it, or on a round corner.
void GridSweep::Collide(Flat centre, double radius) {
  const Flat heading = ray_.heading;
  for (const Flat normal :
       {Flat{-std::copysign(1.0, heading.x), 0}, Flat{0, -std::copysign(1.0, heading.y)}}) {
    const double approach = Dot(heading, normal);
    if (approach == 0) continue;
    const Flat offset = centre - ray_.start;
    const double distance = (Dot(offset, normal) + half_ + radius) / approach;
    if (std::abs(Cross(normal, heading * distance - offset)) <= half_) Touch(distance, normal);
  }
  for (const Flat corner :
       {Flat{-half_, -half_}, Flat{-half_, half_}, Flat{half_, -half_}, Flat{half_, half_}}) {
    const double aside = ray_.Aside(centre + corner);
    if (std::abs(aside) >= radius) continue;
    const double early = std::sqrt(radius * radius - aside * aside);
    Touch(ray_.Ahead(centre + corner) - early,
          (heading * early + Flat{-heading.y, heading.x} * aside) * (-1 / radius));
  }
}

void GridSweep::Touch(double distance, Flat normal) {
  if (distance < 0 || distance >= contact_) return;
  contact_ = distance;
  normal_ = normal;
}

}  // namespace waypost
