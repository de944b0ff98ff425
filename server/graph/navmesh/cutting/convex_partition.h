#pragma once

// Divides a region, which may have holes, into convex faces by joining each reflex corner to a
// corner that it sees. That adds no vertex, and at most two edges for each reflex corner.
//
// Hertel and Mehlhorn, "Fast Triangulation of Simple Polygons", 1983, give the bound.

#include <cstdint>
#include <utility>
#include <vector>

#include "server/graph/navmesh/cutting/half_edges.h"

namespace waypost {

// It keeps its memory from one region to the next.
class ConvexPartition {
 public:
  // `region` lists the half-edges round the region, which are all on their left, and gets the new
  // ones. A dent no deeper than `slack` counts as straight, and so does one between two half-edges
  // that are `along` an outline. Fails, with the work half done, if rounding hides all corners from
  // one.
  bool Divide(HalfEdges& edges, std::vector<uint32_t>& region, double slack);

 private:
  bool IsReflex(uint32_t edge) const;
  // Whether a way from the start of a half-edge leads into its face.
  bool LeadsIn(uint32_t edge, Flat toward) const;
  // Whether an edge to there would leave no reflex angle at the start of a half-edge.
  bool Resolves(uint32_t edge, Flat toward) const;
  bool IsClear(const std::vector<uint32_t>& region, Flat from, Flat to) const;
  uint32_t BestPartner(const std::vector<uint32_t>& region, uint32_t edge);

  const HalfEdges* edges_ = nullptr;
  double slack_ = 0;
  std::vector<std::pair<double, uint32_t>> partners_;
};

}  // namespace waypost
