#include "server/graph/edge.h"

#include "common/status_macros.h"
#include "server/graph/limits.h"

namespace waypost {

absl::Status AppendEdges(NodeId from, NodeId to, double length, const EdgeTraits& traits,
                         uint64_t max_edges, std::vector<Edge>& edges) {
  const double cost = traits.cost.value_or(length);
  const double reverse_cost = traits.reverse_cost.value_or(cost);
  RETURN_IF_ERROR(CheckCost("cost", cost));
  RETURN_IF_ERROR(CheckCost("reverse_cost", reverse_cost));
  RETURN_IF_ERROR(CheckArea("area", traits.area));
  if (traits.reverse_cost && !traits.two_way) {
    return absl::InvalidArgumentError(
        "reverse_cost is set but two_way is not; set both or neither");
  }
  RETURN_IF_ERROR(
      CheckCount("edges", edges.size() + (traits.two_way ? 2 : 1), max_edges, "--max-edges"));
  const auto area = static_cast<AreaId>(traits.area);
  edges.push_back({from, to, cost, traits.needs, area});
  if (traits.two_way) edges.push_back({to, from, reverse_cost, traits.needs, area});
  return absl::OkStatus();
}

}  // namespace waypost
