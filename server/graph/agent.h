#pragma once

#include <array>
#include <cstdint>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "absl/status/status.h"
#include "server/graph/graph.h"
#include "server/graph/types.h"

namespace waypost {

struct AreaCost {
  uint32_t area = 0;
  double factor = 1;
  bool forbidden = false;

  bool operator==(const AreaCost&) const = default;
  template <typename H>
  friend H AbslHashValue(H hash, const AreaCost& cost) {
    return H::combine(std::move(hash), cost.area, cost.factor, cost.forbidden);
  }
};

// Who is moving.
struct Agent {
  Abilities abilities = 0;
  absl::InlinedVector<AreaCost, 4> area_costs;
  double radius = 0;
  bool ignores_doors = false;
  uint32_t size = 0;

  bool operator==(const Agent&) const = default;
  template <typename H>
  friend H AbslHashValue(H hash, const Agent& agent) {
    return H::combine(std::move(hash), agent.abilities, agent.area_costs, agent.radius,
                      agent.ignores_doors, agent.size);
  }
};

// The agent that has every move that any agent has.
inline Agent AbleAgent() {
  Agent agent;
  agent.abilities = kAllAbilities;
  agent.ignores_doors = true;
  return agent;
}

// Fails with INVALID_ARGUMENT, naming the field, if the agent cannot move on `graph` as described.
absl::Status CheckAgent(const Agent& agent, const Graph& graph);

// The simplest agent that has the same moves and costs on `graph`, so that agents who differ only
// in what the graph lacks share indexes and cached plans.
Agent Simplify(const Agent& agent, const Graph& graph);

// What an agent may use in one graph, and at what price.
class Mobility {
 public:
  Mobility(const Agent& agent, const AreaTable& areas);

  // Both are infinite for what the agent cannot use.
  double factor(AreaId area) const { return factors_[area]; }
  double Cost(const Edge& edge) const {
    const double factor = factors_[edge.area];
    const bool barred = (edge.needs & lacking_) != 0 || edge.blocked || (edge.shut && heeds_doors_);
    return barred || factor == kInfinity ? kInfinity : edge.cost * factor;
  }
  bool heeds_doors() const { return heeds_doors_; }

 private:
  Abilities lacking_;
  bool heeds_doors_;
  std::array<double, kAreaCount> factors_{};
};

// Of a unit of length on a navmesh. Infinite if the agent cannot use the ground.
inline double UnitCostOf(const Mobility& mobility, const PolygonState& state) {
  const PolygonTraits& traits = state.traits;
  return mobility.Cost({0, 0, traits.cost, traits.needs, static_cast<AreaId>(traits.area),
                        state.shut, traits.blocked});
}

}  // namespace waypost
