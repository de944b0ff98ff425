// Finds what a player would notice in a path on a navmesh.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "server/graph/route.h"
#include "tests/support/navmesh/mesh_oracle.h"

namespace waypost::testing {

struct PathAudit {
  // The index of the first point with each fault. After the first kind, no other is looked for.
  std::optional<size_t> leaves_mesh;
  // The path comes back to a place on the same floor, round a loop or along a spur.
  std::optional<size_t> loops;
  // The line between its neighbours is clear, over even cost, and no dearer.
  std::optional<size_t> droppable;
  // The line between the ends is clear, over even cost, and cheaper.
  bool misses_line = false;

  // With lengths as seen from above, and in three dimensions as a reply has them.
  double flat_cost = 0;
  double cost = 0;

  // Empty if there are none.
  std::string Faults() const;
};

// `points` are the turning points of a path from polygon `start` to polygon `goal`.
PathAudit AuditPath(const MeshOracle& oracle, std::span<const PathPoint> points, PolygonId start,
                    PolygonId goal);

}  // namespace waypost::testing
