#pragma once

#include <utility>
#include <vector>

#include "waypost/v1/path.pb.h"

namespace waypost::cli {

struct PathEnd {
  v1::Point position;
  bool is_start = false;
};

// The start and then the goals: where the reply put them, or else where they were asked for.
inline std::vector<PathEnd> EndsOf(const v1::PathQuery& query, const v1::PathReply& reply) {
  std::vector<PathEnd> ends;
  const auto add = [&](const v1::Location& asked, const v1::Snap* snap, bool is_start) {
    if (snap != nullptr) {
      ends.push_back({snap->position(), is_start});
    } else if (asked.has_position()) {
      ends.push_back({asked.position(), is_start});
    }
  };
  add(query.start(), reply.has_start() ? &reply.start() : nullptr, true);
  for (int i = 0; i < query.goals_size(); ++i) {
    const bool snapped = reply.has_goal() && std::cmp_equal(i, reply.goal_index());
    add(query.goals(i), snapped ? &reply.goal() : nullptr, false);
  }
  return ends;
}

}  // namespace waypost::cli
