#include "server/index/regions/region_layout.h"

#include <algorithm>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "absl/hash/hash.h"

namespace waypost {
namespace {

using GateKeys = std::vector<RegionTree::GateKey>;
using OwnLayouts = absl::FunctionRef<const OwnLayout*(RegionId)>;

RegionTree::GateKey KeyInView(const PatchedMesh& mesh, const RegionTree& tree, RegionId leaf,
                              EdgeId edge) {
  if (edge < kLinkEdge) return tree.KeyOf(mesh.uploaded(), leaf, mesh.UploadedSide(edge));
  const Edge& link = mesh.links()[edge - kLinkEdge].edge;
  const RegionId from = tree.LeafOf(mesh.origin(link.from));
  return {tree.HeightBetween(from, tree.LeafOf(mesh.origin(link.to))), edge};
}

GateKeys KeysInView(const PatchedMesh& mesh, const RegionTree& tree, RegionId region,
                    OwnLayouts own) {
  const auto layout = [&](RegionId id) {
    return own(id) != nullptr ? own(id)->view() : tree.layout(id);
  };
  GateKeys keys(layout(region).gate_count);
  for (size_t i = 0; i < keys.size(); ++i) {
    const auto [leaf, edge] = tree.FindInLeaf(region, i, layout);
    keys[i] = KeyInView(mesh, tree, leaf, edge);
  }
  return keys;
}

uint64_t ShapeOfGates(const GateKeys& keys, const GateKeys& in_tree) {
  return keys == in_tree ? 0 : absl::HashOf(keys) | 1;
}

// Gives the gates of one uploaded side to what is left open of it.
void AddStretchGates(const PatchedMesh& mesh, std::span<const RegionTree::Gate> whole,
                     std::vector<RegionTree::Gate>& gates) {
  const SideId side = whole.front().edge;
  absl::InlinedVector<SideId, 4> stretches;
  mesh.ForEachStretch(side, [&](SideId id) { stretches.push_back(id); });
  if (stretches.empty()) return;
  const bool lower = side < mesh.uploaded().side(side).twin;
  if (!lower) std::ranges::reverse(stretches);
  const auto count = static_cast<uint32_t>((whole.size() - 1) / stretches.size() + 1);
  for (const SideId id : stretches) {
    for (uint32_t i = 0; i < count; ++i) gates.push_back(RegionTree::GateOn(id, lower, i, count));
  }
}

}  // namespace

std::unique_ptr<const OwnLayout> LayOutLeaf(const PatchedMesh& mesh, const RegionTree& tree,
                                            RegionId leaf) {
  if (mesh.plain() && mesh.links().as_uploaded()) return nullptr;
  const std::span<const RegionTree::Gate> in_tree = tree.layout(leaf).gates();
  std::vector<RegionTree::Gate> gates;
  for (size_t first = 0, end = 0; first < in_tree.size(); first = end) {
    while (end < in_tree.size() && in_tree[end].edge == in_tree[first].edge) ++end;
    if (in_tree[first].edge < kLinkEdge)
      AddStretchGates(mesh, in_tree.subspan(first, end - first), gates);
  }
  for (const PolygonId member : tree.members(tree[leaf])) {
    mesh.ForEachPiece(member, [&](PolygonId polygon) {
      for (const auto& [links, end] : {std::pair{mesh.LinksFrom(polygon), &Edge::to},
                                       {mesh.LinksInto(polygon), &Edge::from}}) {
        for (const uint32_t link : links) {
          if (tree.LeafOf(mesh.origin(mesh.links()[link].edge.*end)) == leaf) continue;
          gates.push_back(RegionTree::GateOn(kLinkEdge + link, true, 0, 1));
        }
      }
    });
  }
  std::vector<std::pair<RegionTree::GateKey, RegionTree::Gate>> keyed;
  keyed.reserve(gates.size());
  for (const RegionTree::Gate& gate : gates)
    keyed.emplace_back(KeyInView(mesh, tree, leaf, gate.edge), gate);
  std::ranges::stable_sort(keyed, {}, [](const auto& each) { return each.first; });
  GateKeys keys(keyed.size());
  for (size_t i = 0; i < keyed.size(); ++i) std::tie(keys[i], gates[i]) = keyed[i];
  const uint64_t shape = ShapeOfGates(keys, tree.KeysOf(mesh.uploaded(), leaf));
  if (shape == 0 && std::ranges::equal(gates, in_tree)) return nullptr;
  gates.shrink_to_fit();
  return std::make_unique<const OwnLayout>(OwnLayout{0, std::move(gates), {}, shape});
}

std::unique_ptr<const OwnLayout> LayOutHalves(const PatchedMesh& mesh, const RegionTree& tree,
                                              RegionId region, OwnLayouts own) {
  const auto [first, second] = tree[region].halves;
  const auto as_in_tree = [&](RegionId id) { return own(id) == nullptr || own(id)->shape == 0; };
  if (as_in_tree(first) && as_in_tree(second)) return nullptr;
  auto layout = std::make_unique<OwnLayout>();
  const GateKeys keys =
      RegionTree::Merge({KeysInView(mesh, tree, first, own), KeysInView(mesh, tree, second, own)},
                        tree[region].depth, layout->separator_count, layout->origins);
  layout->origins.shrink_to_fit();
  layout->shape = ShapeOfGates(keys, tree.KeysOf(mesh.uploaded(), region));
  return layout;
}

}  // namespace waypost
