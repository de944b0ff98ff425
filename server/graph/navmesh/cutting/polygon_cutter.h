#pragma once

// Cuts convex areas out of one polygon, or changes its state inside them. It splits the polygon by
// the sides of each area, which cannot fail whatever the shapes. It then takes the outlines of what
// has one state, and divides those into few convex pieces. If rounding spoils that, the faces of
// the splitting are the pieces.

#include <optional>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "server/graph/navmesh/cutting/convex_partition.h"
#include "server/graph/navmesh/cutting/division.h"
#include "server/graph/navmesh/cutting/face_splitter.h"

namespace waypost {

// It keeps its memory from one polygon to the next.
class PolygonCutter {
 public:
  // The state of ground that is inside an area, from what it was. Nothing removes the ground.
  using Effect =
      absl::FunctionRef<std::optional<PolygonState>(size_t area, const PolygonState& state)>;

  // The areas act in their order. Ground that ends up blocked is removed. Fails if the areas make
  // too many faces.
  bool Cut(std::span<const Flat> outline, const PolygonState& state,
           std::span<const ConvexArea> areas, Effect effect, const CutTolerance& tolerance,
           Division& division);

 private:
  static constexpr uint32_t kRemoved = kNoNode;
  // Faces of one cell and state, which may be merged.
  struct Region {
    uint32_t cell = 0;
    PolygonState state;
  };

  // Halves a face that many areas meet, so that the work on each part stays small.
  void CutCell(uint32_t face, const PolygonState& state, std::vector<uint32_t>& areas,
               Effect effect);
  bool TryHalving(uint32_t face, const PolygonState& state, const std::vector<uint32_t>& areas,
                  Effect effect);
  uint32_t RegionFor(uint32_t cell, const std::optional<PolygonState>& state);
  bool too_many_faces() const;
  // The half-edges of `outlines_` have their region for a face.
  void TraceOutlines(bool merges);
  void DropStraightCorners();
  bool DivideRegions();
  void WritePieces(Division& division);

  std::span<const ConvexArea> areas_;
  CutTolerance tolerance_;
  FaceSplitter splitter_;
  std::vector<Region> regions_;
  HalfEdges outlines_;
  ConvexPartition partition_;
  std::vector<uint32_t> all_areas_;
  std::vector<uint32_t> cell_faces_;
  std::vector<uint32_t> numbers_;
  std::vector<uint32_t> order_;
  std::vector<uint32_t> members_;
};

// Whether a cut by the area would act on any of the polygon.
bool Overlaps(std::span<const Flat> outline, const ConvexArea& area, const CutTolerance& tolerance);

// The polygon as its one piece.
void LeaveWhole(std::span<const Flat> outline, const PolygonState& state, Division& division);

}  // namespace waypost
