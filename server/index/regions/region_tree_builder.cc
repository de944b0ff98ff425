#include "server/index/regions/region_tree_builder.h"

#include <metis.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "common/status_macros.h"
#include "server/base/hot_code.h"
#include "server/index/metis_lock.h"

namespace waypost {
namespace {

// A query searches the leaves of its ends, and smaller leaves make more tables. Dead ends are not
// counted.
constexpr size_t kMostInLeaf = 12;
// A side has one gate up to this many typical lengths. A path may turn back round the corner of a
// wall, where a missing gate misjudges it by far more than in the open.
constexpr double kOneGateAtWall = 0.75;
constexpr double kOneGateInOpen = 2;
// Gates grow as this power of the length.
constexpr double kGateGrowth = 0.7;
constexpr double kMostGatesOnSide = 4;

// In thousandths. Uneven halves can be cut where the ground is narrow.
constexpr idx_t kImbalance = 300;
// Filling the tables takes a step for each way through a separator. Tying that work to the budget
// leaves operators one knob.
constexpr uint64_t kStepsPerByte = 128;

uint8_t GatesOnSide(const Mesh& mesh, SideId id, bool walled) {
  const double share = Distance(mesh.start(id).at, mesh.end(id).at) /
                       (mesh.typical_length() * (walled ? kOneGateAtWall : kOneGateInOpen));
  return static_cast<uint8_t>(
      share <= 1 ? 1 : std::min(std::ceil(std::pow(share, kGateGrowth)), kMostGatesOnSide));
}

// By side, and the same for its twin.
std::vector<uint8_t> CountGates(const Mesh& mesh) {
  std::vector<bool> at_wall(mesh.content().places.size());
  for (const Mesh::Side& side : mesh.content().sides) {
    if (side.twin == kNoSide) at_wall[side.from] = at_wall[side.to] = true;
  }
  std::vector<uint8_t> counts(mesh.side_count());
  for (SideId id = 0; id < mesh.side_count(); ++id) {
    const Mesh::Side& side = mesh.side(id);
    if (side.twin == kNoSide || side.twin < id) continue;
    const Mesh::Side& twin = mesh.side(side.twin);
    const bool walled =
        at_wall[side.from] || at_wall[side.to] || at_wall[twin.from] || at_wall[twin.to];
    counts[id] = counts[side.twin] = GatesOnSide(mesh, id, walled);
  }
  return counts;
}

// Calls `visit(edge, other_polygon)` for each side and link that joins two polygons.
template <typename Visit>
void ForEachJoin(const Mesh& mesh, PolygonId polygon, Visit visit) {
  for (const SideId id : mesh.sides(polygon)) {
    if (mesh.side(id).twin != kNoSide) visit(id, mesh.neighbour(id));
  }
  for (const uint32_t link : mesh.LinksFrom(polygon))
    visit(kLinkEdge + link, mesh.links()[link].edge.to);
  for (const uint32_t link : mesh.LinksInto(polygon))
    visit(kLinkEdge + link, mesh.links()[link].edge.from);
}

}  // namespace

RegionTreeBuilder::RegionTreeBuilder(const Mesh& mesh, const BuildControl& control,
                                     RegionTree& tree)
    : mesh_(mesh), control_(control), tree_(tree), places_(mesh.polygon_count(), kNoNode) {
  ReserveHot(tree_.leaves_, mesh.polygon_count());
  tree_.leaves_.assign(mesh.polygon_count(), kNoRegion);
  tree_.members_.reserve(mesh.polygon_count());
}

absl::Status RegionTreeBuilder::BuildAll() {
  std::vector<PolygonId> through;
  for (PolygonId polygon = 0; polygon < mesh_.polygon_count(); ++polygon) {
    if (mesh_.WayIntoDeadEnd(polygon) == kNoSide) through.push_back(polygon);
  }
  gate_counts_ = CountGates(mesh_);
  ASSIGN_OR_RETURN(const RegionId root, DivideIslands(through));
  SetDepths();
  RETURN_IF_ERROR(LayOutAll(root).status());
  MakeHot(tree_.regions_);
  MakeHot(tree_.gates_);
  MakeHot(tree_.origins_);
  return absl::OkStatus();
}

absl::StatusOr<RegionId> RegionTreeBuilder::DivideIslands(std::span<const PolygonId> polygons) {
  std::vector<PolygonId> sorted(polygons.begin(), polygons.end());
  const auto island = [this](PolygonId polygon) { return mesh_.island(polygon); };
  std::ranges::stable_sort(sorted, {}, island);
  std::vector<RegionId> islands;
  for (std::span<const PolygonId> rest(sorted); !rest.empty();) {
    const std::span<const PolygonId> own =
        std::ranges::equal_range(rest, island(rest[0]), {}, island);
    ASSIGN_OR_RETURN(islands.emplace_back(), Divide(own));
    rest = rest.subspan(own.size());
  }
  return PairUp(islands);
}

absl::StatusOr<RegionId> RegionTreeBuilder::Divide(std::span<const PolygonId> polygons) {
  const auto first = static_cast<uint32_t>(order_.size());
  for (const PolygonId polygon : polygons) {
    places_[polygon] = static_cast<uint32_t>(order_.size());
    order_.push_back(polygon);
  }
  return DivideRun(first, static_cast<uint32_t>(polygons.size()));
}

absl::StatusOr<RegionId> RegionTreeBuilder::DivideRun(uint32_t first, uint32_t count) {
  RETURN_IF_ERROR(control_.StillWanted());
  if (count > kMostInLeaf) {
    ASSIGN_OR_RETURN(const uint32_t lower, Halve(first, count));
    ASSIGN_OR_RETURN(const RegionId first_half, DivideRun(first, lower));
    ASSIGN_OR_RETURN(const RegionId second_half, DivideRun(first + lower, count - lower));
    return Join(first_half, second_half);
  }
  std::vector<PolygonId> members;
  for (const PolygonId polygon : std::span(order_).subspan(first, count)) {
    AppendWithDeadEnds(polygon, members);
  }
  return AddLeaf(members);
}

void RegionTreeBuilder::AppendWithDeadEnds(PolygonId polygon,
                                           std::vector<PolygonId>& members) const {
  members.push_back(polygon);
  for (const SideId id : mesh_.sides(polygon)) {
    if (mesh_.side(id).dead_end != 0) AppendWithDeadEnds(mesh_.neighbour(id), members);
  }
}

RegionId RegionTreeBuilder::AddLeaf(std::span<const PolygonId> members) {
  for (const PolygonId polygon : members) tree_.leaves_[polygon] = tree_.size();
  tree_.regions_.push_back({.first_member = static_cast<uint32_t>(tree_.members_.size()),
                            .member_count = static_cast<uint32_t>(members.size())});
  tree_.members_.insert(tree_.members_.end(), members.begin(), members.end());
  return tree_.size() - 1;
}

RegionId RegionTreeBuilder::Join(RegionId first, RegionId second) {
  const RegionId id = tree_.regions_[first].parent = tree_.regions_[second].parent = tree_.size();
  tree_.regions_.push_back(
      {.halves = {first, second},
       .first_member = tree_[first].first_member,
       .member_count = tree_[first].member_count + tree_[second].member_count});
  return id;
}

RegionId RegionTreeBuilder::PairUp(std::span<const RegionId> regions) {
  if (regions.size() == 1) return regions.front();
  const RegionId first = PairUp(regions.first(regions.size() / 2));
  return Join(first, PairUp(regions.subspan(regions.size() / 2)));
}

void RegionTreeBuilder::SetDepths() {
  for (RegionId id = tree_.size() - 1; id-- > 0;)
    tree_.regions_[id].depth = tree_[tree_[id].parent].depth + 1;
}

uint32_t RegionTreeBuilder::GateCount(EdgeId edge) const {
  if (edge >= kLinkEdge) return 1;
  // Most sides touch a wall, and to know takes a pass over the mesh.
  return gate_counts_.empty() ? GatesOnSide(mesh_, std::min(edge, mesh_.side(edge).twin), true)
                              : gate_counts_[edge];
}

absl::StatusOr<uint32_t> RegionTreeBuilder::Halve(uint32_t first, uint32_t count) {
  const std::span<PolygonId> members = std::span(order_).subspan(first, count);
  std::vector<idx_t> starts{0};
  std::vector<idx_t> neighbours;
  std::vector<idx_t> weights;
  std::vector<std::pair<idx_t, idx_t>> joins;
  for (const PolygonId polygon : members) {
    joins.clear();
    ForEachJoin(mesh_, polygon, [&](EdgeId edge, PolygonId other) {
      const uint32_t place = places_[other] - first;
      if (place < count && other != polygon) joins.emplace_back(place, GateCount(edge));
    });
    std::ranges::sort(joins);
    for (size_t i = 0; i < joins.size(); ++i) {
      if (i > 0 && joins[i].first == joins[i - 1].first) {
        weights.back() += joins[i].second;
      } else {
        neighbours.push_back(joins[i].first);
        weights.push_back(joins[i].second);
      }
    }
    starts.push_back(static_cast<idx_t>(neighbours.size()));
  }
  if (neighbours.empty()) return count / 2;

  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_UFACTOR] = kImbalance;
  auto nodes = static_cast<idx_t>(count);
  idx_t constraints = 1;
  idx_t parts = 2;
  idx_t cut = 0;
  std::vector<idx_t> part(count);
  if (!RunMetis([&] {
        return METIS_PartGraphRecursive(&nodes, &constraints, starts.data(), neighbours.data(),
                                        nullptr, nullptr, weights.data(), &parts, nullptr, nullptr,
                                        options.data(), &cut, part.data());
      })) {
    return absl::ResourceExhaustedError("METIS could not divide the polygons");
  }
  const auto upper = std::ranges::stable_partition(
      members, [&](PolygonId polygon) { return part[places_[polygon] - first] == 0; });
  for (uint32_t i = 0; i < count; ++i) places_[members[i]] = first + i;
  return upper.empty() || upper.size() == count ? count / 2
                                                : count - static_cast<uint32_t>(upper.size());
}

