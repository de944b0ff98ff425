#include "server/graph/navmesh/cutting/footprint.h"

#include <algorithm>
#include <numbers>
#include <numeric>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "server/graph/navmesh/cutting/convex_partition.h"

namespace waypost {
namespace {

bool SegmentsMeet(Flat a, Flat b, Flat c, Flat d) {
  const auto straddles = [](double first, double second) {
    return std::min(first, second) <= 0 && std::max(first, second) >= 0;
  };
  FlatBox first;
  FlatBox second;
  for (const Flat end : {a, b}) first.Add(end);
  for (const Flat end : {c, d}) second.Add(end);
  return first.Meets(second) && straddles(Turn(a, b, c), Turn(a, b, d)) &&
         straddles(Turn(c, d, a), Turn(c, d, b));
}

absl::Status CheckSimple(const std::vector<Flat>& outline) {
  const size_t count = outline.size();
  const auto at = [&](size_t i) { return outline[i % count]; };
  for (size_t i = 0; i < count; ++i) {
    for (size_t k = i + 2; k < count - (i == 0 ? 1 : 0); ++k) {
      if (!SegmentsMeet(at(i), at(i + 1), at(k), at(k + 1))) continue;
      return absl::InvalidArgumentError(
          absl::StrCat("polygon.corners make an outline that crosses itself, at sides ", i, " and ",
                       k, "; list them in order round it"));
    }
  }
  return absl::OkStatus();
}

}  // namespace

ConvexArea AreaOfBox(const FlatBox& box) {
  return {{{{1, 0}, box.max.x}, {{-1, 0}, -box.min.x}, {{0, 1}, box.max.y}, {{0, -1}, -box.min.y}},
          box};
}

ConvexArea AreaRoundCircle(Flat centre, double radius) {
  constexpr int kSidesInQuarter = 6;
  ConvexArea area{{}, FlatBox{centre, centre}.Grown(radius)};
  for (int i = 0; i < kSidesInQuarter; ++i) {
    const double angle = i * (std::numbers::pi / 2 / kSidesInQuarter);
    Flat normal{std::cos(angle), std::sin(angle)};
    for (int quarter = 0; quarter < 4; ++quarter, normal = LeftOf(normal)) {
      area.sides.push_back(HalfPlane::Through(centre, normal, radius));
    }
  }
  return area;
}

absl::StatusOr<std::vector<ConvexArea>> AreasOfOutline(std::vector<Flat> outline, double& width) {
  outline.erase(std::ranges::unique(outline).begin(), outline.end());
  if (outline.size() > 1 && outline.front() == outline.back()) outline.pop_back();
  const auto count = static_cast<uint32_t>(outline.size());
  double area = 0;
  double length = 0;
  bool bends = false;
  for (uint32_t i = 1; i < count; ++i) {
    area += Turn(outline[0], outline[i - 1], outline[i]);
    length += Distance(outline[i - 1], outline[i]);
    bends = bends || Turn(outline[0], outline[1], outline[i]) != 0;
  }
  if (!bends) {
    return absl::InvalidArgumentError(
        "polygon.corners are in one line as seen from above; check which axis is up");
  }
  if (absl::Status simple = CheckSimple(outline); !simple.ok()) return simple;
  if (area < 0) std::ranges::reverse(outline);
  width = std::abs(area) / (2 * length);

  HalfEdges edges;
  for (uint32_t i = 0; i < count; ++i)
    edges.Add({outline[i], (i + 1) % count, (i + count - 1) % count});
  std::vector<uint32_t> region(count);
  std::iota(region.begin(), region.end(), 0);
  if (!ConvexPartition().Divide(edges, region, 0)) {
    return absl::InvalidArgumentError(
        "polygon.corners make an outline that all but crosses itself");
  }
  std::vector<ConvexArea> areas;
  std::vector<bool> done(edges.size());
  for (const uint32_t first : region) {
    if (done[first]) continue;
    ConvexArea& part = areas.emplace_back();
    edges.ForEachRound(first, [&](uint32_t edge) {
      done[edge] = true;
      const Flat start = edges[edge].start;
      part.sides.push_back(HalfPlane::Through(start, LeftOf(Unit(start - edges.end(edge)))));
      part.bounds.Add(start);
    });
  }
  return areas;
}

// Andrew's monotone chain.
void ConfineToHull(std::vector<Flat> places, double margin, ConvexArea& area) {
  FlatBox bounds;
  for (const Flat place : places) bounds.Add(place);
  const ConvexArea box = AreaOfBox(bounds.Grown(margin));
  area.sides.insert(area.sides.end(), box.sides.begin(), box.sides.end());
  std::ranges::sort(places, {}, [](Flat at) { return std::pair(at.x, at.y); });
  for (int half = 0; half < 2; ++half) {
    std::vector<Flat> chain;
    for (const Flat place : places) {
      while (chain.size() > 1 && Turn(chain[chain.size() - 2], chain.back(), place) <= 0) {
        chain.pop_back();
      }
      chain.push_back(place);
    }
    for (size_t i = 1; i < chain.size(); ++i) {
      // Rounding could turn a side this short any way.
      if (Distance(chain[i - 1], chain[i]) <= margin) continue;
      area.sides.push_back(
          HalfPlane::Through(chain[i], LeftOf(Unit(chain[i - 1] - chain[i])), margin));
    }
    std::ranges::reverse(places);
  }
}

}  // namespace waypost
