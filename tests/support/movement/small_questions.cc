#include "tests/support/movement/small_questions.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "absl/strings/str_format.h"
#include "tests/support/navmesh/mesh_walk.h"

namespace waypost::testing {
namespace {

constexpr double kAgreement = 0.01;

// The usable polygons that are joined to `first` through sides which come within a disc.
std::set<PolygonId> FloodDisc(const MeshOracle& oracle, PolygonId first, Flat centre,
                              double radius) {
  const Mesh& mesh = oracle.mesh();
  std::set<PolygonId> seen{first};
  for (std::vector<PolygonId> open{first}; !open.empty();) {
    const PolygonId polygon = open.back();
    open.pop_back();
    for (SideId side = mesh.first_side(polygon); side < mesh.first_side(polygon + 1); ++side) {
      const PolygonId beyond = mesh.neighbour(side);
      if (beyond == kNoNode || !oracle.CanUse(beyond)) continue;
      if (Distance(NearestOnSegment(mesh.start(side).at, mesh.end(side).at, centre), centre) >
          radius)
        continue;
      if (seen.insert(beyond).second) open.push_back(beyond);
    }
  }
  return seen;
}

// From `to` to the nearest of their sides, or of their walls.
double ToNearestSide(const MeshOracle& oracle, const std::set<PolygonId>& polygons, Flat to,
                     bool only_walls) {
  const Mesh& mesh = oracle.mesh();
  double least = kInfinity;
  for (const PolygonId polygon : polygons) {
    for (SideId side = mesh.first_side(polygon); side < mesh.first_side(polygon + 1); ++side) {
      if (only_walls && mesh.neighbour(side) != kNoNode && oracle.CanUse(mesh.neighbour(side)))
        continue;
      least = std::min(least,
                       Distance(NearestOnSegment(mesh.start(side).at, mesh.end(side).at, to), to));
    }
  }
  return least;
}

// Whether a slide ended as near its target as the ground within the step's disc allows.
bool IsBestSlide(const MeshOracle& oracle, PolygonId first, Flat from, Flat to,
                 const waypost_answer& slide) {
  const auto ground = [&](double share) {
    return FloodDisc(oracle, first, (from + to) * 0.5, share * Distance(from, to));
  };
  // A side that just touches the disc may count or not.
  const std::set<PolygonId> surely = ground(0.499);
  const bool reaches = std::ranges::any_of(
      surely, [&](PolygonId polygon) { return PolygonHolds(oracle.mesh(), polygon, to, 1e-9); });
  const Flat end = ToSpot(FromPlain(slide.place.position), oracle.mesh().up_axis()).at;
  const auto last = static_cast<PolygonId>(slide.place.node);
  return ground(0.502).contains(last) && PolygonHolds(oracle.mesh(), last, end, 1e-6) &&
         Distance(end, to) < (reaches ? 0 : ToNearestSide(oracle, surely, to, false)) + kAgreement;
}

}  // namespace

std::vector<SmallQuestion> PickSmallQuestions(const MeshOracle& oracle, const DetourWindows& detour,
                                              waypost_query* query, size_t count, uint64_t seed) {
  TripPicker picker(oracle, seed);
  Dice dice(seed);
  const UpAxis up = oracle.mesh().up_axis();
  std::vector<SmallQuestion> questions;
  while (questions.size() < count) {
    const Point at = picker.AnyPlace();
    const double angle = dice.Real(0, 2 * std::numbers::pi);
    Spot target = ToSpot(at, up);
    target.at = target.at + Flat{std::cos(angle), std::sin(angle)} * dice.Real(0.1, 3);
    DetourPeer& peer = *detour.For({at, at})->peer;
    const std::optional<DetourPeer::Place> theirs =
        peer.Nearest(detour.InDetourAxes(at), {0.01, 4, 0.01});
    if (!theirs) continue;
    // Where floors lie within a step of each other, the two may choose different ones.
    if (std::abs(theirs->at.y - target.height) > 0.1) continue;
    const waypost_point asked = ToPlain(at);
    waypost_answer ours;
    RequireZero(waypost_nearest(query, &asked, &ours));
    questions.push_back({{asked, ours.place.node},
                         ToPlain(ToPoint(target, up)),
                         &peer,
                         {theirs->polygon, detour.InDetourAxes(at)},
                         detour.InDetourAxes(ToPoint(target, up))});
  }
  return questions;
}

Agreement CompareWithDetour(const MeshOracle& oracle, const DetourWindows& detour,
                            waypost_query* query, const std::vector<SmallQuestion>& questions) {
  const UpAxis up = oracle.mesh().up_axis();
  Agreement agreement;
  for (const SmallQuestion& asked : questions) {
    const Point at = FromPlain(asked.place.position);
    const Flat from = ToSpot(at, up).at;
    const auto first = static_cast<PolygonId>(asked.place.node);
    const auto note = [&](int& count, const char* what, double apart, const auto& is_borne_out) {
      if (apart <= kAgreement) return;
      ++count;
      if (is_borne_out() || ++agreement.unexplained > 10) return;
      absl::StrAppendFormat(&agreement.examples, "%s differs by %g: %s\n", what, apart,
                            WorldTrip{at, FromPlain(asked.target)}.Describe());
    };
    waypost_answer ours;
    RequireZero(waypost_height(query, &asked.place, &ours));
    note(agreement.heights, "a height",
         std::abs(ToSpot(FromPlain(ours.place.position), up).height -
                  asked.peer->Height(asked.detour_place).value_or(kInfinity)),
         [] { return false; });

    RequireZero(waypost_slide(query, &asked.place, &asked.target, &ours));
    const Point theirs = asked.peer->Slide(asked.detour_place, asked.detour_target).at;
    const Point end = detour.InDetourAxes(FromPlain(ours.place.position));
    // Detour gives no height for a place on a wall, where it keeps that of the polygon's corners.
    note(agreement.slides, "a slide",
         ours.blocked != 0 ? std::hypot(end.x - theirs.x, end.z - theirs.z) : Distance(end, theirs),
         [&] {
           return IsBestSlide(oracle, first, from, ToSpot(FromPlain(asked.target), up).at, ours);
         });

    RequireZero(waypost_wall_distance(query, &asked.place, kWallRange, &ours));
    note(agreement.wall_distances, "a wall's distance",
         std::abs(ours.distance - asked.peer->WallDistance(asked.detour_place, kWallRange)), [&] {
           const double nearest = ToNearestSide(
               oracle, FloodDisc(oracle, first, from, ours.distance + 1e-6), from, true);
           return std::abs(std::min(nearest, kWallRange) - ours.distance) < kAgreement;
         });
  }
  return agreement;
}

}  // namespace waypost::testing
