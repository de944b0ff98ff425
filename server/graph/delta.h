#pragma once

// How two versions of a graph differ for one agent, and what that leaves true of a path.

#include <vector>

#include "absl/functional/function_ref.h"
#include "server/graph/route.h"
#include "server/graph/view.h"

namespace waypost {

struct Delta {
  // A grid's moves changed only between cells of one of these, or along links that end in one.
  struct Region {
    CellBox cells;
    bool lowered = false;
  };
  // The edges from one node of a waypoint graph to another changed.
  struct Link {
    NodeId from = 0;
    NodeId to = 0;
    bool lowered = false;
  };

  bool empty() const { return regions.empty() && links.empty() && !nodes_changed; }

  std::vector<Region> regions;
  std::vector<Link> links;
  // Some move is new or cheaper, as the `lowered` of its region or link says.
  bool lowered = false;
  // A waypoint was added or removed. Its NodeId may since have gone to another.
  bool nodes_changed = false;
};

// The views are for the same agent, and their graphs come from the same upload by any edits and
// forks, in either order. The time follows what the graphs do not share.
Delta Compare(const View& before, const View& after);

// Visits, perhaps more than once, both ends of every move that changed. The agent may be unable to
// stand on some, and some may be new.
void ForEachChangedNode(const Delta& delta, const View& after,
                        absl::FunctionRef<void(NodeId)> visit);

// The cost in `view` of a route from any version; infinite if it cannot be walked.
double WalkCost(const View& view, const Route& route);

// No path from `start` to a place in `goals` that takes a new or cheaper move costs less than this.
// The box is in the view's coordinates. So a path that was cheapest before, walks at the same cost,
// and costs no more than this, is still cheapest.
double CheapestNewPath(const Delta& delta, const View& after, NodeId start, const Box& goals);
// The same for a taut path between two points of a navmesh.
double CheapestNewMeshPath(const Delta& delta, const WaypointView& after, const Point& start,
                           const Point& goal);

}  // namespace waypost
