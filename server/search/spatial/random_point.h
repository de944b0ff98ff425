#pragma once

// A random point of the ground in a region, with one of some area types: any cell's centre alike
// or, on a navmesh, evenly by area as seen from above. It first tries places in the region's
// bounds, which takes microseconds on a continent. Only if such ground is rare does it look at all
// of them.

#include <cstdint>
#include <memory>
#include <optional>

#include "server/graph/grid/grid_view.h"
#include "server/graph/navmesh/mesh_view.h"
#include "server/graph/shape.h"
#include "server/search/spatial/probe.h"

namespace waypost {

struct RandomPointProblem {
  // A Solid can be made of it.
  std::optional<Shape> region;
  AreaSet areas;
  uint64_t seed = 0;
};

// The end has no node if there is no such ground.
std::unique_ptr<Probe> MakeRandomPoint(const GridView& view, const RandomPointProblem& problem,
                                       const Allowance& allowance);
std::unique_ptr<Probe> MakeRandomPoint(const MeshView& view, const RandomPointProblem& problem,
                                       const Allowance& allowance);
// Null for a kind that has no ground, which a query's check refuses.
template <typename AnyView>
std::unique_ptr<Probe> MakeRandomPoint(const AnyView& /*view*/,
                                       const RandomPointProblem& /*problem*/,
                                       const Allowance& /*allowance*/) {
  return nullptr;
}

}  // namespace waypost
