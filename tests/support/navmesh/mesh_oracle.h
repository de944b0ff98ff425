#pragma once

#include <vector>

#include "server/graph/agent.h"
#include "server/graph/navmesh/navmesh.h"

namespace waypost::testing {

// What each polygon and link of a navmesh costs one agent. The checks that build on it read only
// the mesh's polygons and neighbours, and share no code with the planners. The mesh must outlive
// it.
class MeshOracle {
 public:
  MeshOracle(const Navmesh& navmesh, Agent agent);

  const Mesh& mesh() const { return *mesh_; }
  const Agent& agent() const { return agent_; }
  // For a model that follows edits by itself.
  void SetState(PolygonId polygon, const PolygonState& state);

  // The cost of a unit of length. Both are infinite for what the agent cannot use.
  double factor(PolygonId polygon) const { return factors_[polygon]; }
  double LinkCost(const Mesh::Link& link) const;
  bool CanUse(PolygonId polygon) const { return factor(polygon) != kInfinity; }
  // No usable polygon has a lower one.
  double least_factor() const { return least_factor_; }

  // By polygon, whether the agent can get there.
  std::vector<bool> Flood(PolygonId start) const;
  // As seen from above. Negative if the polygon is overturned.
  double SignedArea(PolygonId polygon) const;

 private:
  double AreaFactor(uint32_t area, Abilities needs) const;

  const Mesh* mesh_;
  AreaTable areas_;
  Agent agent_;
  std::vector<double> factors_;
  double least_factor_ = kInfinity;
};

}  // namespace waypost::testing
