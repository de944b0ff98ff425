#include "server/index/regions/region_tree.h"

#include <metis.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "common/status_macros.h"
#include "server/base/group_by.h"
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
// Paths turn at corners, so the outer gates stand only this share of a gap from the side's ends.
constexpr double kGateInset = 0.35;

// In thousandths. Uneven halves can be cut where the ground is narrow.
constexpr idx_t kImbalance = 300;
constexpr size_t kMostGates = (1 << 15) - 1;
// Filling the tables takes a step for each way through a separator. Tying that work to the budget
// leaves operators one knob.
constexpr uint64_t kStepsPerByte = 128;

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
    const double share = Distance(mesh.start(id).at, mesh.end(id).at) /
                         (mesh.typical_length() * (walled ? kOneGateAtWall : kOneGateInOpen));
    const double count =
        share <= 1 ? 1 : std::min(std::ceil(std::pow(share, kGateGrowth)), kMostGatesOnSide);
    counts[id] = counts[side.twin] = static_cast<uint8_t>(count);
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

class RegionTree::Builder {
 public:
  Builder(const Mesh& mesh, const BuildControl& control, RegionTree& tree)
      : mesh_(mesh), control_(control), tree_(tree) {}

  absl::Status Build() {
    // About what METIS and its input take.
    constexpr uint64_t kBytesPerSide = 48;
    RETURN_IF_ERROR(control_.Fits("regions", kBytesPerSide * mesh_.side_count()));
    const PolygonId count = mesh_.polygon_count();

    ReserveHot(tree_.leaves_, count);
    tree_.leaves_.assign(count, kNoRegion);
    places_.assign(count, kNoNode);
    // Dead ends stay with the polygon that they hang from, so that no gate is in one.
    std::vector<PolygonId> through;
    for (PolygonId polygon = 0; polygon < count; ++polygon) {
      if (mesh_.WayIntoDeadEnd(polygon) == kNoSide) through.push_back(polygon);
    }
    order_.resize(through.size());
    const std::vector<uint32_t> first = GroupBy(
        through.size(), count, [&](uint32_t item) { return mesh_.island(through[item]); },
        [&](uint32_t item, uint32_t place) {
          order_[places_[through[item]] = place] = through[item];
        });
    tree_.members_.reserve(count);
    gate_counts_ = CountGates(mesh_);
    for (PolygonId island = 0; island < count; ++island) {
      if (first[island] == first[island + 1]) continue;
      RETURN_IF_ERROR(Divide(first[island], first[island + 1] - first[island], 0).status());
    }
    for (RegionId id = 0; id < tree_.size(); ++id) {
      if (tree_[id].parent == kNoRegion) RETURN_IF_ERROR(ListGates(id).status());
    }
    MakeHot(tree_.regions_);
    MakeHot(tree_.gates_);
    MakeHot(tree_.origins_);
    return absl::OkStatus();
  }

 private:
  // The same for both leaves that have the gate.
  struct GateKey {
    uint32_t height = 0;  // Minus the depth of the region whose separator it is in.
    EdgeId edge = 0;
    uint32_t index = 0;

    auto operator<=>(const GateKey&) const = default;
  };

  uint32_t GateCount(EdgeId edge) const { return edge >= kLinkEdge ? 1 : gate_counts_[edge]; }

  absl::StatusOr<RegionId> Divide(uint32_t first, uint32_t count, uint32_t depth) {
    RETURN_IF_ERROR(control_.StillWanted());
    Region region{.depth = depth, .first_member = static_cast<uint32_t>(tree_.members_.size())};
    if (count > kMostInLeaf) {
      ASSIGN_OR_RETURN(const uint32_t lower, Halve(first, count));
      ASSIGN_OR_RETURN(region.halves[0], Divide(first, lower, depth + 1));
      ASSIGN_OR_RETURN(region.halves[1], Divide(first + lower, count - lower, depth + 1));
      for (const RegionId half : region.halves) tree_.regions_[half].parent = tree_.size();
    } else {
      for (const PolygonId polygon : std::span(order_).subspan(first, count)) AddToLeaf(polygon);
    }
    region.member_count = static_cast<uint32_t>(tree_.members_.size()) - region.first_member;
    tree_.regions_.push_back(region);
    return tree_.size() - 1;
  }

  void AddToLeaf(PolygonId polygon) {
    tree_.leaves_[polygon] = tree_.size();
    tree_.members_.push_back(polygon);
    for (const SideId id : mesh_.sides(polygon)) {
      if (mesh_.side(id).dead_end != 0) AddToLeaf(mesh_.neighbour(id));
    }
  }

