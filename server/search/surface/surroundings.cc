#include "server/search/surface/surroundings.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "absl/container/flat_hash_set.h"

namespace waypost {
namespace {

// Adds the places of one ring that are clear of those before, starting toward `facing`.
template <typename Surface>
void AddRing(const Surface& surface, const SurfacePlace& target, double radius, double spacing,
             Flat facing, size_t wanted, double& steps_left, std::vector<SurfacePlace>& places) {
  // Finer steps than the spacing find a corridor that is narrower than that.
  constexpr int kTriesPerPlace = 4;
  constexpr double kMostPlaces = 256;
  const double sine = std::min(spacing / (2 * radius), 1.0);
  const double fit =
      radius < spacing / 2 ? 1 : std::floor(std::numbers::pi / std::asin(sine) + 1e-9);
  const int tries = kTriesPerPlace * static_cast<int>(std::min(fit, kMostPlaces));
  const size_t first = places.size();
  for (int i = 0; i < tries && places.size() - first < std::max<size_t>(wanted, 64); ++i) {
    // To the left and right in turn, so that the near side is filled first.
    const int steps = i % 2 == 0 ? i / 2 : -(i + 1) / 2;
    const double angle = 2 * std::numbers::pi * steps / tries;
    const Flat at =
        target.spot.at + (facing * std::cos(angle) + LeftOf(facing) * std::sin(angle)) * radius;
    const auto crowds = [&](const SurfacePlace& other) {
      return Distance(other.spot.at, at) < spacing * (1 - 1e-9);
    };
    if (std::any_of(places.begin() + static_cast<ptrdiff_t>(first), places.end(), crowds)) continue;
    steps_left -= 1 + radius / surface.NodeLength();
    if (steps_left < 0) return;
    const NodeId node = surface.Walk(target.node, target.spot.at, {at, target.spot.height});
    if (node == kNoNode) continue;
    const SurfacePlace place{node, surface.Clamp(node, at)};
    // A pursuer that fills its place could not be steered any nearer a wall.
    const double clearance = surface.Clearance(spacing / 2);
    if (clearance == 0 || !FindNearestWall(surface, place, clearance).value_or(WallFinding()).wall)
      places.push_back(place);
  }
}

// Swaps places between pairs for as long as that lowers the sum of the squared distances.
void Untangle(std::span<const Flat> pursuers, std::vector<SurfacePlace>& places) {
  constexpr int kMostPasses = 8;
  const auto cost = [&](size_t pursuer, size_t place) {
    return Squared(pursuers[pursuer] - places[place].spot.at);
  };
  bool swapped = true;
  for (int pass = 0; pass < kMostPasses && std::exchange(swapped, false); ++pass) {
    for (size_t a = 0; a < places.size(); ++a) {
      for (size_t b = 0; b < a && places[a].node != kNoNode; ++b) {
        if (places[b].node == kNoNode || cost(a, b) + cost(b, a) >= cost(a, a) + cost(b, b))
          continue;
        std::swap(places[a], places[b]);
        swapped = true;
      }
    }
  }
}

template <typename Surface>
std::vector<SurfacePlace> PlacesRound(const Surface& surface, const SurfacePlace& target,
                                      std::span<const Flat> pursuers, double distance,
                                      double spacing) {
  constexpr int kMostRings = 32;
  const Flat centre = target.spot.at;
  std::vector<size_t> order(pursuers.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](size_t i) { return Squared(pursuers[i] - centre); });
  const Flat toward = Unit(pursuers[order.front()] - centre);
  std::vector<SurfacePlace> places(pursuers.size());
  // It cannot pause, so rings that take longer than a few slices count as having no room.
  double steps_left = 200'000;
  auto next = order.begin();
  for (int ring = 0; ring < kMostRings && next != order.end(); ++ring) {
    std::vector<SurfacePlace> free;
    AddRing(surface, target, distance + ring * spacing, spacing,
            toward == Flat() ? Flat{1, 0} : toward, static_cast<size_t>(order.end() - next),
            steps_left, free);
    for (; next != order.end() && !free.empty(); ++next) {
      const auto nearest = std::ranges::min_element(free, {}, [&](const SurfacePlace& place) {
        return Squared(place.spot.at - pursuers[*next]);
      });
      places[*next] = *nearest;
      free.erase(nearest);
    }
  }
  Untangle(pursuers, places);
  return places;
}

}  // namespace

std::vector<SurfacePlace> FindFloors(const View& view, Flat at) {
  std::vector<SurfacePlace> floors;
  VisitSurface<void>(view, [&](const auto& surface) {
    surface.ForEachFloor(at, [&](const SurfacePlace& place) { floors.push_back(place); });
  });
  std::ranges::sort(floors, {}, [](const SurfacePlace& place) {
    return std::pair(place.spot.height, place.node);
  });
  // Polygons that share a side were floats once, and may differ there by their rounding.
  const auto same = [](const SurfacePlace& low, const SurfacePlace& high) {
    return high.spot.height - low.spot.height <= 1e-5 * (1 + std::abs(low.spot.height));
  };
  floors.erase(std::ranges::unique(floors, same).begin(), floors.end());
  return floors;
}

std::optional<Neighbourhood> FindNeighbourhood(const MeshSurface& surface, const SurfacePlace& from,
                                               double radius) {
  const PatchedMesh& mesh = surface.view().mesh();
  Neighbourhood found;
  absl::flat_hash_set<uint64_t> listed;
  const auto key_of = [&](SideId side) {
    const double distance = Distance(surface.NearestOnSide(side, from.spot.at), from.spot.at);
    return distance > radius ? kInfinity : distance;
  };
  const auto meet = [&](SideId side) {
    const auto spot = [&](Flat at) { return Spot{at, mesh.HeightBeside(side, at)}; };
    found.walls.emplace_back(spot(mesh.start(side)), spot(mesh.end(side)));
  };
  const auto enter = [&](PolygonId polygon, double /*distance*/) {
    if (listed.insert(surface.id(polygon)).second) found.nodes.push_back(surface.id(polygon));
    return true;
  };
  if (!surface.Flood(from.node, key_of, meet, enter)) return std::nullopt;
  return found;
}

std::vector<SurfacePlace> FindPlacesRound(const View& view, const SurfacePlace& target,
                                          std::span<const Flat> pursuers, double distance,
                                          double spacing) {
  return VisitSurface<std::vector<SurfacePlace>>(view, [&](const auto& surface) {
    return PlacesRound(surface, target, pursuers, distance, spacing);
  });
}

}  // namespace waypost
