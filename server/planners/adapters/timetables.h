#pragma once

#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/view.h"
#include "server/planners/path_query.h"

namespace waypost {

struct TimedMove {
  NodeId from = kNoNode;
  NodeId to = kNoNode;
  const Openings* openings = nullptr;
};

// Finds the moves that the timing's timetables and the graph's are for, whoever can use them. Fails
// on what only the view shows to be wrong with the timing.
absl::Status PrepareTiming(const View& view, const Timing& timing, std::vector<TimedMove>& moves);

// What that asks of each kind: the single moves between two places, and whether the agent can move
// there as its timing says.
using MoveEnds = std::vector<std::pair<NodeId, NodeId>>;
MoveEnds MovesBetween(const GridView& view, const Location& start, const Location& end);
MoveEnds MovesBetween(const WaypointView& view, const Location& start, const Location& end);
MoveEnds MovesBetween(const MeshView& view, const Location& start, const Location& end);

absl::Status CheckMotion(const GridView& view, const Timing& timing);
template <typename AnyView>
absl::Status CheckMotion(const AnyView& /*view*/, const Timing& /*timing*/) {
  return absl::OkStatus();
}

}  // namespace waypost
