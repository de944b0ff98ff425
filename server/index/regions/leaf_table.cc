// The tables of leaves, and the ways that they keep.

#include <algorithm>
#include <cstring>

#include "absl/container/flat_hash_map.h"
#include "absl/hash/hash.h"
#include "server/base/disjoint_sets.h"
#include "server/index/regions/leaf_search.h"
#include "server/index/regions/region_table.h"

namespace waypost {
namespace {

void PutVarint(size_t value, std::vector<uint8_t>& bytes) {
  for (; value >= 0x80; value >>= 7) bytes.push_back(static_cast<uint8_t>(value | 0x80));
  bytes.push_back(static_cast<uint8_t>(value));
}

uint32_t TakeVarint(const uint8_t*& bytes) {
  uint32_t value = *bytes & 0x7fU;
  for (int shift = 7; *bytes++ >= 0x80; shift += 7) value |= (*bytes & 0x7fU) << shift;
  return value;
}

bool HasLinks(const Mesh& mesh, std::span<const PolygonId> polygons) {
  return std::ranges::any_of(polygons, [&](PolygonId polygon) {
    return !mesh.LinksFrom(polygon).empty() || !mesh.LinksInto(polygon).empty();
  });
}

}  // namespace

class RegionTable::LeafFiller {
 public:
  LeafFiller(const MeshView& view, const RegionTree& tree, RegionId leaf, RegionTable& table)
      : view_(view),
        mesh_(view.mesh()),
        tree_(tree),
        leaf_(leaf),
        gates_(tree.gates(tree[leaf])),
        table_(table) {}

  void FillCosts(double unit, TautFrontier& frontier) {
    const size_t count = gates_.size();
    table_.ways_.resize(count * sizeof(uint32_t));
    for (size_t from = 0; from < count; ++from) {
      const auto start = static_cast<uint32_t>(table_.ways_.size());
      std::memcpy(&table_.ways_[from * sizeof start], &start, sizeof start);
      const size_t first = table_.symmetric_ ? from + 1 : 0;
      reaches_.assign(count, {});
      const PolygonId polygon = RegionTree::PolygonOf(mesh_, gates_[from]);
      if (first < count && tree_.LeafOf(polygon) == leaf_ && view_.CanUse(polygon)) {
        frontier.Begin(view_, TautFrontier::Direction::kForward);
        frontier.SkipDeadEnds();
        frontier.AddSource({polygon, RegionTree::PlaceOf(mesh_, gates_[from])}, 0);
        LeafGuide guide(view_, tree_, leaf_, true, frontier, reaches_, first);
        for (uint32_t label = 0; (label = frontier.Pop()) != kNoNode;)
          frontier.Expand(label, guide);
      }
      for (size_t to = first; to < count; ++to) {
        const CostCode code = reaches_[to].cost == kInfinity
                                  ? kNoWayCode
                                  : Encode(static_cast<float>(
                                        std::min<double>(reaches_[to].cost / unit, kMostCoded)));
        table_.codes_[from * count + to] = code;
        if (table_.symmetric_) table_.codes_[to * count + from] = code;
        KeepWay(frontier, polygon, to);
      }
      table_.codes_[from * count + from] = Encode(0);
    }
    table_.ways_.shrink_to_fit();
  }

  void FillParts() {
    const auto count = static_cast<uint32_t>(gates_.size());
    DisjointSets sets(count);
    absl::flat_hash_map<PolygonId, uint32_t> numbers;
    for (const PolygonId polygon : tree_.members(tree_[leaf_])) {
      if (view_.CanUse(polygon)) numbers[polygon] = sets.Add();
    }
    const auto join = [&](uint32_t number, PolygonId polygon) {
      if (const auto found = numbers.find(polygon); found != numbers.end())
        sets.Join(number, found->second);
    };
    for (const auto& [polygon, number] : numbers) {
      for (const SideId id : mesh_.sides(polygon)) join(number, mesh_.neighbour(id));
      for (const uint32_t link : mesh_.LinksFrom(polygon)) {
        if (view_.LinkCost(link) != kInfinity) join(number, mesh_.links()[link].edge.to);
      }
    }
    for (uint32_t gate = 0; gate < count; ++gate) {
      const EdgeId edge = gates_[gate].edge;
      join(gate, RegionTree::PolygonOf(mesh_, gates_[gate]));
      if (edge >= kLinkEdge && view_.LinkCost(edge - kLinkEdge) != kInfinity) {
        join(gate, mesh_.links()[edge - kLinkEdge].edge.from);
      }
    }
    for (uint32_t gate = 0; gate < count; ++gate) {
      table_.codes_[table_.parts() + gate] = static_cast<uint16_t>(sets.Root(gate));
    }
  }

