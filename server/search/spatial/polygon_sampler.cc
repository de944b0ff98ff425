#include "server/search/spatial/polygon_sampler.h"

#include <algorithm>
#include <cmath>

namespace waypost {
namespace {

using Outline = absl::InlinedVector<Flat, 16>;

// The part of a convex outline that is at most `limit` along `axis`.
Outline CutOff(const Outline& outline, Flat axis, double limit) {
  Outline kept;
  for (size_t i = 0; i < outline.size(); ++i) {
    const Flat from = outline[i];
    const Flat to = outline[(i + 1) % outline.size()];
    const double a = Dot(from, axis) - limit;
    const double b = Dot(to, axis) - limit;
    if (a <= 0) kept.push_back(from);
    if ((a <= 0) != (b <= 0)) kept.push_back(from + (to - from) * (a / (a - b)));
  }
  return kept;
}

// Twice the area of the triangle of an outline's fan that ends at corner `last`.
double FanArea(const Outline& outline, size_t last) {
  return std::max(Turn(outline[0], outline[last - 1], outline[last]), 0.0);
}

}  // namespace

Outline PolygonSampler::InRectangle(PolygonId polygon) const {
  Outline outline;
  for (const SideId id : mesh_.outline(polygon)) outline.push_back(mesh_.start(id) - centre_);
  for (const Flat axis : {Flat{1, 0}, Flat{0, 1}, Flat{-1, 0}, Flat{0, -1}}) {
    outline = CutOff(outline, axis, std::abs(Dot(axis, half_size_)));
  }
  return outline;
}

void PolygonSampler::Add(PolygonId polygon) {
  const Outline outline = InRectangle(polygon);
  double area = 0;
  for (size_t last = 2; last < outline.size(); ++last) area += FanArea(outline, last);
  if (area > 0) parts_.push_back({polygon, area + (empty() ? 0 : parts_.back().area_so_far)});
}

MeshPlace PolygonSampler::Draw(RandomNumbers& random) const {
  double area = random.NextShare() * parts_.back().area_so_far;
  const auto part = std::ranges::lower_bound(parts_, area, {}, &Part::area_so_far);
  const Outline outline = InRectangle(part->polygon);
  size_t last = outline.size() - 1;
  for (area = part->area_so_far - area; last > 2 && area > FanArea(outline, last); --last) {
    area -= FanArea(outline, last);
  }
  double u = random.NextShare();
  double v = random.NextShare();
  if (u + v > 1) {
    u = 1 - u;
    v = 1 - v;
  }
  return {part->polygon, outline[0] * (1 - u - v) + outline[last - 1] * u + outline[last] * v};
}

}  // namespace waypost
