#include "client/cli/picture/geometry.h"

#include <cmath>
#include <utility>

namespace waypost::cli {
namespace {

// One side of a region.
struct Border {
  double Spot::*axis;
  double limit;
  double inward;

  bool Keeps(Spot at) const { return (at.*axis - limit) * inward >= 0; }
  Spot Crossing(Spot from, Spot to) const {
    const double share = (limit - from.*axis) / (to.*axis - from.*axis);
    Spot at = {std::lerp(from.x, to.x, share), std::lerp(from.y, to.y, share)};
    at.*axis = limit;
    return at;
  }
};

std::array<Border, 4> BordersOf(const Region& region) {
  return {{{&Spot::x, region.x.low, 1},
           {&Spot::x, region.x.high, -1},
           {&Spot::y, region.y.low, 1},
           {&Spot::y, region.y.high, -1}}};
}

}  // namespace

GroundPlane::GroundPlane(const v1::Graph& graph) {
  Span y;
  Span z;
  for (const v1::Node& node : graph.waypoints().nodes()) {
    y.Cover(node.position().y());
    z.Cover(node.position().z());
  }
  y_is_up_ = graph.navmesh().up_axis() == v1::UP_AXIS_Y || y.length() < z.length();
}

Region GroundPlane::RegionOf(const v1::Box& box) const {
  Region region;
  region.Cover(Flatten(box.min()));
  region.Cover(Flatten(box.max()));
  return region;
}

std::vector<Spot> GroundPlane::OutlineOf(const v1::NavmeshPolygon& polygon) const {
  std::vector<Spot> outline;
  for (const v1::Point& corner : polygon.corners()) outline.push_back(Flatten(corner));
  return outline;
}

Span GroundPlane::HeightsOf(const v1::NavmeshPolygon& polygon) const {
  Span heights;
  for (const v1::Point& corner : polygon.corners()) heights.Cover(Height(corner));
  return heights;
}

bool GroundPlane::Reaches(const v1::NavmeshPolygon& polygon, const v1::Box& box) const {
  if (!HeightsOf(polygon).Meets({Height(box.min()), Height(box.max())})) return false;
  const std::vector<Spot> outline = OutlineOf(polygon);
  const Region region = RegionOf(box);
  return BoundsOf(outline).Meets(region) && !ClipOutline(outline, region).empty();
}

// Sutherland and Hodgman's algorithm.
std::vector<Spot> ClipOutline(std::vector<Spot> outline, const Region& region) {
  for (const Border& border : BordersOf(region)) {
    if (std::ranges::all_of(outline, [&](Spot at) { return border.Keeps(at); })) continue;
    std::vector<Spot> kept;
    Spot last = outline.back();
    for (const Spot at : outline) {
      if (border.Keeps(at) != border.Keeps(last)) kept.push_back(border.Crossing(last, at));
      if (border.Keeps(at)) kept.push_back(at);
      last = at;
    }
    outline = std::move(kept);
  }
  return outline;
}

std::optional<std::array<Spot, 2>> ClipLine(Spot from, Spot to, const Region& region) {
  for (const Border& border : BordersOf(region)) {
    if (!border.Keeps(from) && !border.Keeps(to)) return std::nullopt;
    if (!border.Keeps(from)) from = border.Crossing(to, from);
    if (!border.Keeps(to)) to = border.Crossing(from, to);
  }
  return std::array{from, to};
}

std::vector<double> RoundNumbers(Span span, double most) {
  const double least_step = span.length() / std::max(most, 1.0);
  if (!(least_step > 0)) return {};
  const double decade = std::pow(10, std::floor(std::log10(least_step)));
  double step = 10 * decade;
  for (const double times : {5, 2, 1}) {
    if (times * decade >= least_step) step = times * decade;
  }
  std::vector<double> numbers;
  const double first = std::ceil(span.low / step);
  for (int i = 0; i <= most + 1 && (first + i) * step <= span.high; ++i) {
    numbers.push_back((first + i) * step);
  }
  return numbers;
}

}  // namespace waypost::cli
