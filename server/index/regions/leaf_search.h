#pragma once

#include <algorithm>
#include <span>

#include "server/index/regions/region_tree.h"
#include "server/search/navmesh/taut_frontier.h"

namespace waypost {

// The cheapest way within a leaf between a search's sources and one gate.
struct GateReach {
  double cost = kInfinity;
  uint32_t label = kNoNode;
};

// Keeps a search within a leaf, and notes how it reaches the gates.
class LeafGuide : public TautFrontier::Guide {
 public:
  // `reaches` has an entry for each gate. Those before `first_gate` are left alone.
  LeafGuide(const MeshView& view, const RegionTree& tree, RegionId leaf,
            std::span<const RegionTree::Gate> gates, bool forward, const TautFrontier& frontier,
            std::span<GateReach> reaches, size_t first_gate = 0)
      : view_(view),
        tree_(tree),
        leaf_(leaf),
        forward_(forward),
        frontier_(frontier),
        gates_(gates.subspan(first_gate)),
        reaches_(reaches.subspan(first_gate)) {}

  bool Crosses(uint32_t label, SideId exit, PolygonId next) {
    if (tree_.LeafOf(view_.mesh().origin(next)) == leaf_) return true;
    Note(label, exit);
    return false;
  }
  bool Takes(uint32_t label, uint32_t link, PolygonId next) {
    if (tree_.LeafOf(view_.mesh().origin(next)) == leaf_) return true;
    Note(label, kLinkEdge + link);
    return false;
  }

 private:
  void Note(uint32_t label, EdgeId edge) {
    auto gate = std::ranges::find(gates_, edge, &RegionTree::Gate::edge);
    for (; gate != gates_.end() && gate->edge == edge; ++gate) {
      const bool takes_link = forward_ && edge >= kLinkEdge;
      const Flat at = takes_link ? view_.mesh().links()[edge - kLinkEdge].start.at
                                 : RegionTree::PlaceOf(view_.mesh(), *gate);
      const double cost = frontier_.ReachOf(frontier_.label(label), at).cost +
                          (takes_link ? view_.LinkCost(edge - kLinkEdge) : 0);
      GateReach& reach = reaches_[static_cast<size_t>(gate - gates_.begin())];
      if (cost < reach.cost) reach = {cost, label};
    }
  }

  const MeshView& view_;
  const RegionTree& tree_;
  RegionId leaf_;
  bool forward_;
  const TautFrontier& frontier_;
  std::span<const RegionTree::Gate> gates_;
  std::span<GateReach> reaches_;
};

// Extends a route that has come to a gate, from either leaf, into this gate's own leaf.
inline void EnterByGate(const PatchedMesh& mesh, const RegionTree::Gate& gate, Route& route) {
  const PolygonId polygon = RegionTree::PolygonOf(mesh, gate);
  if (route.back().node != polygon) route.push_back({polygon, gate.edge});
}

}  // namespace waypost
