#include "server/search/surface/grid_sweep.h"
#include "server/search/surface/slide.h"

namespace waypost {
namespace {

// Works in cells.
class GridSlider {
 public:
  GridSlider(const GridView& view, double radius, Flat at)
      : view_(view), radius_(radius), at_(at) {}

  Flat at() const { return at_; }
  Flat normal() const { return normal_; }
  bool too_long() const { return strides_ > kMostFlooded; }

  // Gives whether it got there.
  bool Go(Flat to) {
    GridSweep sweep(view_, radius_, at_, to);
    while (sweep.Stride()) {
      if (++strides_ > kMostFlooded) return false;
    }
    if (!sweep.blocked()) {
      at_ = to;
      return true;
    }
    // A sweep would pass through a wall that it touches at its start.
    at_ = sweep.ray().At(std::max(sweep.distance() - GridSweep::kInset, 0.0));
    normal_ = sweep.normal();
    return false;
  }

 private:
  const GridView& view_;
  double radius_;
  Flat at_;
  Flat normal_;
  size_t strides_ = 0;
};

}  // namespace

std::optional<SlideEnd> Slide(const GridSurface& surface, const SurfacePlace& from, Flat to,
                              double radius) {
  // Each round follows one wall, or a little of a corner.
  constexpr int kMostRounds = 8;
  const GridView& view = surface.view();
  const Grid& grid = view.graph();
  const Point centre = view.coordinates(from.node);
  GridSlider slider(view, radius, {centre.x, centre.y});
  // The agent fits at the centre of its cell, but perhaps not where it says that it is.
  slider.Go(GridSweep::InCells(grid, from.spot.at));
  const Flat target = GridSweep::InCells(grid, to);
  bool arrived = slider.Go(target);
  for (int round = 0; !arrived && round < kMostRounds; ++round) {
    const Flat before = slider.at();
    const Flat along = LeftOf(slider.normal());
    slider.Go(before + along * Dot(target - before, along));
    arrived = slider.Go(target);
    if (Distance(slider.at(), before) < 10 * GridSweep::kInset) break;
  }
  if (slider.too_long()) return std::nullopt;
  const Cell cell{GridSweep::CellAt(slider.at().x), GridSweep::CellAt(slider.at().y)};
  const Spot origin = ToSpot(grid.settings().origin, UpAxis::kZ);
  const Flat end = arrived ? to : origin.at + slider.at() * grid.settings().cell_size;
  return SlideEnd{
      {grid.node(cell), {end, origin.height}}, !arrived, arrived ? Flat() : slider.normal()};
}

}  // namespace waypost
