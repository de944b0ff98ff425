#pragma once

#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/view.h"
#include "server/runtime/query.h"

namespace waypost {

struct TimedMove {
  NodeId from = kNoNode;
  NodeId to = kNoNode;
  const Openings* openings = nullptr;
};

// The moves that the timetables are for, whoever can use them. Fails if one is for none.
absl::StatusOr<std::vector<TimedMove>> FindTimedMoves(const View& view, const Timing& timing);

}  // namespace waypost
