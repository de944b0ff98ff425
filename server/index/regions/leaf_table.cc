// The tables of leaves, and the ways that they keep.

#include <algorithm>
#include <cstring>

#include "absl/container/flat_hash_map.h"
#include "absl/hash/hash.h"
#include "server/base/disjoint_sets.h"
#include "server/base/stable_hash.h"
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

template <typename Visit>
void ForEachInLeaf(const PatchedMesh& mesh, const RegionTree& tree, RegionId leaf, Visit visit) {
  for (const PolygonId member : tree.members(tree[leaf])) mesh.ForEachPiece(member, visit);
}

}  // namespace

class RegionTable::LeafFiller {
 public:
  LeafFiller(const MeshView& view, const RegionTree& tree, RegionId leaf,
             std::span<const RegionTree::Gate> gates, RegionTable& table)
      : view_(view), mesh_(view.mesh()), tree_(tree), leaf_(leaf), gates_(gates), table_(table) {}

  void FillCosts(double unit, TautFrontier& frontier) {
    const size_t count = gates_.size();
    table_.ways_.resize(count * sizeof(uint32_t));
    for (size_t from = 0; from < count; ++from) {
      const auto start = static_cast<uint32_t>(table_.ways_.size());
      std::memcpy(&table_.ways_[from * sizeof start], &start, sizeof start);
      const size_t first = table_.symmetric_ ? from + 1 : 0;
      reaches_.assign(count, {});
      const PolygonId polygon = RegionTree::PolygonOf(mesh_, gates_[from]);
      if (first < count && tree_.LeafOf(mesh_.origin(polygon)) == leaf_ && view_.CanUse(polygon)) {
        frontier.Begin(view_, TautFrontier::Direction::kForward);
        frontier.SkipDeadEnds();
        frontier.AddSource({polygon, RegionTree::PlaceOf(mesh_, gates_[from])}, 0);
        LeafGuide guide(view_, tree_, leaf_, gates_, true, frontier, reaches_, first);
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
    ForEachInLeaf(mesh_, tree_, leaf_, [&](PolygonId polygon) {
      if (view_.CanUse(polygon)) numbers[polygon] = sets.Add();
    });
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
        PutVarint(mesh_.twin(step.edge) - mesh_.first_side(polygon), exits_);
      }
      polygon = step.node;
    }
    PutVarint(exits_.size(), table_.ways_);
    table_.ways_.insert(table_.ways_.end(), exits_.begin(), exits_.end());
  }

  const MeshView& view_;
  const PatchedMesh& mesh_;
  const RegionTree& tree_;
  RegionId leaf_;
  std::span<const RegionTree::Gate> gates_;
  RegionTable& table_;
  std::vector<GateReach> reaches_;
  Route steps_;
  std::vector<uint8_t> exits_;
};

RegionTable RegionTable::OfLeaf(const MeshView& view, const RegionTree& tree, RegionId leaf,
                                std::unique_ptr<const OwnLayout> own, double unit,
                                TautFrontier& frontier) {
  const PatchedMesh& mesh = view.mesh();
  bool linked = false;
  ForEachInLeaf(mesh, tree, leaf, [&](PolygonId polygon) {
    linked = linked || !mesh.LinksFrom(polygon).empty() || !mesh.LinksInto(polygon).empty();
  });
  const RegionTree::Layout layout = own != nullptr ? own->view() : tree.layout(leaf);
  RegionTable table(layout, !linked, std::move(own));
  table.fingerprint_ = Fingerprint(view, tree, leaf, unit);
  LeafFiller filler(view, tree, leaf, layout.gates(), table);
  filler.FillCosts(unit, frontier);
  filler.FillParts();
  return table;
}

// A gate is reached only if the polygon behind it can be used, so those count too.
uint64_t RegionTable::Fingerprint(const MeshView& view, const RegionTree& tree, RegionId leaf,
                                  double unit) {
  const PatchedMesh& mesh = view.mesh();
  uint64_t hash = 0;
  const auto add = [&hash](auto... values) { hash = StableHashOf(hash, values...); };
  const auto add_cost = [&](double cost) { add(static_cast<float>(cost / unit)); };
  // The ids of a leaf's own polygons and links are left out, since an update of tiles shifts them.
  const auto add_link = [&](uint32_t id) {
    const Mesh::Link& link = mesh.links()[id];
    add_cost(view.LinkCost(id));
    if (id < mesh.uploaded().links().size() && link == mesh.uploaded().links()[id]) return;
    add(id, link.edge.from, link.edge.to, link.start.at.x, link.start.at.y, link.end.at.x,
        link.end.at.y);
  };
  for (const PolygonId member : tree.members(tree[leaf])) {
    if (const Patch* patch = mesh.PatchOf(member)) {
      add(patch->digest(), patch->first_slot(), mesh.uploaded().polygon_count(),
          mesh.uploaded().side_count());
    }
    mesh.ForEachPiece(member, [&](PolygonId polygon) {
      add_cost(view.UnitCost(polygon));
      std::ranges::for_each(mesh.LinksFrom(polygon), add_link);
      add(mesh.LinksFrom(polygon).size());
      std::ranges::for_each(mesh.LinksInto(polygon), add_link);
    });
  }
  uint32_t number = 0;
  for (const RegionTree::Gate& gate : tree.layout(leaf).gates()) {
    if (gate.edge >= kLinkEdge || view.eroded()) continue;
    mesh.ForEachStretch(gate.edge, [&](SideId id) {
      if (++number; !view.CanUse(mesh.neighbour(id))) add(number);
    });
  }
  return hash;
}

void RegionTable::AppendWay(const PatchedMesh& mesh, std::span<const RegionTree::Gate> gates,
                            size_t from, size_t to, Route& route) const {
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
    const Mesh::Sides sides = mesh.sides(polygon);
    const uint32_t number = TakeVarint(bytes);
    if (number < sides.size()) {
      const SideId exit = sides[number];
      const SideId entry = mesh.twin(exit);
      mesh.PrefetchStart(exit);
      route.push_back(reversed ? Step{polygon, exit} : Step{mesh.polygon_of(entry), entry});
      polygon = mesh.polygon_of(entry);
    } else {
      const uint32_t link = mesh.LinksFrom(polygon)[number - sides.size()];
      polygon = mesh.links()[link].edge.to;
      route.push_back({polygon, kLinkEdge + link});
    }
  }
  if (reversed) std::reverse(route.begin() + first, route.end());
}

}  // namespace waypost
