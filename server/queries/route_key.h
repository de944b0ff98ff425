#pragma once

#include <optional>
#include <string>
#include <utility>

#include "server/planners/end_points.h"
#include "server/planners/planner_choice.h"

namespace waypost {

struct RouteKey {
  // Everything but the start that decides a route, the graph and agent included but not the
  // version.
  std::string question;
  NodeId start = kNoNode;

  bool operator==(const RouteKey&) const = default;
  template <typename H>
  friend H AbslHashValue(H hash, const RouteKey& key) {
    return H::combine(std::move(hash), key.question, key.start);
  }
};

// Whether the planner, and each option that is set, let a query use the route cache.
bool MayBeCached(const PathOptions& options);

RouteKey MakeRouteKey(const IndexedView& indexed, const PathOptions& options, const EndPoints& ends,
                      const Method& method);

}  // namespace waypost
