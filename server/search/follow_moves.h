#pragma once

#include <type_traits>

#include "server/nav/grid_view.h"
#include "server/nav/route.h"

namespace waypost {

// The route that takes the move to `next(node)` from each node, until it comes to `end`. Calls
// `next` once for each node but the last, in order.
template <typename AnyView, typename Next>
Route FollowMoves(const AnyView& view, NodeId start, NodeId end, Next next) {
  Route route;
  route.reserve(8);
  route.push_back({start, kNoEdge});
  if constexpr (std::is_same_v<AnyView, GridView>) {
    // Equal differences of node are then equal directions, so a run needs no work for each cell.
    if (!view.has_links() && view.graph().width() > 2) {
      NodeId stride = 0;
      for (NodeId node = start; node != end;) {
        const NodeId ahead = next(node);
        if (ahead - node != stride) route.emplace_back();
        stride = ahead - node;
        route.back().node = node = ahead;
      }
      return route;
    }
  }
  for (NodeId node = start; node != end;) {
    node = next(node);
    view.AppendMove(node, route);
  }
  return route;
}

}  // namespace waypost
