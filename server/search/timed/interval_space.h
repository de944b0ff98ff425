#pragma once

// Safe-interval planning. A state is a pose with a span of time in which the agent can be there,
// and its cost is the start of that span. Where the agent can wait, the span lasts until an
// obstacle comes. Where it cannot, the span is the last one shifted by the move, less the times
// that collide. So time is continuous, yet a pose has only as many states as something passes it.
//
// What repeats gives a move spans without end. A state offers only the first, and one more state
// that tries again from the next.
//
// Best-first search over it finds the earliest arrival.
//
// Phillips and Likhachev, "SIPP: Safe Interval Path Planning for Dynamic Environments", 2011; Ali
// and Yakovlev, "Safe Interval Path Planning with Kinodynamic Constraints", 2023.

#include <cstdint>
#include <tuple>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "server/search/node_table.h"
#include "server/search/search_limits.h"
#include "server/search/timed/forecast.h"
#include "server/search/timed/motion.h"

namespace waypost {

// A SearchSpace that numbers its states from 0, the start, as it meets them. Its costs are seconds.
class IntervalSpace {
 public:
  static constexpr uint64_t kClockInterval = 8;

  struct Stop {
    Step step;
    Moment moment;
  };

  // What it refers to must outlive it. `nodes` is the table of the search, with room for
  // `max_states`.
  IntervalSpace(const Motion& motion, const Forecast& forecast, const NodeTable& nodes,
                uint64_t max_states);

  // False if an obstacle is on the start at the departure.
  bool can_start() const { return !states_.empty(); }
  void Expand(NodeId state, NodeId parent, absl::FunctionRef<void(NodeId, double)> visit) const;

  Pose pose(NodeId state) const { return states_[state].pose; }
  // A state found no room, so the search is to end.
  bool full() const { return full_; }
  // A move was left out because no gap was found for it, though there may be one.
  bool gave_up() const { return gave_up_; }
  Footprint footprint() const;
  std::vector<Stop> Trace(NodeId end) const;

 private:
  struct State {
    Pose pose;
    double until = kInfinity;
    // It stands for the later part of its parent's span.
    bool retry = false;
    // The move from its parent.
    EdgeId edge = kNoEdge;
    double duration = 0;
  };
  // What the states of a pose that have been expanded cover without a gap.
  struct Cover {
    double from = kInfinity;
    double until = -kInfinity;
  };

  // Offers the move's first span from `time` on, and gives when its next may begin.
  double OfferMove(NodeId id, Motion::Move move, double time,
                   absl::FunctionRef<void(NodeId, double)> visit) const;
  void Offer(NodeId parent, const State& state, double time,
             absl::FunctionRef<void(NodeId, double)> visit) const;

  const Motion& motion_;
  const Forecast& forecast_;
  const NodeTable& nodes_;
  const uint64_t max_states_;

  mutable std::vector<State> states_;
  // By pose, the span's end, and for a retry its start.
  mutable absl::flat_hash_map<std::tuple<uint64_t, double, double>, NodeId> ids_;
  mutable absl::flat_hash_map<uint64_t, Cover> covers_;
  mutable Hazards at_end_;
  mutable Hazards on_way_;
  mutable bool full_ = false;
  mutable bool gave_up_ = false;
};

}  // namespace waypost
