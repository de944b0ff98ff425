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

// An index that finds paths for one view, which must outlive it. Immutable.
class Hierarchy {
 public:
  virtual ~Hierarchy() = default;

  // A hierarchy for a view that differs from this one's by `delta`, sharing most of its memory.
  // Null if this kind cannot be changed in part, or not within `max_work` steps of a few
  // nanoseconds.
  virtual std::unique_ptr<const Hierarchy> Reweighted(const View& /*after*/, const Delta& /*delta*/,
                                                      uint64_t /*max_work*/) const {
    return nullptr;
  }
  // Whether one built anew for the same view would answer faster.
  virtual bool provisional() const { return false; }
  // Whether that is so by so much that it should be built though edits go on.
  virtual bool worn() const { return false; }

  // When an instance, or one query, is to call Reweighted.
  enum class Repair : uint8_t {
    // It takes too much time or memory for them.
    kNever,
    // Not while costs only rise. A stale one then answers most queries, the others have a fast
    // search, and a repair would take far more memory than the edit.
    kLazily,
    kEagerly,
  };
  virtual Repair local_repair() const { return Repair::kNever; }
  bool local() const { return local_repair() != Repair::kNever; }
  bool repairs_eagerly() const { return local_repair() == Repair::kEagerly; }

  virtual size_t bytes() const = 0;
  // Those that it does not share with the upload's first hierarchy.
  virtual size_t added_bytes() const { return bytes(); }
  // For people.
  virtual std::string method() const = 0;
};

// One whose paths go from node to node.
class NodeHierarchy : public Hierarchy {
 public:
  struct Finding {
    // Never kPaused: a query is too short to be worth slicing.
    SearchStatus status = SearchStatus::kUnreachable;
    double cost = kInfinity;
    NodeId end = kNoNode;
  };

  // Finds the target that is cheapest to reach and, unless `route` is null, the way there. The
  // agent can stand on `start` and on every target. Sets `scratch.expanded`.
  virtual Finding Find(NodeId start, std::span<const Target> targets, uint64_t max_expansions,
                       Scratch& scratch, Route* route) const = 0;
};

}  // namespace waypost
