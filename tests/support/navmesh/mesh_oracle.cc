#include "tests/support/navmesh/mesh_oracle.h"

#include <algorithm>
#include <utility>

namespace waypost::testing {

MeshOracle::MeshOracle(const Navmesh& navmesh, Agent agent)
    : mesh_(&navmesh.mesh()),
      areas_(navmesh.area_table()),
      agent_(std::move(agent)),
      factors_(mesh_->polygon_count()) {
  for (PolygonId polygon = 0; polygon < factors_.size(); ++polygon) {
    SetState(polygon, navmesh.state(polygon));
  }
}

void MeshOracle::SetState(PolygonId polygon, const PolygonState& state) {
  const PolygonTraits& traits = state.traits;
  const bool closed = traits.blocked || (state.shut && !agent_.ignores_doors);
  factors_[polygon] = closed ? kInfinity : traits.cost * AreaFactor(traits.area, traits.needs);
  least_factor_ = std::min(least_factor_, factors_[polygon]);
}

double MeshOracle::AreaFactor(uint32_t area, Abilities needs) const {
  if (((needs | areas_.needs(static_cast<AreaId>(area))) & ~agent_.abilities) != 0) {
    return kInfinity;
  }
  double factor = areas_.cost(static_cast<AreaId>(area));
  for (const AreaCost& own : agent_.area_costs) {
    if (own.area == area) factor *= own.forbidden ? kInfinity : own.factor;
  }
  return factor;
}

double MeshOracle::LinkCost(const Mesh::Link& link) const {
  const double factor = AreaFactor(link.edge.area, link.edge.needs);
  const bool usable = factor != kInfinity && CanUse(link.edge.from) && CanUse(link.edge.to);
  return usable ? factor * link.edge.cost : kInfinity;
}

std::vector<bool> MeshOracle::Flood(PolygonId start) const {
  std::vector<bool> reached(factors_.size());
  std::vector<PolygonId> waiting;
  const auto reach = [&](PolygonId polygon) {
    if (polygon == kNoNode || reached[polygon] || !CanUse(polygon)) return;
    reached[polygon] = true;
    waiting.push_back(polygon);
  };
  reach(start);
  while (!waiting.empty()) {
    const PolygonId polygon = waiting.back();
    waiting.pop_back();
    for (const SideId id : mesh_->sides(polygon)) reach(mesh_->neighbour(id));
    for (const uint32_t index : mesh_->LinksFrom(polygon)) {
      const Mesh::Link& link = mesh_->links()[index];
      if (LinkCost(link) != kInfinity) reach(link.edge.to);
    }
  }
  return reached;
}

double MeshOracle::SignedArea(PolygonId polygon) const {
  const Flat origin = mesh_->start(mesh_->first_side(polygon)).at;
  double twice = 0;
  for (const SideId id : mesh_->outline(polygon)) {
    twice += Turn(origin, mesh_->start(id).at, mesh_->end(id).at);
  }
  return twice / 2;
}

}  // namespace waypost::testing
