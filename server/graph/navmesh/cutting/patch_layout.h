#pragma once

#include <vector>

#include "absl/functional/function_ref.h"
#include "server/graph/navmesh/cutting/division.h"
#include "server/graph/navmesh/patches/patched_mesh.h"

namespace waypost {

// Fits a polygon's pieces to its neighbours'. A side stays open where both polygons have ground,
// and is split wherever either has a corner. Both work that out in the same way, so they agree on
// the stretches though they are laid out apart. It keeps its memory from one polygon to the next.
class PatchLayout {
 public:
  // Gives null for a polygon that is whole. The result is read before the next call.
  using Divisions = absl::FunctionRef<const Division*(PolygonId)>;

  // Appends a polygon's pieces to `draft`. Gives whether they differ from the polygon. A stretch is
  // closed if it is no longer than `slack(place)`.
  bool Append(const PatchedMesh& below, PolygonId polygon, const Division& own,
              Divisions neighbours, double (*slack)(Flat), PatchDraft& draft);

 private:
  // Shares of a side of the mesh below, which are on one side of a division.
  struct Span {
    double from = 0;
    double to = 1;
    uint32_t side = 0;
  };
  struct Stretch {
    Span span;
    SideId source = kNoSide;
    uint32_t number = 0;
    bool only = false;
  };

  static void ListSpans(const PatchedMesh& below, SideId id, const Division* division,
                        std::vector<Span>& spans);
  void AddStretches(const PatchedMesh& below, SideId id, const Division& own, Divisions neighbours,
                    double (*slack)(Flat));
  void AppendSide(const PatchedMesh& below, const Division& own, uint32_t side, Flat end,
                  PatchDraft& draft) const;

  std::vector<Span> ours_;
  std::vector<Span> theirs_;
  // By the side of the division, and then in order.
  std::vector<Stretch> stretches_;
  std::vector<uint32_t> numbers_;
};

// The side of the outline that a branch lies on.
SideId HostOf(const PatchedMesh& mesh, SideId branch);

}  // namespace waypost
