#include "server/graph/navmesh/mesh_builder.h"

#include <algorithm>
#include <numbers>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/graph/navmesh/mesh_graph.h"

namespace waypost {
namespace {

constexpr uint32_t kNone = kNoNode;
constexpr size_t kMaxDetailPoints = 3 * 65536;
constexpr size_t kMaxOpeningsPerSide = 256;
// Most meshes were once 32-bit floats. Places this close, for their distance from the origin, are
// one.
constexpr double kFloatError = 4e-7;
// As a share of its length.
constexpr double kMaxSliverWidth = 1e-2;

double Tolerance(Flat a, Flat b) {
  return kFloatError * std::max({std::abs(a.x), std::abs(a.y), std::abs(b.x), std::abs(b.y)});
}

// The corners go anticlockwise.
absl::Status CheckConvex(std::span<const Mesh::Side> sides) {
  double turning = 0;
  for (size_t i = 0; i < sides.size(); ++i) {
    const Flat a = sides[i].start.at;
    const Flat b = sides[(i + 1) % sides.size()].start.at;
    const Flat c = sides[(i + 2) % sides.size()].start.at;
    // Files also round their numbers to a few decimals.
    const double span = Distance(a, b) + Distance(b, c);
    if (Turn(a, b, c) < -(4 * Tolerance(a, c) + 1e-4 * span) * span) {
      return absl::InvalidArgumentError("corners make a polygon that is not convex; split it");
    }
    turning += std::abs(std::atan2(Cross(b - a, c - b), Dot(b - a, c - b)));
  }
  if (turning < 3.5 * std::numbers::pi) return absl::OkStatus();
  return absl::InvalidArgumentError("corners go round the polygon more than once");
}

}  // namespace

MeshBuilder::MeshBuilder(UpAxis up_axis, const GraphLimits& limits)
    : limits_(limits), graph_(limits) {
  mesh_->up_axis_ = up_axis;
}

absl::Status MeshBuilder::AddPolygon(std::span<const Point> corners, const PolygonTraits& traits,
                                     std::span<const Point> detail) {
  Mesh& mesh = *mesh_;
  RETURN_IF_ERROR(CheckCount("polygons", traits_.size() + 1, limits_.max_nodes, "--max-nodes"));
  RETURN_IF_ERROR(
      CheckCount("corners and detail triangles",
                 mesh.sides_.size() + corners.size() + mesh.detail_.size() + detail.size() / 3,
                 limits_.max_edges, "--max-edges"));
  RETURN_IF_ERROR(
      CheckRange("the number of corners", static_cast<double>(corners.size()), 3, kMaxCorners));
  RETURN_IF_ERROR(CheckArea("area", traits.area));
  RETURN_IF_ERROR(CheckFactor("cost", traits.cost));
  if (detail.size() % 3 != 0 || detail.size() > kMaxDetailPoints) {
    return absl::InvalidArgumentError(absl::StrCat(
        "detail has ", detail.size(), " points; give three for each of up to 65536 triangles"));
  }
  for (const Point& point : corners) RETURN_IF_ERROR(CheckPoint("corners", point));
  for (const Point& point : detail) RETURN_IF_ERROR(CheckPoint("detail", point));

  std::vector<Mesh::Side> sides;
  double area = 0;
  double span = 0;
  for (const Point& corner : corners) {
    const Spot spot = mesh.ToSpot(corner);
    if (!sides.empty()) area += Turn(sides.front().start.at, sides.back().start.at, spot.at);
    sides.push_back({spot, polygon_count(), kNoSide});
    span = std::max(span, Distance(sides.front().start.at, spot.at));
  }
  // Rounding may turn a sliver over. Reversed, its sides would no longer face its neighbours'.
  const double noise = Tolerance(sides.front().start.at, sides.back().start.at);
  const bool reversed = area < -span * std::min(noise, kMaxSliverWidth * span);
  if (reversed) std::ranges::reverse(sides);
  RETURN_IF_ERROR(CheckConvex(sides));

  mesh.sides_.insert(mesh.sides_.end(), sides.begin(), sides.end());
  mesh.first_side_.push_back(static_cast<SideId>(mesh.sides_.size()));
  for (size_t i = 0; i < detail.size(); i += 3) {
    mesh.detail_.push_back(
        {mesh.ToSpot(detail[i]), mesh.ToSpot(detail[i + 1]), mesh.ToSpot(detail[i + 2])});
  }
  mesh.first_detail_.push_back(static_cast<uint32_t>(mesh.detail_.size()));
  last_opening_.resize(mesh.sides_.size(), kNone);
  reversed_.push_back(reversed);
  traits_.push_back(traits);
  return absl::OkStatus();
}

SideId MeshBuilder::SideOf(uint32_t polygon, uint32_t side) const {
  if (polygon >= polygon_count()) return kNoSide;
  const SideId first = mesh_->first_side(polygon);
  const uint32_t count = mesh_->first_side(polygon + 1) - first;
  if (side >= count) return kNoSide;
  return first + (reversed_[polygon] ? (2 * count - 2 - side) % count : side);
}

absl::Status MeshBuilder::AddJoin(const MeshJoin& join) {
  const SideId a = SideOf(join.polygon, join.side);
  const SideId b = SideOf(join.other_polygon, join.other_side);
  const auto name = [](uint32_t polygon, uint32_t side) {
    return absl::StrCat("side ", side, " of polygon ", polygon);
  };
  if (a == kNoSide || b == kNoSide) {
    return absl::InvalidArgumentError(
        absl::StrCat("there is no ", a == kNoSide ? name(join.polygon, join.side)
                                                  : name(join.other_polygon, join.other_side)));
  }
  if (join.polygon == join.other_polygon) {
    return absl::InvalidArgumentError(
        absl::StrCat("polygon ", join.polygon, " is joined to itself"));
  }
  const auto length = [this](SideId id) {
    return Distance(mesh_->side(id).start.at, mesh_->end(id).at);
  };
  const auto [longer, shorter] = length(a) >= length(b) ? std::pair{a, b} : std::pair{b, a};
  const Flat from = mesh_->side(longer).start.at;
  const Flat to = mesh_->end(longer).at;
  const Flat first = mesh_->side(shorter).start.at;
  const Flat last = mesh_->end(shorter).at;
  const double overlap =
      length(longer) * std::abs(NearestShare(from, to, first) - NearestShare(from, to, last));
  const auto allowed = [&](double run) { return 0.02 * run + 8 * Tolerance(from, to); };
  bool meet = true;
  for (const Flat end : {first, last}) {
    // Sides are cut down to their overlap, and must still pass when they are uploaded like that.
    const Flat near = Between({from}, {to}, NearestShare(from, to, end)).at;
    const double gap = Distance(near, Between({first}, {last}, NearestShare(first, last, near)).at);
    if (std::abs(Turn(from, to, end)) > allowed(length(longer)) * length(longer) ||
        (overlap > 0 && gap > allowed(overlap))) {
      return absl::InvalidArgumentError(absl::StrCat(name(join.polygon, join.side), " and ",
                                                     name(join.other_polygon, join.other_side),
                                                     " do not lie along one line"));
    }
    // An overlap that only the rounding of a far end accounts for is none.
    meet = meet && gap <= 0.02 * overlap + 8 * Tolerance(near, near);
  }
  if (meet) Join(a, b);
  return absl::OkStatus();
}

void MeshBuilder::Join(SideId a, SideId b) {
  const auto stretch = [this](SideId side, SideId facing) {
    const Flat from = mesh_->side(side).start.at;
    const Flat to = mesh_->end(side).at;
    const Flat first = mesh_->end(facing).at;
    const Flat last = mesh_->side(facing).start.at;
    // Equal ends show that nothing was rounded, however short the side is for its place.
    const bool exact = from == first && to == last;
    const double slack = exact ? 0 : Tolerance(from, to) / Distance(from, to);
    Opening opening{side, NearestShare(from, to, first), NearestShare(from, to, last)};
    // Of two sides that are apart and not quite parallel, each seems to overhang the other.
    const double skew =
        std::abs(Cross(to - from, last - first)) / (Distance(from, to) * Distance(first, last));
    const auto overhang = [&](Flat end) {
      return skew > 0 ? 2 * skew * std::abs(Turn(from, to, end)) / Dot(to - from, to - from) : 0;
    };
    if (opening.from <= slack + overhang(first)) opening.from = 0;
    if (opening.to >= 1 - slack - overhang(last)) opening.to = 1;
    size_t count = 0;
    for (uint32_t i = last_opening_[side]; i != kNone; i = earlier_opening_[i], ++count) {
      const Opening& taken = openings_[i];
      if (std::abs(opening.from - taken.to) <= slack) opening.from = taken.to;
      if (std::abs(opening.to - taken.from) <= slack) opening.to = taken.from;
      if (opening.from < taken.to && taken.from < opening.to) return Opening();
    }
    return opening.to - opening.from > slack && count < kMaxOpeningsPerSide ? opening : Opening();
  };
  const std::array both{stretch(a, b), stretch(b, a)};
  if (both[0].side == kNoSide || both[1].side == kNoSide) return;
  for (const Opening& opening : both) {
    earlier_opening_.push_back(
        std::exchange(last_opening_[opening.side], static_cast<uint32_t>(openings_.size())));
    openings_.push_back(opening);
  }
}

void MeshBuilder::JoinEqualSides() {
  using Ends = std::array<double, 6>;
  const auto ends = [](const Spot& a, const Spot& b) {
    return Ends{a.at.x, a.at.y, a.height, b.at.x, b.at.y, b.height};
  };
  absl::flat_hash_map<Ends, SideId> unmatched;
  for (SideId id = 0; id < mesh_->sides_.size(); ++id) {
    const Mesh::Side& side = mesh_->side(id);
    const auto twin = unmatched.find(ends(mesh_->end(id), side.start));
    if (twin == unmatched.end() || mesh_->side(twin->second).polygon == side.polygon) {
      unmatched.emplace(ends(side.start, mesh_->end(id)), id);
    } else {
      Join(twin->second, id);
      unmatched.erase(twin);
    }
  }
}

absl::Status MeshBuilder::AddLink(const MeshLink& link) {
  RETURN_IF_ERROR(CheckPoint("source", link.from));
  RETURN_IF_ERROR(CheckPoint("target", link.to));
  RETURN_IF_ERROR(CheckRange("snap_distance", link.snap_distance.value_or(0), 0, kMaxMagnitude));
  RETURN_IF_ERROR(CheckCount("links", links_.size() + 1, limits_.max_nodes, "--max-nodes"));
  std::vector<Edge> checked;
  RETURN_IF_ERROR(AppendEdges(0, 0, 0, link.traits, limits_.max_edges, checked));
  links_.push_back(link);
  return absl::OkStatus();
}

void MeshBuilder::SplitSides() {
  std::vector<Mesh::Side> split;
  std::vector<SideId> first_side{0};
  std::vector<SideId> side_of_opening(openings_.size());
  std::vector<uint32_t> along;
  for (SideId id = 0; id < mesh_->sides_.size(); ++id) {
    const Mesh::Side& side = mesh_->side(id);
    const auto start_at = [&](double share) {
      split.push_back({Between(side.start, mesh_->end(id), share), side.polygon, kNoSide});
    };
    along.clear();
    for (uint32_t i = last_opening_[id]; i != kNone; i = earlier_opening_[i]) along.push_back(i);
    std::ranges::sort(along, {}, [this](uint32_t i) { return openings_[i].from; });
    double reached = 0;
    for (const uint32_t i : along) {
      if (openings_[i].from > reached) start_at(reached);
      side_of_opening[i] = static_cast<SideId>(split.size());
      start_at(openings_[i].from);
      reached = openings_[i].to;
    }
    if (reached < 1) start_at(reached);
    if (mesh_->Next(id) <= id) first_side.push_back(static_cast<SideId>(split.size()));
  }
  for (size_t i = 0; i < openings_.size(); ++i) {
    split[side_of_opening[i]].twin = side_of_opening[i ^ 1];
  }
  split.shrink_to_fit();
  mesh_->sides_ = std::move(split);
  mesh_->first_side_ = std::move(first_side);
}

absl::StatusOr<WaypointGraph> MeshBuilder::Build() && {
  if (traits_.empty()) return absl::InvalidArgumentError("the navmesh has no polygons");
  SplitSides();
  mesh_->IndexPolygons();
  return WeaveMeshGraph(mesh_, traits_, links_, std::move(graph_), limits_);
}

}  // namespace waypost
