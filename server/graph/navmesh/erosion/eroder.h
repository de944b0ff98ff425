#pragma once

#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "server/graph/agent.h"
#include "server/graph/navmesh/cutting/patch_layout.h"
#include "server/graph/navmesh/cutting/polygon_cutter.h"
#include "server/graph/navmesh/erosion/wall_margins.h"

namespace waypost {

// Works out where on one polygon the centre of an agent with a radius can be. It remembers the last
// few thousand polygons, since each is also needed for its neighbours.
class Eroder {
 public:
  // The same for an uploaded polygon in two versions only if all round it is the same.
  using Surroundings = absl::FunctionRef<uint64_t(PolygonId origin)>;

  Eroder(const Mobility& mobility, double radius) : mobility_(mobility), radius_(radius) {}

  // Drafts the patch of an uploaded polygon. Null if the polygon can stand as it is. It is valid
  // until the next call.
  const PatchDraft* Draft(const Navmesh& graph, PolygonId origin, Surroundings surroundings);

 private:
  struct Known {
    PolygonId polygon = kNoNode;
    uint64_t surroundings = 0;
    Division division;
  };

  const Division& Divide(const Navmesh& graph, PolygonId polygon, Surroundings surroundings);

  const Mobility& mobility_;
  const double radius_;
  WallMargins margins_;
  PolygonCutter cutter_;
  PatchLayout layout_;
  // By polygon, modulo its size.
  std::vector<Known> known_;
  Division own_;
  PatchDraft draft_;
};

}  // namespace waypost
