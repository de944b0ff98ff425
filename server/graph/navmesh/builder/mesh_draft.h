#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "server/graph/navmesh/builder/polygon_shape.h"
#include "server/graph/navmesh/mesh.h"

namespace waypost {

inline constexpr size_t kMaxPolygonCorners = 4096;
// These keep the branches of a mesh in proportion to its polygons.
inline constexpr size_t kMaxBranchesPerSide = 64;
inline constexpr size_t kMaxBranchesPerPolygon = 1024;

// A part of a side, as rising shares of its length.
struct SideStretch {
  double from = 0;
  double to = 1;

  bool whole() const { return from == 0 && to == 1; }
};

// Two sides of a draft that lead to each other.
struct SideJoin {
  SideId a = kNoSide;
  SideId b = kNoSide;
  SideStretch on_a = {};
  SideStretch on_b = {};
  // Places along them that are this close are one.
  double slack = 0;
  // If not, it keeps to the stretches that no earlier join has taken on either side.
  bool may_fork = true;
  // If not, it is dropped when both polygons turn out to lie on the same side of it.
  bool may_fold = true;
};

// A mesh as it was uploaded: its polygons go either way round, and no side is split yet.
struct MeshDraft {
  // The twins in here are whole sides with the same ends as seen from above, in either order.
  // `forks` marks the sides that are in `joins`.
  Mesh::Content content;
  std::vector<PolygonShape> shapes;  // By polygon.
  // All other joins. The twins come before them, and then an earlier one before a later.
  std::vector<SideJoin> joins;
  // Welding overlooks this much of a difference in height.
  double weld_step = 0;

  SideId side_count() const { return static_cast<SideId>(content.sides.size()); }
  PolygonId polygon(SideId id) const { return content.sides[id].polygon; }
  const PolygonShape& shape(SideId id) const { return shapes[polygon(id)]; }
  Spot vertex(uint32_t index) const { return {content.places[index], content.heights[index]}; }
  Spot start(SideId id) const { return vertex(content.sides[id].from); }
  Spot end(SideId id) const { return vertex(content.sides[id].to); }
  Flat run(SideId id) const { return end(id).at - start(id).at; }
  // Positive if two sides run the same way as listed, and 0 if one has no length from above.
  double Alignment(SideId a, SideId b) const { return Dot(run(a), run(b)); }
  // Whether two polygons would lie on the same side of a join, if neither were overturned.
  bool OnSameSide(SideId a, SideId b) const {
    const double alignment = Alignment(a, b);
    return shape(a).clockwise() == shape(b).clockwise() ? alignment > 0 : alignment < 0;
  }

  uint32_t AddVertex(const Spot& spot) {
    content.places.push_back(spot.at);
    content.heights.push_back(spot.height);
    return static_cast<uint32_t>(content.places.size() - 1);
  }
  void AddJoin(const SideJoin& join) {
    joins.push_back(join);
    content.sides[join.a].forks = content.sides[join.b].forks = 1;
  }
  // For sides with the same ends as seen from above.
  void AddTwins(SideId a, SideId b, bool may_fork = true) {
    Mesh::Side& first = content.sides[a];
    Mesh::Side& second = content.sides[b];
    if (first.twin == b) return;
    if (first.twin != kNoSide || second.twin != kNoSide || first.forks != 0 || second.forks != 0) {
      return AddJoin({.a = a, .b = b, .may_fork = may_fork});
    }
    first.twin = b;
    second.twin = a;
  }
};

// Encodes the corners of a polygon's detail triangles, as Mesh::Content describes.
inline void AppendDetailCorners(std::span<const uint32_t> corners, size_t bytes_each,
                                std::vector<uint8_t>& bytes) {
  for (const uint32_t corner : corners) {
    for (size_t i = 0; i < bytes_each; ++i) bytes.push_back(static_cast<uint8_t>(corner >> 8 * i));
  }
}

}  // namespace waypost
