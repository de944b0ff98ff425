#include "server/graph/navmesh/erosion/wall_margins.h"

#include <algorithm>
#include <numbers>
#include <utility>

#include "server/graph/navmesh/builder/polygon_shape.h"
#include "server/graph/navmesh/cutting/patch_layout.h"
#include "server/graph/navmesh/cutting/solid.h"

namespace waypost {
namespace {

constexpr double kWidestStep = 46 * std::numbers::pi / 180;
// For a wall's end where the next wall is not known. Two such fans overlap at any corner.
constexpr double kCapAngle = 0.75 * std::numbers::pi;
// In radii. More would take a fan past kMarginReach.
constexpr double kWidestCapOverlap = 0.4;
// In radii. A sliver that lies overturned has its sides a little behind where a walk came from.
constexpr double kBehindSide = 0.25;
// In radii. A polygon with a dent has ground behind its own wall.
constexpr double kBehindWall = 0.5;
// Strips and fans overlap by this many hairs.
constexpr double kMarginOverlap = 16;

Flat TurnedClockwise(Flat way, double angle) {
  return way * std::cos(angle) - LeftOf(way) * std::sin(angle);
}

}  // namespace

bool WallMargins::Find(const PatchedMesh& mesh, Usable usable, PolygonId polygon, double radius) {
  mesh_ = &mesh;
  usable_ = &usable;
  polygon_ = polygon;
  radius_ = radius;
  outline_.clear();
  walls_.clear();
  fanned_.clear();
  areas_.clear();
  for (const SideId id : mesh.outline(polygon)) outline_.push_back(mesh.start(id));
  for (const SideId id : mesh.outline(polygon)) {
    if (!usable(mesh.neighbour(id)) && !AddWall(id, -kInfinity, kInfinity)) return false;
  }
  for (const SideId id : mesh.sides(polygon)) {
    if (usable(mesh.neighbour(id)) && !WalkOut(id)) return false;
  }
  for (const Wall& wall : walls_) AddStrip(wall);
  for (const Wall& wall : walls_) {
    AddCorner(wall, false);
    AddCorner(wall, true);
  }
  return true;
}

double WallMargins::Clearance(Flat at) const {
  double least = kInfinity;
  for (const Wall& wall : walls_) {
    least = std::min(least, Distance(at, NearestOnSegment(wall.start, wall.end, at)));
  }
  return least;
}

// A straight walk from the polygon to a wall leaves by one side, and crosses only sides that face
// the place where it left, and are near that.
bool WallMargins::WalkOut(SideId exit) {
  const PatchedMesh& mesh = *mesh_;
  const double reach = kMarginReach * radius_;
  const Flat first = mesh.start(exit);
  const Flat last = mesh.end(exit);
  seen_.clear();
  waiting_.assign(1, {mesh.twin(exit), {}});
  // The list grows meanwhile.
  for (size_t done = 0; done < waiting_.size();) {
    const auto [entry, whole] = waiting_[done++];
    for (const SideId id : mesh.sides(mesh.polygon_of(entry))) {
      if (id == entry) continue;
      const Flat start = mesh.start(id);
      const double length = Distance(start, mesh.end(id));
      const Flat way = length > 0 ? (mesh.end(id) - start) * (1 / length) : Flat{1, 0};
      Window window = whole;
      const auto confine = [&](Flat axis, double least, double most) {
        const double at_first = Dot(axis, first - start);
        const double rise = Dot(axis, last - first);
        if (rise == 0) return at_first >= least && at_first <= most;
        const auto [from, to] = std::minmax({(least - at_first) / rise, (most - at_first) / rise});
        window = {std::max(window.from, from), std::min(window.to, to)};
        return window.from <= window.to;
      };
      const double behind = length > ShortestWall(id) ? kBehindSide * radius_ : reach;
      if (!confine(LeftOf(way), -behind, reach) || !confine(way, -reach, length + reach)) continue;
      if (TurnsBackAtFork(entry, id)) continue;
      const PolygonId next = mesh.neighbour(id);
      if (!(*usable_)(next)) {
        const auto [from, to] = std::minmax({Dot(way, Between(first, last, window.from) - start),
                                             Dot(way, Between(first, last, window.to) - start)});
        if (!mesh.flags(id).branch && !AddWall(id, from - reach, to + reach)) return false;
        continue;
      }
      if (next == polygon_) continue;
      const auto [known, fresh] = seen_.try_emplace(next, window);
      Window& seen = known->second;
      if (!fresh && seen.from <= window.from && seen.to >= window.to) continue;
      seen = {std::min(seen.from, window.from), std::max(seen.to, window.to)};
      waiting_.push_back({mesh.twin(id), seen});
    }
  }
  return true;
}

// No straight walk leads from a floor onto the ramp that starts above it.
bool WallMargins::TurnsBackAtFork(SideId entry, SideId exit) const {
  const PatchedMesh& mesh = *mesh_;
  if (!mesh.flags(entry).forks || !mesh.flags(exit).forks) return false;
  const auto host = [&mesh](SideId id) { return mesh.flags(id).branch ? HostOf(mesh, id) : id; };
  return host(entry) == host(exit);
}

// Rounding leaves stubs of wall in the open, where tiles meet.
double WallMargins::ShortestWall(SideId side) const {
  const double sliver = 4 * SliverWidth(mesh_->start(side));
  if (mesh_->is_piece(mesh_->polygon_of(side))) return sliver;
  return std::max(sliver, std::min(2 * kBakerRounding, mesh_->typical_length() / 1000));
}

bool WallMargins::AddWall(SideId side, double from, double to) {
  const PatchedMesh& mesh = *mesh_;
  const Flat start = mesh.start(side);
  const Flat end = mesh.end(side);
  const double length = Distance(start, end);
  if (length <= ShortestWall(side)) return true;
  const Flat way = (end - start) * (1 / length);
  if (!mesh.flags(side).forks) return AddWallPart({side, start, end, way, length, from, to});

  std::vector<std::pair<double, double>> openings{{length, length}};
  for (const SideId id : mesh.sides(mesh.polygon_of(side))) {
    if (!mesh.flags(id).branch || !(*usable_)(mesh.neighbour(id)) || HostOf(mesh, id) != side)
      continue;
    openings.emplace_back(
        std::minmax({Dot(way, mesh.start(id) - start), Dot(way, mesh.end(id) - start)}));
  }
  std::ranges::sort(openings);
  double done = 0;
  for (const auto& [opens, closes] : openings) {
    if (opens - done > ShortestWall(side) &&
        !AddWallPart({side, start + way * done, start + way * opens, way, opens - done, from - done,
                      to - done})) {
      return false;
    }
    done = std::max(done, closes);
  }
  return true;
}

bool WallMargins::AddWallPart(const Wall& wall) {
  for (Wall& known : walls_) {
    if (known.side != wall.side || known.start != wall.start) continue;
    known.from = std::min(known.from, wall.from);
    known.to = std::max(known.to, wall.to);
    return true;
  }
  walls_.push_back(wall);
  return std::ranges::any_of(outline_, [&](Flat corner) {
    return Distance(corner, NearestOnSegment(wall.start, wall.end, corner)) >= RadiusAt(wall.start);
  });
}

// A little less, so that an agent fits through a gap of just its own width.
double WallMargins::RadiusAt(Flat at) const {
  return radius_ - std::min(32 * Hair(at), 2e-7 * radius_);
}

void WallMargins::AddStrip(const Wall& wall) {
  const double overlap = kMarginOverlap * Hair(wall.start);
  const Flat first = wall.start + wall.way * (std::max(wall.from, 0.0) - overlap);
  const Flat last = wall.start + wall.way * (std::min(wall.to, wall.length) + overlap);
  const Flat inward = LeftOf(wall.way);
  ConvexArea& strip = areas_.emplace_back();
  strip.sides = {HalfPlane::Through(wall.start, inward, RadiusAt(wall.start)),
                 HalfPlane::Through(first, wall.way * -1), HalfPlane::Through(last, wall.way),
                 HalfPlane::Through(wall.start, inward * -1, kBehindWall * radius_)};
  for (const Flat end : {first, last}) {
    strip.bounds.Add(end + inward * radius_);
    strip.bounds.Add(end - inward * (kBehindWall * radius_));
  }
}

SideId WallMargins::WallBeyond(const Wall& wall, bool at_end) const {
  const PatchedMesh& mesh = *mesh_;
  if (mesh.flags(wall.side).forks) return kNoSide;
  const auto round = [&](SideId id) { return at_end ? mesh.Next(id) : mesh.Previous(id); };
  SideId side = round(wall.side);
  for (; !mesh.flags(side).forks; side = round(mesh.twin(side))) {
    if ((*usable_)(mesh.neighbour(side))) continue;
    const bool meets =
        at_end ? SamePlace(wall.end, mesh.start(side)) : SamePlace(wall.start, mesh.end(side));
    return meets && Distance(mesh.start(side), mesh.end(side)) > ShortestWall(side) ? side
                                                                                    : kNoSide;
  }
  return kNoSide;
}

void WallMargins::AddCorner(const Wall& wall, bool at_end) {
  const Flat corner = at_end ? wall.end : wall.start;
  if (at_end ? wall.to < wall.length : wall.from > 0) return;
  const Mesh::Sides ring(0, static_cast<SideId>(outline_.size()));
  const Flat nearest = NearestPlace(
      ring, [this](SideId i) { return outline_[i]; }, corner);
  if (Distance(nearest, corner) > kMarginReach * radius_) return;

  const SideId other = WallBeyond(wall, at_end);
  const Flat inward = LeftOf(wall.way);
  if (other == kNoSide) {
    const Flat round = TurnedClockwise(inward, at_end ? kCapAngle : -kCapAngle);
    // A stub may lie between this end and the next wall's.
    const double overlap = std::min(2 * ShortestWall(wall.side), kWidestCapOverlap * radius_);
    return AddFan(corner, at_end ? inward : round, kCapAngle, at_end ? round : inward, overlap);
  }
  const SideId leaving = at_end ? other : wall.side;
  if (std::ranges::find(fanned_, leaving) != fanned_.end()) return;
  fanned_.push_back(leaving);
  const Flat beyond = LeftOf(Unit(mesh_->end(other) - mesh_->start(other)));
  const auto [first, last] = at_end ? std::pair(inward, beyond) : std::pair(beyond, inward);
  if (Cross(first, last) < 0) {
    AddFan(mesh_->start(leaving), first, std::atan2(-Cross(first, last), Dot(first, last)), last);
  } else if (Dot(first, last) < -0.99) {
    // The tip of a thin wall may seem to turn either way.
    AddFan(mesh_->start(leaving), first, std::numbers::pi, first * -1);
  }
}

void WallMargins::AddFan(Flat corner, Flat first, double angle, Flat last, double overlap) {
  const double radius = RadiusAt(corner);
  ConvexArea& fan = areas_.emplace_back();
  fan.bounds = FlatBox{corner, corner}.Grown(kMarginReach * radius_);
  const int steps = static_cast<int>(std::ceil(angle / kWidestStep));
  fan.sides = {HalfPlane::Through(corner, first, radius), HalfPlane::Through(corner, last, radius)};
  for (int step = 1; step < steps; ++step) {
    fan.sides.push_back(
        HalfPlane::Through(corner, TurnedClockwise(first, angle * step / steps), radius));
  }
  for (const Wall& wall : walls_) {
    const Flat across = NearestOnSegment(wall.start, wall.end, corner) - corner;
    const double gap = Distance(across, {});
    if (gap < 2 * radius || gap > 2 * kMarginReach * radius_) continue;
    if (Cross(first, across) < 0 && Cross(across, last) < 0) {
      fan.sides.push_back(HalfPlane::Through(corner, Unit(across), radius));
    }
  }
  overlap = std::max(overlap, kMarginOverlap * Hair(corner));
  fan.sides.push_back(HalfPlane::Through(corner, LeftOf(first), overlap));
  fan.sides.push_back(HalfPlane::Through(corner, LeftOf(last) * -1, overlap));
  const Flat middle = angle < 2 ? Unit(first + last) : Unit(LeftOf(last - first));
  fan.sides.push_back(HalfPlane::Through(corner, middle * -1, overlap));
}

}  // namespace waypost
