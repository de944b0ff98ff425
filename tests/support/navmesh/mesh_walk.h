// Follows a straight line across joined polygons, as seen from above.
#pragma once

#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "tests/support/navmesh/mesh_oracle.h"

namespace waypost::testing {

struct MeshWalk {
  // The part of the line that lies on a polygon, as shares of its length.
  struct Stretch {
    PolygonId polygon = kNoNode;
    double from = 0;
    double to = 0;
  };

  // Near a side or a corner several polygons hold the same part.
  std::vector<Stretch> stretches;
  // Those that hold the end at its height. None if the line does not get there.
  std::vector<PolygonId> ends;
};

// Whether the place is in the polygon or within `slack` of it.
bool PolygonHolds(const Mesh& mesh, PolygonId polygon, Flat at, double slack);

// Starts on those of `starts` that hold `from`, and crosses each side that the line passes within
// `slack` of, into polygons that `enter` takes. It never goes back along the line, so it stays on
// its floor, and it tries every branch.
MeshWalk WalkLine(const MeshOracle& oracle, std::span<const PolygonId> starts, Flat from,
                  const Spot& to, double slack, absl::FunctionRef<bool(PolygonId)> enter);

// The mean over the line of the least factor among the polygons that hold each part.
double MeanFactor(const MeshOracle& oracle, const MeshWalk& walk);

}  // namespace waypost::testing
