#include "server/index/regions/region_tree.h"

#include <algorithm>

namespace waypost {

uint32_t RegionTree::HeightBetween(RegionId leaf, RegionId other) const {
  const uint32_t place = regions_[other].first_member;
  while (place - regions_[leaf].first_member >= regions_[leaf].member_count)
    leaf = regions_[leaf].parent;
  return ~regions_[leaf].depth;
}

RegionTree::GateKey RegionTree::KeyOf(const Mesh& mesh, RegionId leaf, EdgeId edge) const {
  if (edge < kLinkEdge) {
    return {HeightBetween(leaf, LeafOf(mesh.neighbour(edge))),
            std::min(edge, mesh.side(edge).twin)};
  }
  const Edge& link = mesh.links()[edge - kLinkEdge].edge;
  return {HeightBetween(LeafOf(link.from), LeafOf(link.to)), edge};
}

std::vector<RegionTree::GateKey> RegionTree::KeysOf(const Mesh& mesh, RegionId region) const {
  std::vector<GateKey> keys(regions_[region].gate_count);
  for (size_t i = 0; i < keys.size(); ++i) {
    const auto [leaf, edge] = FindInLeaf(region, i, [this](RegionId id) { return layout(id); });
    keys[i] = KeyOf(mesh, leaf, edge);
  }
  return keys;
}

std::vector<RegionTree::GateKey> RegionTree::Merge(
    const std::array<std::vector<GateKey>, 2>& halves, uint32_t depth, uint32_t& separator_count,
    std::vector<Origin>& origins) {
  separator_count = static_cast<uint32_t>(std::ranges::count(halves[0], ~depth, &GateKey::height));
  std::vector<GateKey> keys;
  std::array<size_t, 2> next{separator_count, separator_count};
  while (next[0] < halves[0].size() || next[1] < halves[1].size()) {
    const bool second = next[0] == halves[0].size() ||
                        (next[1] < halves[1].size() && halves[1][next[1]] < halves[0][next[0]]);
    size_t& gate = next[second ? 1 : 0];
    origins.push_back({second, static_cast<uint16_t>(gate & kMostGates)});
    keys.push_back(halves[second ? 1 : 0][gate++]);
  }
  return keys;
}

RegionTree::Gate RegionTree::GateOn(EdgeId edge, bool lower, uint32_t index, uint32_t count) {
  // Paths turn at corners, so the outer gates stand only this share of a gap from the side's ends.
  constexpr double kInset = 0.35;
  const uint32_t along = lower ? index : count - 1 - index;
  return {edge, static_cast<float>((along + kInset) / (count - 1 + 2 * kInset))};
}

}  // namespace waypost
