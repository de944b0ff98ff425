#include <algorithm>

#include "server/search/spatial/ray.h"
#include "server/search/surface/grid_sweep.h"

namespace waypost {
namespace {

class GridRay final : public Probe {
 public:
  GridRay(const GridView& view, Point from, Flat to, double radius, const Allowance& allowance)
      : Probe(allowance),
        grid_(view.graph()),
        to_(to),
        sweep_(view, radius, {from.x, from.y}, GridSweep::InCells(grid_, to)) {}

  SearchStatus Continue(Clock::time_point pause_at) override {
    const SearchStatus status = RepeatCounted(pause_at, [this] { return sweep_.Stride(); });
    if (status == SearchStatus::kFound) Finish();
    return status;
  }

 private:
  void Finish() {
    const GridSettings& settings = grid_.settings();
    const Flat end = sweep_.ray().At(sweep_.distance());
    const Cell cell{GridSweep::CellAt(end.x), GridSweep::CellAt(end.y)};
    finding().end = {grid_.node(cell), {to_.x, to_.y, settings.origin.z}};
    if (!sweep_.blocked()) return;
    const auto from_centre = [&](double offset) {
      return std::clamp(offset, GridSweep::kInset - 0.5, 0.5 - GridSweep::kInset) *
             settings.cell_size;
    };
    finding().end.position.x = grid_.position(cell).x + from_centre(end.x - cell.x);
    finding().end.position.y = grid_.position(cell).y + from_centre(end.y - cell.y);
    finding().blocked = true;
    finding().normal = {sweep_.normal().x, sweep_.normal().y, 0};
  }

  const Grid& grid_;
  Flat to_;  // In the caller's units.
  GridSweep sweep_;
};

}  // namespace

std::unique_ptr<Probe> MakeRay(const GridView& view, const RayProblem& ray,
                               const Allowance& allowance) {
  return std::make_unique<GridRay>(view, view.coordinates(ray.from.node), ray.to.at, ray.radius,
                                   allowance);
}

}  // namespace waypost
