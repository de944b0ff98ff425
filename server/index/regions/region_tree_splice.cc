// Carries a tree over an update of tiles. A new polygon joins the leaf that had the ground there,
// so the separators stay about where they were, and only the regions round the tiles change.

#include <algorithm>
#include <deque>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "common/status_macros.h"
#include "server/base/hot_code.h"
#include "server/index/regions/region_tree_builder.h"

namespace waypost {

class RegionTreeSplicer {
 public:
  RegionTreeSplicer(const RegionTree& old, const Mesh& old_mesh, const Mesh& mesh,
                    const BuildControl& control, RegionTree& tree, std::vector<RegionId>& old_ids)
      : old_(old),
        old_mesh_(old_mesh),
        mesh_(mesh),
        shift_(*mesh.shift()),
        tree_(tree),
        builder_(mesh, control, tree),
        old_ids_(old_ids) {}

  absl::Status Splice() {
    const std::vector<PolygonId> unplaced = PlaceAdded();
    // Ground that is new is divided by whatever leaves are beside it, which gets worse with each.
    constexpr uint64_t kDriftOfUpdate = 16;
    tree_.drift_ += old_.drift_ + kDriftOfUpdate + unplaced.size();
    if (tree_.drift_ > mesh_.polygon_count() / 4) {
      return absl::ResourceExhaustedError("so much ground is new that a new tree is better");
    }
    ReserveHot(tree_.regions_, old_.regions_.size() + shift_.added.size() / 2);
    ReserveHot(tree_.gates_, old_.gates_.size() + 4 * shift_.added.size());
    ReserveHot(tree_.origins_, old_.origins_.size() + 16 * shift_.added.size());
    ASSIGN_OR_RETURN(const RegionId kept, Copy(old_.size() - 1));
    std::vector<RegionId> roots;
    if (kept != kNoRegion) roots.push_back(kept);
    if (!unplaced.empty()) {
      ASSIGN_OR_RETURN(roots.emplace_back(), builder_.DivideIslands(unplaced));
    }
    builder_.PairUp(roots);
    builder_.SetDepths();
    old_ids_.resize(tree_.size(), kNoRegion);
    return ListGates();
  }

 private:
  bool IsThrough(PolygonId polygon) const { return mesh_.WayIntoDeadEnd(polygon) == kNoSide; }

  // Gives the added polygons that no old leaf is near.
  std::vector<PolygonId> PlaceAdded() {
    absl::flat_hash_map<PolygonId, RegionId> leaves;
    std::deque<PolygonId> waiting;
    for (const PolygonId polygon : shift_.added) {
      if (!IsThrough(polygon)) continue;
      const auto was = old_mesh_.Nearest(
          mesh_.Clamp(polygon, mesh_.Centre(polygon)), mesh_.typical_length() / 8,
          [this](PolygonId other) { return shift_.polygons(other) == IdShift::kGone; });
      leaves[polygon] = was ? old_.LeafOf(was->polygon) : kNoRegion;
      if (was) waiting.push_back(polygon);
    }
    const std::span<const IdShift::Run> runs = shift_.polygons.runs();
    for (const PolygonId polygon : shift_.rejoined) {
      const IdShift::Run& run = std::ranges::upper_bound(runs, polygon, {}, &IdShift::Run::to)[-1];
      changed_.insert(leaves[polygon] = old_.LeafOf(polygon - run.to + run.from));
      waiting.push_back(polygon);
    }
    for (; !waiting.empty(); waiting.pop_front()) {
      for (const SideId id : mesh_.sides(waiting.front())) {
        const auto next = leaves.find(mesh_.neighbour(id));
        if (next == leaves.end() || next->second != kNoRegion) continue;
        next->second = leaves.at(waiting.front());
        waiting.push_back(next->first);
        ++tree_.drift_;
      }
    }
    std::vector<PolygonId> unplaced;
    for (const PolygonId polygon : shift_.added) {
      if (!IsThrough(polygon)) continue;
      (leaves.at(polygon) == kNoRegion ? unplaced : gains_[leaves.at(polygon)]).push_back(polygon);
    }
    return unplaced;
  }

