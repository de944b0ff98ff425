#include "server/graph/agent.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/graph/grid/clearance.h"
#include "server/graph/limits.h"
#include "server/graph/navmesh/erosion/erosion.h"

namespace waypost {
namespace {

Abilities NeedsMet(Abilities abilities) {
  for (const auto [need, any_of] : kAlternatives) abilities |= (abilities & any_of) != 0 ? need : 0;
  return abilities;
}

absl::Status CheckAreaCost(const AreaCost& cost, AreaSet& seen) {
  RETURN_IF_ERROR(CheckArea("area", cost.area));
  if (!cost.forbidden) RETURN_IF_ERROR(CheckFactor("factor", cost.factor));
  if (seen[cost.area]) {
    return absl::InvalidArgumentError(absl::StrCat("area is ", cost.area, " for the second time"));
  }
  seen[cost.area] = true;
  return absl::OkStatus();
}

absl::Status CheckRadius(double radius, const Grid& grid) {
  return CheckRange("agent.radius", radius, 0, kMaxRadius * grid.settings().cell_size);
}
absl::Status CheckRadius(double radius, const Navmesh& graph) {
  return CheckRange("agent.radius", radius, 0, MostRadius(graph.mesh()));
}
template <typename Kind>
absl::Status CheckRadius(double radius, const Kind& /*graph*/) {
  if (radius == 0) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("agent.radius applies only to grids and navmeshes; ", Kind::kInsteadOfRadius));
}

absl::Status CheckSize(const Agent& agent, const Grid& /*grid*/) {
  if (agent.size > 1 && agent.radius != 0) {
    return absl::InvalidArgumentError("agent.size cannot go with agent.radius; give one of them");
  }
  return CheckRange("agent.size", agent.size, 0, kMaxUnitSize);
}
template <typename Kind>
absl::Status CheckSize(const Agent& agent, const Kind& /*graph*/) {
  return agent.size <= 1 ? absl::OkStatus()
                         : absl::InvalidArgumentError("agent.size applies only to grids");
}

template <typename Kind>
double SimplifyRadius(double radius, const Kind& /*graph*/) {
  return radius + 0.0;
}
double SimplifyRadius(double radius, const Grid& graph) {
  const GridSettings& grid = graph.settings();
  if (radius == 0) return 0;
  const double cells = radius / grid.cell_size;
  const bool cuts_corners =
      grid.connectivity == Connectivity::kEightWay && grid.corner_rule != CornerRule::kNoCutting;
  if (FitsInCell(cells) && !cuts_corners) return 0;
  return RepresentativeRadius(cells) * grid.cell_size;
}

}  // namespace

absl::Status CheckAgent(const Agent& agent, const Graph& graph) {
  AreaSet seen;
  for (size_t i = 0; i < agent.area_costs.size(); ++i) {
    if (const absl::Status status = CheckAreaCost(agent.area_costs[i], seen); !status.ok()) {
      return absl::InvalidArgumentError(
          absl::StrCat("agent.area_costs[", i, "].", status.message()));
    }
  }
  RETURN_IF_ERROR(std::visit([&](const auto& kind) { return CheckSize(agent, kind); }, graph));
  return std::visit([&](const auto& kind) { return CheckRadius(agent.radius, kind); }, graph);
}

Agent Simplify(const Agent& agent, const Graph& graph) {
  Agent simple;
  simple.size = agent.size > 1 ? agent.size : 0;
  std::visit(
      [&](const auto& world) {
        simple.abilities = NeedsMet(agent.abilities) & world.needs_used();
        simple.radius = SimplifyRadius(agent.radius, world);
        simple.ignores_doors = agent.ignores_doors && !world.doors().by_name.empty();
        for (const AreaCost& cost : agent.area_costs) {
          if (!world.areas_used()[cost.area] || (!cost.forbidden && cost.factor == 1)) continue;
          simple.area_costs.push_back(
              {cost.area, cost.forbidden ? 1 : cost.factor, cost.forbidden});
        }
      },
      graph);
  std::ranges::sort(simple.area_costs, {}, &AreaCost::area);

  return simple;
}

Mobility::Mobility(const Agent& agent, const AreaTable& areas)
    : lacking_(~NeedsMet(agent.abilities)), heeds_doors_(!agent.ignores_doors) {
  factors_.fill(1);
  for (const AreaType& type : areas.described()) {
    factors_[type.id] = (type.needs & lacking_) != 0 ? kInfinity : type.cost;
  }
  for (const AreaCost& cost : agent.area_costs) {
    factors_[cost.area] *= cost.forbidden ? kInfinity : cost.factor;
  }
}

}  // namespace waypost
