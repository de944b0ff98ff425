#pragma once

#include <cstdint>

#include "absl/functional/function_ref.h"
#include "server/graph/route.h"

namespace waypost {

// A node, and whatever else decides which moves an agent has there.
struct Pose {
  NodeId node = kNoNode;
  uint32_t manner = 0;

  uint64_t key() const { return uint64_t{node} << 32 | manner; }
};

// How an agent moves when nothing is in its way.
class Motion {
 public:
  struct Move {
    Pose to;
    // kNoEdge for a move to the next cell.
    EdgeId edge = kNoEdge;
    double duration = 0;
    // It is a link, on which no obstacle can reach the agent.
    bool aloft = false;
    // Its speed changes on the way.
    bool uneven = false;
  };

  virtual ~Motion() = default;
  virtual Pose start() const = 0;
  virtual void ForEachMove(Pose pose, absl::FunctionRef<void(const Move&)> visit) const = 0;
  virtual Point PositionOf(Pose pose) const = 0;
  // The agent can wait only where this is 0, as a walker's always is.
  virtual double SpeedAt(Pose pose) const = 0;
  virtual bool MayEndAt(Pose pose) const = 0;
};

}  // namespace waypost
