#pragma once

// Safe-interval planning. A state is a pose with a span of time in which the agent can be there,
// and its cost is the start of that span. Where the agent can wait, the span lasts until an
// obstacle comes. Where it cannot, the span is the last one shifted by the move, less the times
// that collide. So time is continuous, yet a pose has only as many states as something passes it.
//
// What repeats gives a move spans without end. A state offers only the first, and one more state
// that tries again from the next. A hub's moves are likewise offered in turns, by states that stand
// for the rest of them, so that the search can pause.
//
// Best-first search over it finds the earliest arrival.
//
// Phillips and Likhachev, "SIPP: Safe Interval Path Planning for Dynamic Environments", 2011; Ali
// and Yakovlev, "Safe Interval Path Planning with Kinodynamic Constraints", 2023.

#include <cstdint>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/inlined_vector.h"
#include "server/search/best_first/node_table.h"
#include "server/search/search_limits.h"
#include "server/search/timed/forecast.h"
#include "server/search/timed/motion.h"

namespace waypost {

// A SearchSpace that numbers its states from 0, the start, as it meets them. Its costs are seconds.
class IntervalSpace {
 public:
  static constexpr uint64_t kClockInterval = 1;

  struct Stop {
    Pose pose;
    EdgeId edge = kNoEdge;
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
  // The moves that a state has yet to offer, and the first time at which to try the others again.
  struct Backlog {
    std::vector<Motion::Move> moves;
    double retry_at = kInfinity;
  };
  // The times that a pose's states stand for, in order and apart.
  using Cover = absl::InlinedVector<Hazards::Span, 1>;

  // Adds a span, and gives where its part that is new starts; infinite if it has none.
  static double Extend(Cover& cover, Hazards::Span span);
  // Sets `at_end_`, and for an uneven move `beside_way_`. A vehicle's moves at all its speeds share
  // them.
  void Survey(const Passage& passage, bool uneven) const;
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
  mutable absl::flat_hash_map<NodeId, Backlog> backlogs_;
  mutable std::optional<Point> surveyed_end_;
  mutable std::optional<std::pair<Point, Point>> surveyed_way_;
  mutable Hazards at_end_;
  // When something is near any part of the move. One of uneven speed must avoid all of that.
  mutable Hazards beside_way_;
  mutable Hazards on_way_;
  mutable bool full_ = false;
  mutable bool gave_up_ = false;
};

}  // namespace waypost
