#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/navmesh/mesh_view.h"
#include "server/index/build_control.h"

namespace waypost {

using RegionId = uint32_t;
inline constexpr RegionId kNoRegion = kNoNode;

// Halves each island of a navmesh, and each half again, until about a dozen polygons are left: a
// leaf. The islands are paired up in turn, so that a link can join any two. The gates of a region
// are the points by which paths enter and leave it: a few on each side that leads out, and the end
// of each link that does. Those between its two halves are its separator. It is of the uploaded
// mesh, whatever the agent or the edits. Immutable.
//
// A region's gates are ordered by how far up the tree they become a separator. So the first gates
// of both halves are the separator, in the same order.
class RegionTree {
 public:
  static constexpr size_t kMostGates = (1 << 15) - 1;

  struct Region {
    RegionId parent = kNoRegion;
    // They come before it. kNoRegion for a leaf.
    std::array<RegionId, 2> halves{kNoRegion, kNoRegion};
    uint32_t depth = 0;
    uint32_t gate_count = 0;
    uint32_t separator_count = 0;
    uint32_t first_gate = 0;
    // Its polygons, in `members_`.
    uint32_t first_member = 0;
    uint32_t member_count = 0;

    bool is_leaf() const { return halves[0] == kNoRegion; }
  };
  // A gate of a leaf. Those of one side stand together, in order along the lower of it and its
  // twin.
  struct Gate {
    // A side of one of its polygons, or a link, as in a Step. A link belongs to the leaf that it
    // starts in, and its gate is its end.
    EdgeId edge = kNoEdge;
    float share = 0;

    bool operator==(const Gate&) const = default;
  };
  // Which gate of which half is a gate of a larger region.
  struct Origin {
    uint16_t half : 1;
    uint16_t gate : 15;

    bool operator==(const Origin&) const = default;
  };
  // The gates of a region: a leaf has the first list, and any other the second.
  struct Layout {
    uint32_t gate_count = 0;
    uint32_t separator_count = 0;
    const Gate* first_gate = nullptr;
    const Origin* first_origin = nullptr;

    std::span<const Gate> gates() const { return {first_gate, gate_count}; }
    std::span<const Origin> origins() const { return {first_origin, gate_count}; }
    size_t front() const { return size_t{separator_count} + gate_count; }
  };
  // The same for both leaves that have a gate, and what gates are ordered by.
  struct GateKey {
    uint32_t height = 0;  // Minus the depth of the region whose separator it is in.
    EdgeId edge = 0;      // The lower of an uploaded side and its twin, or a link.

    auto operator<=>(const GateKey&) const = default;
    template <typename H>
    friend H AbslHashValue(H hash, const GateKey& key) {
      return H::combine(std::move(hash), key.height, key.edge);
    }
  };

  // Fails with RESOURCE_EXHAUSTED if the tree and its tables would pass the budget.
  static absl::StatusOr<std::shared_ptr<const RegionTree>> Build(const Mesh& mesh,
                                                                 const BuildControl& control);
  // For `mesh`, which an update has made of this tree's. For each of its regions, `old_ids` gets
  // the one here that has the same gates and polygons, or kNoRegion. Fails also if a new tree is
  // better.
  absl::StatusOr<std::shared_ptr<const RegionTree>> Spliced(const Mesh& old_mesh, const Mesh& mesh,
                                                            const BuildControl& control,
                                                            std::vector<RegionId>& old_ids) const;

  RegionId size() const { return static_cast<RegionId>(regions_.size()); }
  const Region& operator[](RegionId id) const { return regions_[id]; }
  // The polygon is an uploaded one.
  RegionId LeafOf(PolygonId polygon) const { return leaves_[polygon]; }
  std::span<const PolygonId> members(const Region& region) const {
    return std::span(members_).subspan(region.first_member, region.member_count);
  }
  Layout layout(RegionId id) const {
    const Region& region = regions_[id];
    return {region.gate_count, region.separator_count,
            gates_.data() + (region.is_leaf() ? region.first_gate : 0),
            origins_.data() + (region.is_leaf() ? 0 : region.first_gate)};
  }
  size_t bytes() const { return HeapBytes(regions_, leaves_, members_, gates_, origins_); }
  // For an archive.
  template <typename Self, typename Archive>
  static void Fields(Self& self, Archive& archive) {
    archive(self.regions_, self.leaves_, self.members_, self.gates_, self.origins_, self.drift_);
  }

  // As in a GateKey, for a gate between two leaves.
  uint32_t HeightBetween(RegionId leaf, RegionId other) const;
  GateKey KeyOf(const Mesh& mesh, RegionId leaf, EdgeId edge) const;
  std::vector<GateKey> KeysOf(const Mesh& mesh, RegionId region) const;
  // The leaf that has a gate of a region, and the gate's edge, by the layouts that `layout_of`
  // gives.
  template <typename LayoutOf>
  std::pair<RegionId, EdgeId> FindInLeaf(RegionId region, size_t gate, LayoutOf layout_of) const {
    while (!regions_[region].is_leaf()) {
      const Origin origin = layout_of(region).origins()[gate];
      region = regions_[region].halves[origin.half];
      gate = origin.gate;
    }
    return {region, layout_of(region).gates()[gate].edge};
  }
  // Lays out a region from the keys of its halves, and gives its own. It appends to `origins`.
  static std::vector<GateKey> Merge(const std::array<std::vector<GateKey>, 2>& halves,
                                    uint32_t depth, uint32_t& separator_count,
                                    std::vector<Origin>& origins);

  // One of `count` on a side that is, or lies on, the `lower` of two twins.
  static Gate GateOn(EdgeId edge, bool lower, uint32_t index, uint32_t count);
  static Flat PlaceOf(const PatchedMesh& mesh, const Gate& gate) {
    if (gate.edge >= kLinkEdge) return mesh.links()[gate.edge - kLinkEdge].end.at;
    return Between(mesh.start(gate.edge), mesh.end(gate.edge), double{gate.share});
  }
  // The polygon that its place is on, which for a link may be in the other leaf.
  static PolygonId PolygonOf(const PatchedMesh& mesh, const Gate& gate) {
    return gate.edge >= kLinkEdge ? mesh.links()[gate.edge - kLinkEdge].edge.to
                                  : mesh.polygon_of(gate.edge);
  }

 private:
  friend class RegionTreeBuilder;
  friend class RegionTreeSplicer;

  std::vector<Region> regions_;
  std::vector<RegionId> leaves_;
  std::vector<PolygonId> members_;
  std::vector<Gate> gates_;
  std::vector<Origin> origins_;
  // About how many polygons updates have put into leaves that were not made for them.
  uint64_t drift_ = 0;
};

}  // namespace waypost
