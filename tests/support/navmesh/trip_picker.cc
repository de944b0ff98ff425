#include "tests/support/navmesh/trip_picker.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "absl/strings/str_format.h"

namespace waypost::testing {
namespace {

// Without `volatile`, GCC 12 optimizes the rounding away at -O3.
double AsFloat(double value) {
  const volatile auto rounded = static_cast<float>(value);
  return rounded;
}

}  // namespace

std::string WorldTrip::Describe() const {
  return absl::StrFormat("--from %.17g,%.17g,%.17g --to %.17g,%.17g,%.17g", start.x, start.y,
                         start.z, goal.x, goal.y, goal.z);
}

TripPicker::TripPicker(const MeshOracle& oracle, uint64_t seed) : oracle_(oracle), dice_(seed) {}

bool TripPicker::IsRoomy(PolygonId polygon) const {
  return oracle_.CanUse(polygon) && oracle_.SignedArea(polygon) > 0.1;
}

Point TripPicker::AnyPlace() {
  while (true) {
    const PolygonId polygon = dice_.Node(oracle_.mesh().polygon_count());
    if (IsRoomy(polygon)) return PlaceIn(polygon);
  }
}

Point TripPicker::PlaceIn(PolygonId polygon) {
  const Mesh& mesh = oracle_.mesh();
  const Mesh::Sides outline = mesh.outline(polygon);
  const SideId id = outline.front() + dice_.Node(static_cast<NodeId>(outline.size()));
  const Spot edge = Between(mesh.start(id), mesh.end(id), dice_.Real(0, 1));
  const Flat exact = Between({mesh.Centre(polygon)}, edge, dice_.Real(0, 0.9)).at;
  const Flat at{AsFloat(exact.x), AsFloat(exact.y)};
  return mesh.ToPoint({at, AsFloat(mesh.Height(polygon, at))});
}

std::optional<WorldTrip> TripPicker::Pick(const TripRange& range) {
  const Mesh& mesh = oracle_.mesh();
  const auto place_near = [&](Flat start) -> std::optional<Point> {
    constexpr Flat kReach{2, 2};
    const double angle = dice_.Real(0, 2 * std::numbers::pi);
    const Flat aim =
        start + Flat{std::cos(angle), std::sin(angle)} * dice_.Real(range.least, range.most);
    std::vector<PolygonId> found;
    mesh.ForEachNear({aim - kReach, -1e9}, {aim + kReach, 1e9}, [&](PolygonId polygon) {
      if (IsRoomy(polygon)) found.push_back(polygon);
    });
    if (found.empty()) return std::nullopt;
    std::ranges::sort(found);
    return PlaceIn(found[dice_.Node(static_cast<NodeId>(found.size()))]);
  };
  for (int tries = 0; tries < 2000; ++tries) {
    const Point start = AnyPlace();
    const Flat from = mesh.ToSpot(start).at;
    const std::optional<Point> goal = range.most == kInfinity ? AnyPlace() : place_near(from);
    if (!goal) continue;
    const double apart = Distance(from, mesh.ToSpot(*goal).at);
    if (apart >= range.least && apart <= range.most) return WorldTrip{start, *goal};
  }
  return std::nullopt;
}

}  // namespace waypost::testing
