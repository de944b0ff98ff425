#include "tests/cuts/model/cut_oracle.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "tests/support/navmesh/mesh_walk.h"

namespace waypost::testing {

CutOracle::CutOracle(Navmesh uploaded, double slack)
    : uploaded_(std::move(uploaded)), slack_(slack) {}

std::vector<PolygonId> CutOracle::Under(const Spot& spot, double height_slack) const {
  const Mesh& mesh = ground_.mesh();
  const Flat near{0.1, 0.1};
  std::vector<PolygonId> found;
  mesh.ForEachNear({spot.at - near, spot.height - 9}, {spot.at + near, spot.height + 9},
                   [&](PolygonId polygon) {
                     if (ground_.CanUse(polygon) && PolygonHolds(mesh, polygon, spot.at, 1e-6) &&
                         std::abs(mesh.Height(polygon, spot.at) - spot.height) <= height_slack) {
                       found.push_back(polygon);
                     }
                   });
  return found;
}

const CutOracle::Regions& CutOracle::RegionsOf(const SolidRef& solid, PolygonId polygon) {
  const auto [entry, fresh] = regions_.try_emplace({solid, polygon});
  Regions& regions = entry->second;
  if (!fresh) return regions;
  double low = kInfinity;
  double high = -kInfinity;
  ground_.mesh().ForEachTriangle(polygon, [&](const Mesh::Triangle& triangle) {
    for (const Spot& corner : triangle) {
      low = std::min(low, corner.height);
      high = std::max(high, corner.height);
    }
    for (const Slab& slab : solid->inner) {
      if (Ring part = PartInside(triangle, slab); !part.empty()) regions.inner.push_back(part);
    }
  });
  for (const Slab& slab : solid->outer) {
    if (slab.low <= high && slab.high >= low) regions.outer.push_back(slab.ring);
  }
  return regions;
}

std::optional<CutOracle::Intrusion> CutOracle::Intruder(const Scene& scene, PolygonId polygon,
                                                        std::span<const Flat> place, double room,
                                                        bool rounded_out) {
  const Mesh& mesh = ground_.mesh();
  reached_.assign(1, {polygon, false});
  for (size_t done = 0; done < reached_.size(); ++done) {
    const auto [here, past_fork] = reached_[done];
    for (const SolidRef& solid : scene.solids) {
      if (Nearest(place, {&solid->centre, 1}).gap > solid->reach + room) continue;
      const Regions& regions = RegionsOf(solid, here);
      for (const Ring& ring : rounded_out ? regions.outer : regions.inner) {
        if (const Approach near = Nearest(place, ring); near.gap <= room)
          return {{"an obstacle", here, near}};
      }
    }
    for (const SideId id : mesh.sides(here)) {
      const std::array side{mesh.start(id).at, mesh.end(id).at};
      const Approach near = Nearest(place, side);
      if (near.gap >= room) continue;
      const PolygonId next = mesh.neighbour(id);
      if (next != kNoNode && ground_.CanUse(next)) {
        // To turn back at a fork is to change floors.
        const bool forks = mesh.side(id).forks != 0;
        if (forks && past_fork && !rounded_out) continue;
        if (std::ranges::count(reached_, next, &Reached::first) == 0)
          reached_.emplace_back(next, forks);
      } else if (rounded_out || (near.gap < room - slack_ && mesh.side(id).forks == 0 &&
                                 Distance(side[0], side[1]) > slack_)) {
        return {{"a wall", here, near}};
      }
    }
  }
  return std::nullopt;
}

std::optional<CutOracle::Intrusion> CutOracle::IntruderAlong(const Scene& scene, PolygonId polygon,
                                                             Flat from, Flat to) {
  const auto found =
      Intruder(scene, polygon, std::array{from, to}, scene.radius * (1 - 1e-6), false);
  if (!found || Distance(from, to) < 0.05) return found;
  // One end may be near a ramp, and the other pass under its wall.
  const Flat middle = Between(from, to, 0.5);
  const auto early = IntruderAlong(scene, polygon, from, middle);
  return early ? early : IntruderAlong(scene, polygon, middle, to);
}

bool CutOracle::HasRoom(const Scene& scene, PolygonId polygon, Flat at, double room) {
  return !Intruder(scene, polygon, {&at, 1}, room, true);
}

bool CutOracle::HasRoom(const Scene& scene, const Spot& spot, double room) {
  const std::vector<PolygonId> under = Under(spot, 0.01);
  return !under.empty() && HasRoom(scene, under[0], spot.at, room);
}

std::string CutOracle::Fault(const Scene& scene, std::span<const PathPoint> points) {
  const auto spot = [&](size_t i) { return ground_.mesh().ToSpot(points[i].position); };
  const auto usable = [this](PolygonId polygon) { return ground_.CanUse(polygon); };
  std::vector<PolygonId> standing;
  for (size_t i = 0; i < points.size(); ++i) {
    const bool lands = i == 0 || points[i].link;
    // An end is moved to where the agent fits.
    const auto taken = [&](const ModelLink& link) {
      return std::max(Distance(link.from.at, spot(i - 1).at), Distance(link.to.at, spot(i).at)) <=
             2 * scene.radius + kModelLinkSnap;
    };
    if (i > 0 && lands && std::ranges::none_of(scene.links, taken)) {
      return absl::StrCat("no open link leads to point ", i);
    }
    if (lands) standing = Under(spot(i), 1);
    const Flat from = spot(lands ? i : i - 1).at;
    MeshWalk walk = WalkLine(ground_, standing, from, spot(i), slack_, usable);
    std::string fault = absl::StrCat("it leaves the mesh before point ", i);
    std::vector<PolygonId> barred;
    for (const MeshWalk::Stretch& stretch : walk.stretches) {
      const auto found =
          IntruderAlong(scene, stretch.polygon, Between(from, spot(i).at, stretch.from),
                        Between(from, spot(i).at, stretch.to));
      if (!found) continue;
      barred.push_back(stretch.polygon);
      const auto& [own, other, gap] = found->near;
      fault = absl::StrFormat(
          "before point %d, on polygon %d at %.9g %.9g, %s on polygon %d is %.9g away at %.9g %.9g",
          i, stretch.polygon, own.x, own.y, found->what, found->polygon, gap, other.x, other.y);
    }
    // A walk also tries the floors that a fork leads to. It is enough that one way is clear.
    if (!barred.empty()) {
      walk = WalkLine(ground_, standing, from, spot(i), slack_, [&](PolygonId polygon) {
        return usable(polygon) && std::ranges::count(barred, polygon) == 0;
      });
    }
    if (walk.ends.empty()) return fault;
    standing = walk.ends;
  }
  return "";
}

}  // namespace waypost::testing
