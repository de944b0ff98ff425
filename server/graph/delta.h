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
  // The edges from one node of a waypoint graph to another changed. On a navmesh both are one
  // uploaded polygon whose cost, pieces or links changed, and they are in order.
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
  // A waypoint, or a navmesh's piece or link, was added or removed. Its id may since have gone to
  // another.
  bool nodes_changed = false;
  // The pieces that were removed.
  std::vector<NodeId> gone = {};
};

// The views are for the same agent, and their graphs come from the same upload by any edits and
// forks, in either order. The time follows what the graphs do not share.
Delta Compare(const View& before, const View& after);

// Visits, perhaps more than once, both ends of every move that changed. The agent may be unable to
// stand on some, and some may be new.
void ForEachChangedNode(const Delta& delta, const View& after,
                        absl::FunctionRef<void(NodeId)> visit);

// For a navmesh: whether a polygon of the view, or one on a route of it, is in the delta.
bool HasChanged(const Delta& delta, const MeshView& view, PolygonId polygon);
bool CrossesChange(const Delta& delta, const View& view, const Route& route);

// The cost in `view` of a route from any version; infinite if it cannot be walked.
double WalkCost(const View& view, const Route& route);

// No path from `start` to a place in `goals` that takes a new or cheaper move costs less than this.
// The box is in the view's coordinates. So a path that was cheapest before, walks at the same cost,
// and costs no more than this, is still cheapest.
double CheapestNewPath(const Delta& delta, const View& after, NodeId start, const Box& goals);

template <typename AnyView>
Box BoxAt(const AnyView& view, NodeId node) {
  return {view.coordinates(node), view.coordinates(node)};
}

// What those need of each kind of graph.
Delta CompareKind(const GridView& before, const GridView& after);
bool CanWalk(const GridView& view, NodeId from, Step step);
double CheapestThrough(const Delta& delta, const GridView& view, const Box& start,
                       const Box& goals);
void ForEachChangedNode(const Delta& delta, const GridView& view,
                        absl::FunctionRef<void(NodeId)> visit);

Delta CompareKind(const WaypointView& before, const WaypointView& after);
bool CanWalk(const WaypointView& view, NodeId from, Step step);
double CheapestThrough(const Delta& delta, const WaypointView& view, const Box& start,
                       const Box& goals);
void ForEachChangedNode(const Delta& delta, const WaypointView& view,
                        absl::FunctionRef<void(NodeId)> visit);

Delta CompareKind(const MeshView& before, const MeshView& after);
bool CanWalk(const MeshView& view, NodeId from, Step step);
double CheapestThrough(const Delta& delta, const MeshView& view, const Box& start,
                       const Box& goals);
void ForEachChangedNode(const Delta& delta, const MeshView& view,
                        absl::FunctionRef<void(NodeId)> visit);

}  // namespace waypost