  // Reorders a run of `order_` so that few gates lie between its two parts, and gives the size
  // of the first.
  absl::StatusOr<uint32_t> Halve(uint32_t first, uint32_t count) {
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
                                          nullptr, nullptr, weights.data(), &parts, nullptr,
                                          nullptr, options.data(), &cut, part.data());
        })) {
      return absl::ResourceExhaustedError("METIS could not divide the polygons");
    }
    const auto upper = std::ranges::stable_partition(
        members, [&](PolygonId polygon) { return part[places_[polygon] - first] == 0; });
    for (uint32_t i = 0; i < count; ++i) places_[members[i]] = first + i;
    return upper.empty() || upper.size() == count ? count / 2
                                                  : count - static_cast<uint32_t>(upper.size());
  }

  uint32_t HeightOfSeparator(RegionId leaf, PolygonId other) const {
    const uint32_t place = tree_[tree_.LeafOf(other)].first_member;
    while (place - tree_[leaf].first_member >= tree_[leaf].member_count) leaf = tree_[leaf].parent;
    return ~tree_[leaf].depth;
  }

  std::vector<GateKey> ListLeafGates(RegionId id) {
    std::vector<std::pair<GateKey, Gate>> found;
    for (const PolygonId polygon : tree_.members(tree_[id])) {
      ForEachJoin(mesh_, polygon, [&](EdgeId edge, PolygonId other) {
        if (tree_.LeafOf(other) == id) return;
        const EdgeId shared = edge >= kLinkEdge ? edge : std::min(edge, mesh_.side(edge).twin);
        const uint32_t count = GateCount(edge);
        for (uint32_t i = 0; i < count; ++i) {
          found.push_back(
              {{HeightOfSeparator(id, other), shared, i},
               {edge, static_cast<float>((i + kGateInset) / (count - 1 + 2 * kGateInset))}});
        }
      });
    }
    std::ranges::sort(found, {}, &std::pair<GateKey, Gate>::first);
    tree_.regions_[id].first_gate = static_cast<uint32_t>(tree_.gates_.size());
    std::vector<GateKey> keys;
    for (const auto& [key, gate] : found) {
      keys.push_back(key);
      tree_.gates_.push_back(gate);
    }
    return keys;
  }

  absl::StatusOr<std::vector<GateKey>> ListGates(RegionId id) {
    Region& region = tree_.regions_[id];
    std::vector<GateKey> keys;
    if (region.is_leaf()) {
      keys = ListLeafGates(id);
    } else {
      std::array<std::vector<GateKey>, 2> halves;
      ASSIGN_OR_RETURN(halves[0], ListGates(region.halves[0]));
      ASSIGN_OR_RETURN(halves[1], ListGates(region.halves[1]));
      region.separator_count =
          static_cast<uint32_t>(std::ranges::count(halves[0], ~region.depth, &GateKey::height));
      region.first_gate = static_cast<uint32_t>(tree_.origins_.size());
      std::array<size_t, 2> next{region.separator_count, region.separator_count};
      while (next[0] < halves[0].size() || next[1] < halves[1].size()) {
        const bool second = next[0] == halves[0].size() ||
                            (next[1] < halves[1].size() && halves[1][next[1]] < halves[0][next[0]]);
        size_t& gate = next[second ? 1 : 0];
        tree_.origins_.push_back({second, static_cast<uint16_t>(gate & kMostGates)});
        keys.push_back(halves[second ? 1 : 0][gate++]);
      }
    }
    region.gate_count = static_cast<uint32_t>(keys.size());
    const uint64_t front = uint64_t{region.separator_count} + region.gate_count;
    table_bytes_ += (region.is_leaf() ? 8 : 2) * front * front;
    table_steps_ += region.separator_count * front * front;
    RETURN_IF_ERROR(control_.Fits("regions", table_bytes_ + 8 * front * front));
    if (front <= kMostGates && table_steps_ / kStepsPerByte <= control_.budget_bytes) return keys;
    return absl::ResourceExhaustedError(
        "the navmesh is so densely joined that regions would take more work than the index budget "
        "allows");
  }

  const Mesh& mesh_;
  const BuildControl& control_;
  RegionTree& tree_;
  // The polygons that are divided, and where each is among them.
  std::vector<PolygonId> order_;
  std::vector<uint32_t> places_;
  std::vector<uint8_t> gate_counts_;  // By side.
  uint64_t table_bytes_ = 0;
  uint64_t table_steps_ = 0;
};

absl::StatusOr<std::shared_ptr<const RegionTree>> RegionTree::Build(const Mesh& mesh,
                                                                    const BuildControl& control) {
  auto tree = std::make_shared<RegionTree>();
  RETURN_IF_ERROR(Builder(mesh, control, *tree).Build());
  return tree;
}

}  // namespace waypost
