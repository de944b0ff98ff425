#include "tests/queries/face_list.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace waypost::testing {
namespace {

constexpr double kNear = 1e-9;

std::vector<Spot> SharedCorners(const FaceList::Face& a, const FaceList::Face& b) {
  std::vector<Spot> shared;
  for (const Spot& corner : a.corners) {
    if (std::ranges::count(b.corners, corner) > 0) shared.push_back(corner);
  }
  return shared;
}

Flat OnSegment(Flat a, Flat b, Flat at) { return a + (b - a) * NearestShare(a, b, at); }

// The first and last share of a segment that lie in a face; in the wrong order if none does.
std::pair<double, double> Clip(const FaceList::Face& face, Flat from, Flat to) {
  std::pair<double, double> inside{0, 1};
  for (size_t i = 0; i < face.corners.size(); ++i) {
    const Flat a = face.corners[i].at;
    const Flat b = face.corners[(i + 1) % face.corners.size()].at;
    const double start = Turn(a, b, from) + kNear;
    const double end = Turn(a, b, to) + kNear;
    if (start < 0 && end < 0) return {1, 0};
    if (start < 0) inside.first = std::max(inside.first, start / (start - end));
    if (end < 0) inside.second = std::min(inside.second, start / (start - end));
  }
  return inside;
}

void AddCell(FaceList& plan, Dice& dice, std::vector<Spot> corners, bool may_be_whole) {
  const auto add = [&](std::vector<Spot> face) {
    if (dice.Chance(0.08) && !plan.faces.empty()) return;
    plan.faces.push_back({std::move(face), {}});
    if (dice.Chance(0.1)) plan.faces.back().traits.area = kWater;
    plan.faces.back().traits.blocked = dice.Chance(0.04);
  };
  if (may_be_whole && dice.Chance(0.5)) return add(corners);
  std::ranges::rotate(corners, corners.begin() + dice.Between(0, 3));
  add({corners[0], corners[1], corners[2]});
  add({corners[0], corners[2], corners[3]});
}

}  // namespace

FaceList FaceList::Random(Dice& dice) {
  constexpr int kRampColumn = 2;
  FaceList plan;
  plan.up = dice.Chance(0.5) ? UpAxis::kY : UpAxis::kZ;
  plan.abilities = (dice.Chance(0.5) ? kSwim : 0) | (dice.Chance(0.5) ? kJump : 0);
  const int width = dice.Between(2, 8);
  const int depth = dice.Between(2, 6);
  const double jitter = dice.Chance(0.5) ? 0 : 0.2;
  const double slope = dice.Chance(0.5) ? 0 : dice.Real(-0.4, 0.4);
  const double angle = dice.Chance(0.5) ? 0 : dice.Real(0, 7);
  const Flat east = Flat{std::cos(angle), std::sin(angle)} * (angle == 0 ? 2 : dice.Real(1, 4));
  const Flat offset = angle == 0 ? Flat{} : Flat{dice.Real(-50, 50), dice.Real(-50, 50)};
  std::map<std::pair<int, int>, Flat> places;
  const auto corner = [&](int x, int y, int storey) {
    const Flat moved{x + dice.Real(-jitter, jitter), y + dice.Real(-jitter, jitter)};
    const Flat at = places.emplace(std::pair{x, y}, moved).first->second;
    return Spot{offset + east * at.x + Flat{-east.y, east.x} * at.y,
                slope * at.y + (x > kRampColumn ? 3 * storey : 0)};
  };
  CellBox{{0, 0}, {width - 1, depth - 1}}.ForEach([&](Cell cell) {
    const auto [x, y] = cell;
    for (const int storey : {0, 1}) {
      if (x < kRampColumn && storey == 1) continue;
      if (x == kRampColumn && (storey == 1) != (2 * y >= depth)) continue;
      AddCell(plan, dice,
              {corner(x, y, storey), corner(x + 1, y, storey), corner(x + 1, y + 1, storey),
               corner(x, y + 1, storey)},
              x != kRampColumn);
    }
  });
  const auto any_point = [&] {
    const NodeId face = dice.Node(static_cast<NodeId>(plan.faces.size()));
    return MeshPoint{face, plan.Inside(face, dice)};
  };
  for (int left = dice.Between(-2, 5); left > 0; --left) {
    plan.links.push_back({any_point(), any_point(), dice.Real(0, 5), dice.Chance(0.3) ? kJump : 0});
  }
  return plan;
}

void FaceList::AddRectangle(Flat min, Flat max, double height) {
  faces.push_back(
      {{{min, height}, {{max.x, min.y}, height}, {max, height}, {{min.x, max.y}, height}}, {}});
}