  // Gives kNoRegion if nothing is left of the region.
  absl::StatusOr<RegionId> Copy(RegionId id) {
    const RegionTree::Region& region = old_[id];
    if (region.is_leaf()) return CopyLeaf(id);
    ASSIGN_OR_RETURN(const RegionId first, Copy(region.halves[0]));
    ASSIGN_OR_RETURN(const RegionId second, Copy(region.halves[1]));
    if (first == kNoRegion || second == kNoRegion) return std::min(first, second);
    const bool same = old_ids_[first] == region.halves[0] && old_ids_[second] == region.halves[1];
    old_ids_.push_back(same ? id : kNoRegion);
    return builder_.Join(first, second);
  }

  absl::StatusOr<RegionId> CopyLeaf(RegionId id) {
    members_.clear();
    for (const PolygonId member : old_.members(old_[id])) members_.push_back(polygons_(member));
    const auto gained = gains_.find(id);
    if (std::erase(members_, IdShift::kGone) == 0 && gained == gains_.end() &&
        !changed_.contains(id)) {
      old_ids_.push_back(id);
      return builder_.AddLeaf(members_);
    }
    std::erase_if(members_, [this](PolygonId polygon) { return !IsThrough(polygon); });
    if (gained != gains_.end())
      members_.insert(members_.end(), gained->second.begin(), gained->second.end());
    if (members_.empty()) return kNoRegion;
    ASSIGN_OR_RETURN(const RegionId divided, builder_.Divide(members_));
    old_ids_.resize(tree_.size(), kNoRegion);
    return divided;
  }

  // A new leaf takes the number of gates on a side from the old one behind it, so those come first.
  absl::Status ListGates() {
    IdShift::Reader sides(shift_.sides);
    for (RegionId id = 0; id < tree_.size(); ++id) {
      if (old_ids_[id] == kNoRegion) continue;
      RegionTree::Region& region = tree_.regions_[id];
      const RegionTree::Layout layout = old_.layout(old_ids_[id]);
      region.gate_count = layout.gate_count;
      region.separator_count = layout.separator_count;
      region.first_gate =
          static_cast<uint32_t>(region.is_leaf() ? tree_.gates_.size() : tree_.origins_.size());
      if (!region.is_leaf()) {
        tree_.origins_.insert(tree_.origins_.end(), layout.origins().begin(),
                              layout.origins().end());
        continue;
      }
      for (const auto [edge, share] : layout.gates()) {
        tree_.gates_.push_back(
            {edge < kLinkEdge ? sides(edge) : kLinkEdge + shift_.links(edge - kLinkEdge), share});
      }
    }
    for (RegionId id = 0; id < tree_.size(); ++id) {
      if (old_ids_[id] != kNoRegion) continue;
      std::array<std::vector<RegionTree::GateKey>, 2> halves;
      if (!tree_[id].is_leaf()) {
        halves = {tree_.KeysOf(mesh_, tree_[id].halves[0]),
                  tree_.KeysOf(mesh_, tree_[id].halves[1])};
      }
      RETURN_IF_ERROR(builder_.LayOut(id, halves).status());
    }
    return absl::OkStatus();
  }

  const RegionTree& old_;
  const Mesh& old_mesh_;
  const Mesh& mesh_;
  const MeshShift& shift_;
  RegionTree& tree_;
  RegionTreeBuilder builder_;
  std::vector<RegionId>& old_ids_;
  IdShift::Reader polygons_{shift_.polygons};
  // By old leaf.
  absl::flat_hash_map<RegionId, std::vector<PolygonId>> gains_;
  absl::flat_hash_set<RegionId> changed_;
  std::vector<PolygonId> members_;
};

absl::StatusOr<std::shared_ptr<const RegionTree>> RegionTree::Spliced(
    const Mesh& old_mesh, const Mesh& mesh, const BuildControl& control,
    std::vector<RegionId>& old_ids) const {
  auto tree = std::make_shared<RegionTree>();
  RETURN_IF_ERROR(RegionTreeSplicer(*this, old_mesh, mesh, control, *tree, old_ids).Splice());
  return tree;
}

}  // namespace waypost
