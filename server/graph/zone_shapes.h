#pragma once

// What each kind of graph needs to apply a query's zones.

#include <cstdint>

#include "absl/status/status.h"
#include "server/graph/zone.h"

namespace waypost {

// Keeps a point on the border inside, however its position was rounded.
inline constexpr double kZoneSlack = 1e-9;

bool NeedsNavmesh(const Zone& zone);
// These two take the zones that do not.
Box Bounds(const Zone& zone);
bool Holds(const Zone& zone, const Point& point);

// Counts the nodes looked at, and the memory copied.
class ZoneAllowance {
 public:
  explicit ZoneAllowance(uint64_t max_nodes) : max_nodes_(max_nodes) {}

  absl::Status Spend(uint64_t nodes, const Zone& zone);
  absl::Status Spend(uint64_t nodes);

 private:
  uint64_t max_nodes_;
  uint64_t spent_ = 0;
};

// Each applies a zone that has been checked.
absl::Status Mark(const Grid& grid, const Zone& zone, ZoneAllowance& allowance, GridEditor& editor);
absl::Status Mark(const WaypointGraph& graph, const Zone& zone, ZoneAllowance& allowance,
                  WaypointEditor& editor);
absl::Status Mark(const Navmesh& graph, const Zone& zone, ZoneAllowance& allowance,
                  MeshEditor& editor);

// The work of opening a door's volumes, as a number of nodes.
uint64_t WorkInVolumes(const Navmesh& graph, const DoorPlaces& places);
template <typename Kind>
uint64_t WorkInVolumes(const Kind& /*graph*/, const DoorPlaces& /*places*/) {
  return 0;
}

}  // namespace waypost
