#pragma once

#include <bitset>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "server/base/shared_map.h"
#include "server/graph/navmesh/mesh.h"

namespace waypost {

// The off-mesh links of one version of a navmesh: those that were uploaded, less and plus those
// that have moved or been added. Copied in constant time. The mesh must outlive it.
class LinkSet {
 public:
  // The uploaded polygons that a link's ends are on.
  using Origins = std::pair<PolygonId, PolygonId>;

  explicit LinkSet(const Mesh& mesh) : mesh_(&mesh) {}

  bool empty() const { return mesh_->links().empty() && changed_.empty(); }
  bool as_uploaded() const { return changed_.empty(); }
  // No id is as high.
  uint32_t limit() const { return std::max(limit_, static_cast<uint32_t>(mesh_->links().size())); }
  size_t bytes() const { return changed_.bytes() + 2 * lists_.bytes() + dead_ends_.bytes(); }

  // One that is gone, or has lost its ground, has kNoNode at both ends.
  const Mesh::Link& operator[](uint32_t id) const {
    return changed_.empty() && id < mesh_->links().size() ? mesh_->links()[id] : Find(id);
  }
  static Mesh::Link Absent() { return {{kNoNode, kNoNode, kInfinity}, {}, {}}; }
  // The ids of the links that start, or end, on a polygon or piece, in order.
  std::span<const uint32_t> From(PolygonId polygon) const {
    if (const Lists* lists = ListsOf(polygon)) return lists->from;
    return polygon < mesh_->polygon_count() ? mesh_->LinksFrom(polygon) : Ids();
  }
  std::span<const uint32_t> Into(PolygonId polygon) const {
    if (const Lists* lists = ListsOf(polygon)) return lists->into;
    return polygon < mesh_->polygon_count() ? mesh_->LinksInto(polygon) : Ids();
  }

  // Whether a link has an end in the uploaded dead end that this side of the mesh leads into.
  bool has_links_in_dead_ends() const { return !dead_ends_.empty(); }
  bool EndsBehind(SideId way) const { return dead_ends_.Find(way) != nullptr; }
  // As Mesh::island. Islands that a link has ever joined stay one.
  uint32_t island(PolygonId origin) const;

  void Set(uint32_t id, const Mesh::Link& link, Origins origins);
  // Calls `visit(id)` for each link that differs in another version.
  template <typename Visit>
  void ForEachDifference(const LinkSet& other, Visit visit) const {
    changed_.ForEachDifference(other.changed_, visit);
  }

 private:
  using Ids = std::span<const uint32_t>;
  struct Entry {
    Mesh::Link link;
    Origins origins;

    bool operator==(const Entry&) const = default;
  };
  struct Lists {
    std::vector<uint32_t> from;
    std::vector<uint32_t> into;
  };

  const Mesh::Link& Find(uint32_t id) const;
  const Lists* ListsOf(PolygonId polygon) const {
    if (!maybe_listed_[polygon % maybe_listed_.size()]) return nullptr;
    const auto* found = lists_.Find(polygon);
    return found == nullptr ? nullptr : found->get();
  }
  void List(uint32_t id, const Edge& edge, bool present);
  void CountInDeadEnds(Origins origins, int change);

  const Mesh* mesh_;
  SharedMap<uint32_t, Entry> changed_;
  // For each polygon whose lists are not the upload's.
  SharedMap<PolygonId, std::shared_ptr<const Lists>> lists_;
  // By polygon, modulo its size. It spares most look-ups in `lists_`.
  std::bitset<1024> maybe_listed_;
  // The number of ends behind each way into a dead end.
  SharedMap<SideId, int> dead_ends_;
  SharedMap<uint32_t, uint32_t> island_parents_;
  uint32_t limit_ = 0;
};

}  // namespace waypost
