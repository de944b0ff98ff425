#pragma once

// The place farthest from the nearest threat, and the way there: Dijkstra's algorithm, up to a
// cost, over the moves that Threats allows. The way is the one that was searched, because the
// cheapest path to the same place might lead past a threat.

#include <memory>
#include <vector>

#include "server/graph/view.h"
#include "server/search/spatial/probe.h"
#include "server/search/spatial/threats.h"

namespace waypost {

// The graph has positions, and there is a threat. On a grid or waypoint graph it finds the very
// farthest node and, of several, the cheapest.
std::unique_ptr<Probe> MakeFlight(const GridView& view, const Footing& origin,
                                  std::vector<Point> threats, double max_cost,
                                  const Allowance& allowance);
std::unique_ptr<Probe> MakeFlight(const WaypointView& view, const Footing& origin,
                                  std::vector<Point> threats, double max_cost,
                                  const Allowance& allowance);

// On a navmesh it tries some points of each side and polygon, so a place a
// little farther may exist.
std::unique_ptr<Probe> MakeFlight(const MeshView& view, const Footing& origin,
                                  std::vector<Point> threats, double max_cost,
                                  const Allowance& allowance);

}  // namespace waypost