RegionTreeBuilder::GateKeys RegionTreeBuilder::LayOutLeaf(RegionId id) {
  std::vector<std::pair<RegionTree::GateKey, RegionTree::Gate>> found;
  for (const PolygonId polygon : tree_.members(tree_[id])) {
    ForEachJoin(mesh_, polygon, [&](EdgeId edge, PolygonId other) {
      if (tree_.LeafOf(other) == id) return;
      const RegionTree::GateKey key = tree_.KeyOf(mesh_, id, edge);
      // The leaf behind may have its gates already.
      auto count = static_cast<uint32_t>(std::ranges::count(
          tree_.layout(tree_.LeafOf(other)).gates(),
          edge < kLinkEdge ? mesh_.side(edge).twin : edge, &RegionTree::Gate::edge));
      if (count == 0) count = GateCount(edge);
      for (uint32_t i = 0; i < count; ++i) {
        found.emplace_back(key, RegionTree::GateOn(edge, key.edge == edge, i, count));
      }
    });
  }
  std::ranges::stable_sort(found, {}, [](const auto& each) { return each.first; });
  tree_.regions_[id].first_gate = static_cast<uint32_t>(tree_.gates_.size());
  GateKeys keys;
  for (const auto& [key, gate] : found) {
    keys.push_back(key);
    tree_.gates_.push_back(gate);
  }
  return keys;
}

