#include "server/search/timed/interval_space.h"

#include <algorithm>
#include <utility>

#include "server/search/best_first/best_first.h"
#include "server/search/tracer.h"

namespace waypost {

IntervalSpace::IntervalSpace(const Motion& motion, const Forecast& forecast, const NodeTable& nodes,
                             uint64_t max_states)
    : motion_(motion), forecast_(forecast), nodes_(nodes), max_states_(max_states) {
  const Pose start = motion.start();
  const Point position = motion.PositionOf(start);
  forecast.AddEncounters({position, position}, at_end_);
  if (bool gave_up = false; at_end_.FirstSafe(0, gave_up) != 0) return;
  // With nothing to meet, to be later is never better, so one state serves each pose.
  const bool lasts = motion.SpeedAt(start) == 0 || forecast.empty();
  states_.push_back({start, lasts ? at_end_.Next(0).from : 0});
  ids_[{start.key(), states_[0].until, -1}] = 0;
}

void IntervalSpace::Expand(NodeId state, NodeId /*parent*/,
                           absl::FunctionRef<void(NodeId, double)> visit) const {
  const State from = states_[state];
  const double time = nodes_[state].cost;
  constexpr size_t kMovesPerTurn = 256;
  Backlog left;
  size_t offered = 0;
  const auto offer = [&](const Motion::Move& move) {
    ++offered;
    left.retry_at = std::min(left.retry_at, OfferMove(state, move, time, visit));
  };
  if (auto backlog = backlogs_.extract(state)) {
    left = std::move(backlog.mapped());
    for (; !left.moves.empty() && offered < kMovesPerTurn; left.moves.pop_back())
      offer(left.moves.back());
  } else {
    TraceExpansion(from.pose.node);
    motion_.ForEachMove(from.pose, [&](const Motion::Move& move) {
      offered < kMovesPerTurn ? offer(move) : left.moves.push_back(move);
    });
  }
  const State later{from.pose, from.until, /*retry=*/true};
  if (!left.moves.empty()) {
    full_ |= states_.size() >= max_states_;
    if (full_) return;
    const auto next = static_cast<NodeId>(states_.size());
    states_.push_back(later);
    backlogs_[next] = std::move(left);
    visit(next, 0);
  } else if (left.retry_at != kInfinity && left.retry_at <= from.until + Hazards::kInstant) {
    Offer(state, later, left.retry_at, visit);
  }
}

double IntervalSpace::Extend(Cover& cover, Hazards::Span span) {
  const auto first =
      std::ranges::lower_bound(cover, span.from - Hazards::kInstant, {}, &Hazards::Span::to);
  const auto end =
      std::ranges::upper_bound(cover, span.to + Hazards::kInstant, {}, &Hazards::Span::from);
  double start = span.from;
  if (first < end) {
    if (first->from <= span.from + Hazards::kInstant) {
      if (span.to <= first->to + Hazards::kInstant) return kInfinity;
      start = std::max(start, first->to);
    }
    span = {std::min(span.from, first->from), std::max(span.to, (end - 1)->to)};
  }
  cover.insert(cover.erase(first, std::max(first, end)), span);
  return start;
}

void IntervalSpace::Survey(const Passage& passage, bool uneven) const {
  const std::pair way(passage.from, passage.to);
  if (std::exchange(surveyed_end_, passage.to) != passage.to) {
    at_end_.Clear();
    forecast_.AddEncounters({passage.to, passage.to}, at_end_);
  }
  if (uneven && std::exchange(surveyed_way_, way) != way) {
    beside_way_.Clear();
    forecast_.AddEncounters({passage.from, passage.to}, beside_way_);
  }
}

double IntervalSpace::OfferMove(NodeId id, Motion::Move move, double time,
                                absl::FunctionRef<void(NodeId, double)> visit) const {
  const State from = states_[id];
  on_way_.Clear();
  if (const Forecast::Rule* rule = forecast_.RuleOf(from.pose.node, move.to.node)) {
    if (rule->ride && (motion_.SpeedAt(from.pose) > 0 || motion_.SpeedAt(move.to) > 0)) {
      return kInfinity;
    }
    on_way_ = rule->closed;
    move.duration = rule->ride.value_or(move.duration);
    move.aloft |= rule->ride.has_value();
    move.uneven &= !move.aloft;
  }
  const Passage passage{motion_.PositionOf(from.pose), motion_.PositionOf(move.to), move.duration};
  Survey(passage, move.uneven);
  on_way_.AddEarlier(at_end_, move.duration, move.duration);
  if (move.uneven) {
    on_way_.AddEarlier(beside_way_, move.duration, 0);
  } else if (!move.aloft) {
    forecast_.AddEncounters(passage, on_way_);
  }
  const double leaves = on_way_.FirstSafe(time, gave_up_);
  if (leaves == kInfinity || leaves > from.until + Hazards::kInstant) return kInfinity;

  double arrives = leaves + move.duration;
  State next{move.to, kInfinity, false, move.edge, move.duration};
  double again = kInfinity;
  if (motion_.SpeedAt(move.to) == 0) {
    const Hazards::Span evicted = at_end_.Next(arrives);
    next.until = evicted.from;
    again = evicted.to - move.duration;
  } else {
    const Hazards::Span barred = on_way_.Next(leaves);
    next.until = std::min(barred.from, from.until) + move.duration;
    again = barred.to;
    if (!forecast_.empty()) arrives = Extend(covers_[move.to.key()], {arrives, next.until});
  }
  if (arrives != kInfinity) Offer(id, next, arrives, visit);
  return again;
}

void IntervalSpace::Offer(NodeId parent, const State& state, double time,
                          absl::FunctionRef<void(NodeId, double)> visit) const {
  const std::tuple key(state.pose.key(), state.until, state.retry ? time : -1);
  auto known = ids_.find(key);
  if (known == ids_.end()) {
    full_ |= states_.size() >= max_states_;
    if (full_) return;
    known = ids_.emplace(key, static_cast<NodeId>(states_.size())).first;
    states_.push_back(state);
  }
  const NodeId id = known->second;
  const double before = nodes_.cost(id);
  visit(id, time - nodes_[parent].cost);
  if (nodes_.cost(id) < before) states_[id] = state;
}

Footprint IntervalSpace::footprint() const {
  return {states_.size(), HeapBytes(states_) + MapBytes(ids_) + MapBytes(covers_) +
                              states_.size() * sizeof(NodeTable::Record)};
}

// From the end backward, each pose is left just in time for the next. One where the agent can wait
// is reached as early as it can be, and the rest is the wait.
std::vector<IntervalSpace::Stop> IntervalSpace::Trace(NodeId end) const {
  std::vector<NodeId> ids = TraceNodes(end, nodes_);
  std::erase_if(ids, [this](NodeId id) { return states_[id].retry; });
  std::vector<Stop> stops(ids.size());
  double leaves = nodes_[ids.back()].cost;
  for (size_t i = ids.size(); i-- > 0;) {
    const State& state = states_[ids[i]];
    const double speed = motion_.SpeedAt(state.pose);
    const double arrives = speed == 0 || i == 0 ? nodes_[ids[i]].cost : leaves;
    const double wait = leaves - arrives;
    stops[i] = {state.pose, state.edge, {arrives, wait > Hazards::kInstant ? wait : 0, speed}};
    leaves = arrives - state.duration;
  }
  return stops;
}

}  // namespace waypost