 private:
  void KeepWay(const TautFrontier& frontier, PolygonId polygon, size_t to) {
    steps_.clear();
    exits_.clear();
    if (reaches_[to].label != kNoNode) {
      frontier.AppendSteps(reaches_[to].label, steps_);
      if (gates_[to].edge >= kLinkEdge) steps_.push_back({kNoNode, gates_[to].edge});
    }
    for (const Step step : steps_) {
      if (IsLink(step)) {
        const std::span<const uint32_t> links = mesh_.LinksFrom(polygon);
        const auto place = std::ranges::lower_bound(links, LinkOf(step)) - links.begin();
        PutVarint(mesh_.sides(polygon).size() + static_cast<size_t>(place), exits_);
      } else {
        PutVarint(mesh_.side(step.edge).twin - mesh_.first_side(polygon), exits_);
      }
      polygon = step.node;
    }
    PutVarint(exits_.size(), table_.ways_);
    table_.ways_.insert(table_.ways_.end(), exits_.begin(), exits_.end());
  }

  const MeshView& view_;
  const Mesh& mesh_;
  const RegionTree& tree_;
  RegionId leaf_;
  std::span<const RegionTree::Gate> gates_;
  RegionTable& table_;
  std::vector<GateReach> reaches_;
  Route steps_;
  std::vector<uint8_t> exits_;
};

RegionTable RegionTable::OfLeaf(const MeshView& view, const RegionTree& tree, RegionId leaf,
                                double unit, TautFrontier& frontier) {
  RegionTable table(tree[leaf], !HasLinks(view.mesh(), tree.members(tree[leaf])));
  table.fingerprint_ = Fingerprint(view, tree, leaf, unit);
  LeafFiller filler(view, tree, leaf, table);
  filler.FillCosts(unit, frontier);
  filler.FillParts();
  return table;
}

// A gate is reached only if the polygon behind it can be used, so those count too.
uint64_t RegionTable::Fingerprint(const MeshView& view, const RegionTree& tree, RegionId leaf,
                                  double unit) {
  const Mesh& mesh = view.mesh();
  uint64_t hash = 0;
  const auto add = [&](double cost) {
    hash = absl::Hash<std::pair<uint64_t, float>>()({hash, static_cast<float>(cost / unit)});
  };
  for (const PolygonId polygon : tree.members(tree[leaf])) {
    add(view.UnitCost(polygon));
    for (const uint32_t link : mesh.LinksFrom(polygon)) add(view.LinkCost(link));
  }
  for (const RegionTree::Gate& gate : tree.gates(tree[leaf])) {
    if (gate.edge < kLinkEdge && !view.CanUse(mesh.neighbour(gate.edge))) add(gate.edge * unit);
  }
  return hash;
}

void RegionTable::AppendWay(const Mesh& mesh, std::span<const RegionTree::Gate> gates, size_t from,
                            size_t to, Route& route) const {
  EnterByGate(mesh, gates[from], route);
  const bool reversed = symmetric_ && to < from;
  if (reversed) std::swap(from, to);
  const uint8_t* bytes = WaysFrom(from);
  for (size_t gate = symmetric_ ? from + 1 : 0; gate < to; ++gate) {
    const uint32_t length = TakeVarint(bytes);
    bytes += length;
  }
  const uint32_t length = TakeVarint(bytes);
  const auto first = static_cast<ptrdiff_t>(route.size());
  PolygonId polygon = RegionTree::PolygonOf(mesh, gates[from]);
  for (const uint8_t* end = bytes + length; bytes != end;) {
    const SideId exit = mesh.first_side(polygon) + TakeVarint(bytes);
    if (exit < mesh.first_side(polygon + 1)) {
      const Step onward{mesh.neighbour(exit), mesh.side(exit).twin};
      __builtin_prefetch(&mesh.content().places[mesh.side(exit).from]);
      route.push_back(reversed ? Step{polygon, exit} : onward);
      polygon = onward.node;
    } else {
      const uint32_t link = mesh.LinksFrom(polygon)[exit - mesh.first_side(polygon + 1)];
      polygon = mesh.links()[link].edge.to;
      route.push_back({polygon, kLinkEdge + link});
    }
  }
  if (reversed) std::reverse(route.begin() + first, route.end());
}

}  // namespace waypost