Navmesh FaceList::Build() const {
  MeshBuilder builder(up);
  Require(builder.AddAreaType({kWater, "water", 2, kSwim}));
  for (const Face& face : faces) {
    std::vector<Point> corners(face.corners.size());
    std::ranges::transform(face.corners, corners.begin(),
                           [this](const Spot& corner) { return ToPoint(corner, up); });
    Require(builder.AddPolygon(corners, face.traits));
  }
  builder.JoinEqualSides();
  for (const Link& link : links) {
    MeshLink added;
    added.from = ToPoint(link.from.spot, up);
    added.to = ToPoint(link.to.spot, up);
    added.traits.cost = link.cost;
    added.traits.needs = link.needs;
    Require(builder.AddLink(added));
  }
  return std::move(builder).Build().value();
}

bool FaceList::Usable(NodeId face) const {
  const PolygonTraits& traits = faces[face].traits;
  return !traits.blocked && (traits.area != kWater || (abilities & kSwim) != 0);
}

double FaceList::Height(NodeId face, Flat at) const {
  const Spot& a = faces[face].corners[0];
  const Spot& b = faces[face].corners[1];
  const Spot& c = faces[face].corners[2];
  return (Turn(b.at, c.at, at) * a.height + Turn(c.at, a.at, at) * b.height +
          Turn(a.at, b.at, at) * c.height) /
         Turn(a.at, b.at, c.at);
}

Spot FaceList::Closest(NodeId face, Flat at) const {
  const std::vector<Spot>& corners = faces[face].corners;
  Flat best = corners[0].at;
  for (size_t i = 0; i < corners.size(); ++i) {
    const Flat place = OnSegment(corners[i].at, corners[(i + 1) % corners.size()].at, at);
    if (Distance(place, at) < Distance(best, at)) best = place;
  }
  if (Clip(faces[face], at, at).first == 0) best = at;
  return {best, Height(face, best)};
}

bool FaceList::Holds(NodeId face, const Point& point) const {
  const Spot spot = ToSpot(point, up);
  return Usable(face) && Distance(Closest(face, spot.at), spot) < kNear;
}

Spot FaceList::Inside(NodeId face, Dice& dice) const {
  const std::vector<Spot>& corners = faces[face].corners;
  return Between(Between(corners[0], corners[1], dice.Real(0.1, 0.9)), corners[2],
                 dice.Real(0.1, 0.9));
}

std::vector<bool> FaceList::Reachable(const MeshPoint& from, double range) const {
  const auto near = [&](Flat at) { return Distance(at, from.spot.at) <= range; };
  std::vector<bool> reached(faces.size());
  std::vector<NodeId> waiting{from.polygon};
  while (!waiting.empty()) {
    const NodeId face = waiting.back();
    waiting.pop_back();
    if (reached[face] || !Usable(face)) continue;
    reached[face] = true;
    for (NodeId other = 0; other < faces.size(); ++other) {
      const std::vector<Spot> side = SharedCorners(faces[face], faces[other]);
      if (side.size() == 2 && near(OnSegment(side[0].at, side[1].at, from.spot.at))) {
        waiting.push_back(other);
      }
    }
    for (const Link& link : links) {
      if (link.from.polygon == face && (link.needs & ~abilities) == 0 && near(link.from.spot.at) &&
          near(link.to.spot.at)) {
        waiting.push_back(link.to.polygon);
      }
    }
  }
  return reached;
}

FaceList::Walk FaceList::WalkStraight(const MeshPoint& from, Flat to) const {
  Walk walk;
  std::vector<double> earliest(faces.size(), kInfinity);
  std::vector<std::pair<NodeId, double>> waiting{{from.polygon, 0}};
  while (!waiting.empty()) {
    const auto [face, since] = waiting.back();
    waiting.pop_back();
    if (since >= earliest[face]) continue;
    earliest[face] = since;
    const double until = Clip(faces[face], from.spot.at, to).second;
    walk.share = std::max(walk.share, until);
    if (until == 1) walk.end_heights.push_back(Height(face, to));
    for (NodeId other = 0; other < faces.size(); ++other) {
      if (!Usable(other) || SharedCorners(faces[face], faces[other]).size() != 2) continue;
      const auto [first, last] = Clip(faces[other], from.spot.at, to);
      const double entry = std::max(since, first);
      if (entry <= std::min(until, last)) waiting.emplace_back(other, entry);
    }
  }
  return walk;
}

}  // namespace waypost::testing
