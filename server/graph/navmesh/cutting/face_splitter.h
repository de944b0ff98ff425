#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "server/graph/navmesh/cutting/convex_area.h"
#include "server/graph/navmesh/cutting/half_edges.h"

namespace waypost {

// Splits a polygon into convex faces by lines. Which faces are neighbours follows from the splits
// and not from coordinates, so no rounding can part two, or join them. It keeps its memory from one
// polygon to the next.
class FaceSplitter {
 public:
  struct Face {
    uint32_t edge = 0;
    FlatBox bounds;
    // The caller's. Both parts of a face get it.
    uint32_t label = 0;
  };

  // The outline is convex but for rounding, and may have no area. It is face 0, and must outlive
  // the splitting.
  void Begin(std::span<const Flat> outline, const CutTolerance& tolerance);

  // Whether some of a face may be inside an area.
  bool MayOverlap(uint32_t face, const ConvexArea& area) const;
  // Splits off what is outside, as new faces that it appends to `outside`. Gives false, and may
  // leave the face whole, if nothing is inside.
  bool KeepInside(uint32_t face, const HalfPlane& plane, std::vector<uint32_t>& outside);

  const HalfEdges& edges() const { return edges_; }
  std::vector<Face>& faces() { return faces_; }

 private:
  // Gives the half-edge that starts where the line crosses.
  uint32_t SplitEdge(uint32_t edge, const HalfPlane& plane);
  uint32_t SplitHalf(uint32_t edge, Flat at, double share);
  void Claim(uint32_t face, uint32_t edge);

  std::span<const Flat> outline_;
  CutTolerance tolerance_;
  HalfEdges edges_;
  std::vector<Face> faces_;
};

}  // namespace waypost
