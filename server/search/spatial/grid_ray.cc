#include <algorithm>
#include <cmath>

#include "server/graph/grid/clearance.h"
#include "server/search/spatial/ray.h"

namespace waypost {
namespace {

// In cells: what counts as touching, and how far inside its cell a stopped walk is left, so that
// no rounding moves it into the wall.
constexpr double kTouch = 1e-9;
constexpr double kInset = 1e-6;
constexpr double kLeastStride = 4;

Flat CentreOf(Cell cell) { return {static_cast<double>(cell.x), static_cast<double>(cell.y)}; }
int CellAt(double coordinate) { return static_cast<int>(std::floor(coordinate + 0.5)); }

// Works in cells.
class GridRay final : public Probe {
 public:
  GridRay(const GridView& view, NodeId from, Flat to, double radius, const Allowance& allowance)
      : Probe(allowance),
        view_(view),
        to_(to),
        ray_(CentreOf(view.graph().cell(from)),
             {(to.x - settings().origin.x) / settings().cell_size,
              (to.y - settings().origin.y) / settings().cell_size}),
        radius_(radius / settings().cell_size) {}

  SearchStatus Continue(Clock::time_point pause_at) override {
    const SearchStatus status = RepeatCounted(pause_at, [this] { return Stride(); });
    if (status == SearchStatus::kFound) Finish();
    return status;
  }

 private:
  const GridSettings& settings() const { return view_.graph().settings(); }

  bool Stride() {
    const Flat from = ray_.At(walked_);
    walked_ = std::min(walked_ + std::max(kLeastStride, radius_), ray_.length);
    const Flat to = ray_.At(walked_);
    Sweep(view_.usable(), from, to, std::max(radius_ - kTouch, kTouch));
    if (!FitsInCell(radius_)) Sweep(view_.open(), from, to, kTouch);
    return walked_ < std::min(contact_, ray_.length);
  }

  // Tries each cell near a stride that is clear in `cells`, or outside the grid.
  void Sweep(const BitGrid& cells, Flat from, Flat to, double radius) {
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
        if (!inside(x) || !cells.Get(x, y)) Collide(CentreOf({x, y}), radius);
      }
    }
  }

  // A disc meets a square where its centre meets the square grown by the radius: on one of the two
  // faces that look at it, or on a round corner.
  void Collide(Flat centre, double radius) {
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

  void Touch(double distance, Flat normal) {
    if (distance < 0 || distance >= contact_) return;
    contact_ = distance;
    normal_ = normal;
  }

  void Finish() {
    const Grid& grid = view_.graph();
    const Flat end = ray_.At(std::min(contact_, ray_.length));
    const Cell cell{CellAt(end.x), CellAt(end.y)};
    finding().end = {grid.node(cell), {to_.x, to_.y, settings().origin.z}};
    if (contact_ > ray_.length) return;
    const auto from_centre = [&](double offset) {
      return std::clamp(offset, kInset - 0.5, 0.5 - kInset) * settings().cell_size;
    };
    finding().end.position.x = grid.position(cell).x + from_centre(end.x - cell.x);
    finding().end.position.y = grid.position(cell).y + from_centre(end.y - cell.y);
    finding().blocked = true;
    finding().normal = {normal_.x, normal_.y, 0};
  }

  const GridView& view_;
  double half_ = view_.barred_within();
  Flat to_;  // In the caller's units.
  Ray ray_;
  double radius_;
  double walked_ = 0;
  double contact_ = kInfinity;
  Flat normal_;
};

}  // namespace

std::unique_ptr<Probe> MakeRay(const GridView& view, const RayProblem& ray,
                               const Allowance& allowance) {
  return std::make_unique<GridRay>(view, ray.from.node, ray.to.at, ray.radius, allowance);
}

}  // namespace waypost
