#include <algorithm>
#include <numeric>
#include <vector>

#include "common/status_macros.h"
#include "server/graph/waypoint/waypoint_editor.h"
#include "server/graph/zone_shapes.h"

namespace waypost {

absl::Status Mark(const WaypointGraph& graph, const Zone& zone, ZoneAllowance& allowance,
                  WaypointEditor& editor) {
  if (!graph.has_positions()) {
    return absl::FailedPreconditionError("a zone needs a graph with positions");
  }
  Box bounds = Bounds(zone);
  bounds.min.z = std::max(bounds.min.z, graph.bounds().min.z);
  bounds.max.z = std::min(bounds.max.z, graph.bounds().max.z);
  const Point middle{std::midpoint(bounds.min.x, bounds.max.x),
                     std::midpoint(bounds.min.y, bounds.max.y),
                     std::midpoint(bounds.min.z, bounds.max.z)};
  std::vector<NodeId> near;
  graph.ForEachWithin(middle, Distance(middle, bounds.max) * (1 + kZoneSlack) + kZoneSlack,
                      [&](NodeId node) {
                        if (Holds({bounds, {}}, graph.position(node))) near.push_back(node);
                      });
  RETURN_IF_ERROR(allowance.Spend(near.size(), zone));
  for (const NodeId node : near) {
    if (Holds(zone, graph.position(node))) {
      editor.ScaleEdgesInto(node, zone.factor.value_or(kInfinity));
    }
  }
  return absl::OkStatus();
}

}  // namespace waypost
