#pragma once

#include <span>
#include <string>

#include "server/nav/route.h"
#include "server/search/scratch.h"
#include "server/search/search_limits.h"
#include "server/search/targets.h"

namespace waypost {

// An index that finds cheapest paths for one view, which must outlive it. Immutable.
class Hierarchy {
 public:
  struct Finding {
    // Never kPaused: a query is too short to be worth slicing.
    SearchStatus status = SearchStatus::kUnreachable;
    double cost = kInfinity;
    NodeId end = kNoNode;
  };

  virtual ~Hierarchy() = default;

  // Finds the target that is cheapest to reach and, unless `route` is null, the way there. The
  // agent can stand on `start` and on every target. Sets `scratch.expanded`.
  virtual Finding Find(NodeId start, std::span<const Target> targets, uint64_t max_expansions,
                       Scratch& scratch, Route* route) const = 0;

  virtual size_t bytes() const = 0;
  // For people.
  virtual std::string method() const = 0;
};

}  // namespace waypost
