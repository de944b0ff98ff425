#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/navmesh/mesh_view.h"
#include "server/index/build_control.h"

namespace waypost {

using RegionId = uint32_t;
inline constexpr RegionId kNoRegion = kNoNode;

// Halves each island of a navmesh, and each half again, until about a dozen polygons are left: a
// leaf. The gates of a region are the points by which paths enter and leave it: a few on each side
// that leads out, and the end of each link that does. Those between its two halves are its
// separator. No agent or edit changes any of this. Immutable.
//
// A region's gates are ordered by how far up the tree they become a separator. So the first gates
// of both halves are the separator, in the same order.
class RegionTree {
 public:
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
  // A gate of a leaf. Those of one side stand together.
  struct Gate {
    // A side of one of its polygons, or a link, as in a Step. A link belongs to the leaf that it
    // starts in, and its gate is its end.
    EdgeId edge = kNoEdge;
    // Along the lower of the side and its twin.
    float share = 0;
  };
  // Which gate of which half is a gate of a larger region.
  struct Origin {
    uint16_t half : 1;
    uint16_t gate : 15;
  };

  // Fails with RESOURCE_EXHAUSTED if the tree and its tables would pass the budget.
  static absl::StatusOr<std::shared_ptr<const RegionTree>> Build(const Mesh& mesh,
                                                                 const BuildControl& control);

  RegionId size() const { return static_cast<RegionId>(regions_.size()); }
  const Region& operator[](RegionId id) const { return regions_[id]; }
  RegionId LeafOf(PolygonId polygon) const { return leaves_[polygon]; }
  std::span<const PolygonId> members(const Region& region) const {
    return std::span(members_).subspan(region.first_member, region.member_count);
  }
  std::span<const Gate> gates(const Region& leaf) const {
    return std::span(gates_).subspan(leaf.first_gate, leaf.gate_count);
  }
  std::span<const Origin> origins(const Region& region) const {
    return std::span(origins_).subspan(region.first_gate, region.gate_count);
  }
  size_t bytes() const { return HeapBytes(regions_, leaves_, members_, gates_, origins_); }

  static Flat PlaceOf(const Mesh& mesh, const Gate& gate) {
    if (gate.edge >= kLinkEdge) return mesh.links()[gate.edge - kLinkEdge].end.at;
    const SideId side = std::min(gate.edge, mesh.side(gate.edge).twin);
    return Between(mesh.start(side).at, mesh.end(side).at, double{gate.share});
  }
  // The polygon that its place is on, which for a link may be in the other leaf.
  static PolygonId PolygonOf(const Mesh& mesh, const Gate& gate) {
    return gate.edge >= kLinkEdge ? mesh.links()[gate.edge - kLinkEdge].edge.to
                                  : mesh.side(gate.edge).polygon;
  }

 private:
  class Builder;

  std::vector<Region> regions_;
  std::vector<RegionId> leaves_;
  std::vector<PolygonId> members_;
  std::vector<Gate> gates_;
  std::vector<Origin> origins_;
};

}  // namespace waypost
