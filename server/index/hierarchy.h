#pragma once

#include <memory>
#include <span>
#include <string>

#include "server/graph/delta.h"
#include "server/graph/route.h"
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

  // A node where paths may begin or end, and what that adds to their cost.
  struct Seed {
    NodeId node = kNoNode;
    double cost = 0;
  };

  virtual ~Hierarchy() = default;

  // Finds the target that is cheapest to reach and, unless `route` is null, the way there. The
  // agent can stand on `start` and on every target. Sets `scratch.expanded`.
  virtual Finding Find(NodeId start, std::span<const Target> targets, uint64_t max_expansions,
                       Scratch& scratch, Route* route) const = 0;

  // The same between seeds. Only hierarchies of waypoint graphs are asked; others find nothing.
  virtual Finding FindBetween(std::span<const Seed> /*from*/, std::span<const Seed> /*to*/,
                              uint64_t /*max_expansions*/, Scratch& /*scratch*/,
                              Route* /*route*/) const {
    return {};
  }

  // A hierarchy for a view that differs from this one's by `delta`, sharing most of its memory.
  // Null if this kind cannot be changed in part, or not within `max_work` steps of a few
  // nanoseconds.
  virtual std::unique_ptr<const Hierarchy> Reweighted(const View& /*after*/, const Delta& /*delta*/,
                                                      uint64_t /*max_work*/) const {
    return nullptr;
  }
  // Whether one built anew for the same view would answer faster.
  virtual bool provisional() const { return false; }

  virtual size_t bytes() const = 0;
  // For people.
  virtual std::string method() const = 0;
};

}  // namespace waypost