absl::StatusOr<RegionTreeBuilder::GateKeys> RegionTreeBuilder::LayOut(
    RegionId id, const std::array<GateKeys, 2>& halves) {
  RegionTree::Region& region = tree_.regions_[id];
  if (!region.is_leaf()) region.first_gate = static_cast<uint32_t>(tree_.origins_.size());
  GateKeys keys = region.is_leaf() ? LayOutLeaf(id)
                                   : RegionTree::Merge(halves, region.depth, region.separator_count,
                                                       tree_.origins_);
  region.gate_count = static_cast<uint32_t>(keys.size());
  const uint64_t front = uint64_t{region.separator_count} + region.gate_count;
  table_bytes_ += (region.is_leaf() ? 8 : 2) * front * front;
  table_steps_ += region.separator_count * front * front;
  RETURN_IF_ERROR(control_.Fits("regions", table_bytes_ + 8 * front * front));
  if (front <= RegionTree::kMostGates && table_steps_ / kStepsPerByte <= control_.budget_bytes)
    return keys;
  return absl::ResourceExhaustedError(
      "the navmesh is so densely joined that regions would take more work than the index budget "
      "allows");
}

absl::StatusOr<RegionTreeBuilder::GateKeys> RegionTreeBuilder::LayOutAll(RegionId id) {
  std::array<GateKeys, 2> halves;
  if (!tree_[id].is_leaf()) {
    ASSIGN_OR_RETURN(halves[0], LayOutAll(tree_[id].halves[0]));
    ASSIGN_OR_RETURN(halves[1], LayOutAll(tree_[id].halves[1]));
  }
  return LayOut(id, halves);
}

absl::StatusOr<std::shared_ptr<const RegionTree>> RegionTree::Build(const Mesh& mesh,
                                                                    const BuildControl& control) {
  // About what METIS and its input take.
  constexpr uint64_t kBytesPerSide = 48;
  RETURN_IF_ERROR(control.Fits("regions", kBytesPerSide * mesh.side_count()));
  auto tree = std::make_shared<RegionTree>();
  RETURN_IF_ERROR(RegionTreeBuilder(mesh, control, *tree).BuildAll());
  return tree;
}

}  // namespace waypost
