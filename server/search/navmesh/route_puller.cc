#include "server/search/navmesh/route_puller.h"

#include <algorithm>
#include <utility>

#include "server/graph/navmesh/mesh_path.h"
#include "server/search/navmesh/cheaper_sides.h"

namespace waypost {
namespace {

constexpr int kMostRounds = 12;
// Borders are slid on while a round gains this share of the cost.
constexpr double kLeastGain = 1e-6;
constexpr int kMostHalvings = 30;
// A border's place is known well enough at this share of the line beside it.
constexpr double kPrecision = 2e-3;
// Turns that meet at one corner count as one, since they can only go together.
constexpr size_t kMostPlacesDropped = 3;
constexpr int64_t kMostTracingWork = 1'000'000;

}  // namespace

TautRoute RoutePuller::Pull(const MeshView& view, const Route& route, Flat start, Flat end) {
  view_ = &view;
  const PatchedMesh& mesh = view.mesh();
  Route& steps = rough_.route;
  steps.assign(1, {route.front().node, kNoEdge});
  for (const Step step : std::span(route).subspan(1)) {
    // Going into a polygon and straight back is undone, unless that polygon is cheaper.
    if (!IsLink(step) && mesh.twin(step.edge) == steps.back().edge &&
        view.UnitCost(step.node) <= view.UnitCost(steps.back().node)) {
      steps.pop_back();
    } else {
      steps.push_back(step);
    }
  }
  bool borders = false;
  rough_.turns.assign(1, {0, start});
  for (uint32_t step = 1; step < steps.size(); ++step) {
    if (IsLink(steps[step])) {
      const Mesh::Link& link = mesh.links()[LinkOf(steps[step])];
      rough_.turns.insert(rough_.turns.end(), {{step - 1, link.start.at}, {step, link.end.at}});
    } else if (IsBorder(view, steps, step)) {
      const Gate gate = GateInto(mesh, steps[step].edge);
      rough_.turns.push_back({step, Between(gate.left, gate.right, 0.5)});
      borders = true;
    }
  }
  rough_.turns.push_back({static_cast<uint32_t>(steps.size() - 1), end});
  if (borders) SlideBorders(rough_);
  TautRoute best = Straightened(rough_);
  if (!borders && view.UnitCost(steps.front().node) == view.unit_costs().Floor()) return best;

  budget_ = kMostTracingWork;
  rough_ = best = OnCheaperSides(best);

  for (int round = 0; round < kMostRounds && budget_ > 0; ++round) {
    // Sliding sees no walls, so a round may lose, until its new bends hold the next.
    const bool dropped = DropTurns(rough_);
    if (!SlideBorders(rough_) && !dropped) break;
    rough_ = OnCheaperSides(Straightened(rough_));
    budget_ -= static_cast<int64_t>(rough_.route.size());
    if (rough_.cost < best.cost) best = rough_;
  }
  // The best round need not be the last, and dropping alone cannot lose.
  for (int round = 0; round < kMostRounds && best.cost < rough_.cost && DropTurns(best); ++round) {
    best = OnCheaperSides(Straightened(best));
  }
  return best;
}

bool RoutePuller::EntersByLink(const TautRoute& taut, size_t turn) const {
  const uint32_t step = taut.turns[turn].step;
  return turn > 0 && step != taut.turns[turn - 1].step && IsLink(taut.route[step]);
}

bool RoutePuller::IsOnBorder(const TautRoute& taut, size_t turn) const {
  const uint32_t step = taut.turns[turn].step;
  return turn > 0 && turn + 1 < taut.turns.size() && step != taut.turns[turn - 1].step &&
         !IsLink(taut.route[step]) && IsBorder(*view_, taut.route, step);
}

TautRoute RoutePuller::Straightened(const TautRoute& rough) {
  TautRoute taut;
  taut.route.reserve(rough.route.size() + 8);
  taut.turns.reserve(rough.turns.size() + 4 + rough.route.size() / 4);
  taut.route.push_back(rough.route.front());
  taut.turns.push_back(rough.turns.front());
  uint32_t done = 0;
  const auto walk = [&](uint32_t last_step, Flat end) {
    straightener_.Extend(*view_, std::span(rough.route).subspan(done + 1, last_step - done), end,
                         taut);
    done = last_step + 1;
  };
  for (size_t i = 1; i + 1 < rough.turns.size(); ++i) {
    const auto [step, at] = rough.turns[i];
    if (EntersByLink(rough, i)) {
      walk(step - 1, rough.turns[i - 1].at);
      taut.turns.push_back({static_cast<uint32_t>(taut.route.size()), at});
      taut.route.push_back(rough.route[step]);
      taut.cost += view_->LinkCost(LinkOf(rough.route[step]));
    } else if (IsOnBorder(rough, i)) {
      walk(step - 1, at);
      taut.route.push_back(rough.route[step]);
      ++taut.turns.back().step;
    }
  }
  walk(rough.turns.back().step, rough.turns.back().at);
  return taut;
}

TautRoute RoutePuller::OnCheaperSides(const TautRoute& taut) const {
  const auto& [route, turns, cost] = taut;
  TautRoute better{{route.front()}, {turns.front()}, cost};
  const auto go = [&better](Step step, Flat at) {
    better.turns.push_back({static_cast<uint32_t>(better.route.size()), at});
    better.route.push_back(step);
  };
  for (size_t i = 1; i < turns.size(); ++i) {
    const TurningPoint from = turns[i - 1];
    const TurningPoint to = turns[i];
    const bool enters = EntersByLink(taut, i) || IsOnBorder(taut, i);
    for (uint32_t step = from.step; step <= to.step; ++step) {
      if (step > from.step) better.route.push_back(route[step]);
      if (EntersByLink(taut, i) || (enters && step == to.step)) continue;
      const PolygonId polygon = route[step].node;
      for (const CheaperSide& along :
           CheaperSidesAlong(*view_, polygon, better.turns.back().at, to.at)) {
        go({view_->mesh().neighbour(along.side), view_->mesh().twin(along.side)}, along.from);
        go({polygon, along.side}, along.to);
        better.cost -= along.saving;
      }
    }
    better.turns.push_back({static_cast<uint32_t>(better.route.size() - 1), to.at});
  }
  return better;
}

bool RoutePuller::SlideBorders(TautRoute& taut) {
  bool gained = false;
  for (size_t first = 1; first < taut.turns.size(); ++first) {
    size_t end = first;
    while (IsOnBorder(taut, end)) ++end;
    if (end == first) continue;
    const double gain = SlideRun(taut, first, std::span(taut.turns).subspan(first, end - first));
    gained = gained || gain > kLeastGain * taut.cost;
    first = end;
  }
  return gained;
}

// Tries a few places round each turn, takes the best line over them all, and narrows in. Unlike
// moving one turn at a time, that does not stall where two meet at a corner. Gives the gain.
double RoutePuller::SlideRun(const TautRoute& taut, size_t first, std::span<TurningPoint> turns) {
  const TurningPoint start = taut.turns[first - 1];
  const Flat end = taut.turns[first + turns.size()].at;
  const double first_cost = view_->UnitCost(taut.route[start.step].node);
  run_.clear();
  double widest = 0;
  double was = first_cost * Distance(start.at, turns.front().at);
  for (size_t i = 0; i < turns.size(); ++i) {
    const Step step = taut.route[turns[i].step];
    const Gate gate = GateInto(view_->mesh(), step.edge);
    run_.push_back(
        {gate, NearestShare(gate.left, gate.right, turns[i].at), view_->UnitCost(step.node)});
    widest = std::max(widest, Distance(gate.left, gate.right));
    was +=
        run_.back().unit_cost * Distance(turns[i].at, i + 1 < turns.size() ? turns[i + 1].at : end);
  }
  double best = was;
  double stride = 0.25;
  for (int halvings = 0; halvings < kMostHalvings; ++halvings, stride /= 2) {
    const auto share_of = [stride](const Crossing& crossing, size_t sample) {
      // The place that it has comes first, so that it wins a tie.
      constexpr std::array<double, kSamples> kOffsets{0, -1, 1, -2, 2};
      return std::clamp(crossing.share + kOffsets[sample] * stride, 0.0, 1.0);
    };
    std::array<Flat, kSamples> places;
    places.fill(start.at);
    std::array<double, kSamples> costs{};
    double unit_cost = first_cost;
    const auto cheapest_to = [&](Flat at) {
      std::pair<double, uint8_t> cheapest{kInfinity, 0};
      for (uint8_t k = 0; k < kSamples; ++k) {
        cheapest = std::min(cheapest, {costs[k] + unit_cost * Distance(places[k], at), k});
      }
      return cheapest;
    };
    for (Crossing& crossing : run_) {
      std::array<Flat, kSamples> next_places;
      std::array<double, kSamples> next_costs{};
      for (size_t k = 0; k < kSamples; ++k) {
        next_places[k] = Between(crossing.gate.left, crossing.gate.right, share_of(crossing, k));
        std::tie(next_costs[k], crossing.before[k]) = cheapest_to(next_places[k]);
      }
      places = next_places;
      costs = next_costs;
      unit_cost = crossing.unit_cost;
    }
    uint8_t sample = 0;
    std::tie(best, sample) = cheapest_to(end);
    double length = 0;
    Flat after = end;
    for (size_t i = run_.size(); i-- > 0; sample = run_[i].before[sample]) {
      run_[i].share = share_of(run_[i], sample);
      turns[i].at = Between(run_[i].gate.left, run_[i].gate.right, run_[i].share);
      length += Distance(std::exchange(after, turns[i].at), turns[i].at);
    }
    length += Distance(start.at, after);
    if (stride * widest * static_cast<double>(run_.size() + 1) <= kPrecision * length) break;
  }
  budget_ -= 64 * static_cast<int64_t>(run_.size());
  return was - best + JoinTurns(start.at, first_cost, turns, end);
}

// Narrowing in only comes close to a turn beside it on the same border, and would leave a stub.
double RoutePuller::JoinTurns(Flat start, double unit_cost, std::span<TurningPoint> turns,
                              Flat end) const {
  double gain = 0;
  for (size_t i = 0; i < turns.size(); unit_cost = run_[i++].unit_cost) {
    const Flat before = i == 0 ? start : turns[i - 1].at;
    const Flat after = i + 1 == turns.size() ? end : turns[i + 1].at;
    const auto cost_by = [&](Flat at) {
      return unit_cost * Distance(before, at) + run_[i].unit_cost * Distance(at, after);
    };
    const auto [left, right] = run_[i].gate;
    for (const Flat other : {before, after}) {
      const Flat foot = Between(left, right, NearestShare(left, right, other));
      const double saving = cost_by(turns[i].at) - cost_by(foot);
      if (saving <= 0) continue;
      turns[i].at = foot;
      gain += saving;
    }
  }
  return gain;
}

bool RoutePuller::DropTurns(TautRoute& taut) {
  TautRoute better{{taut.route.front()}, {taut.turns.front()}, taut.cost};
  bool dropped = false;
  for (size_t from = 0; from + 1 < taut.turns.size();) {
    size_t to = from + 1;
    for (size_t places = 0; places < kMostPlacesDropped && to + 1 < taut.turns.size(); ++to) {
      if (!SamePlace(taut.turns[to].at, taut.turns[to + 1].at)) ++places;
    }

    while (to > from + 1 && !TryDrop(taut, from, to, better)) --to;
    if (to == from + 1) {
      better.route.insert(better.route.end(), taut.route.begin() + taut.turns[from].step + 1,
                          taut.route.begin() + taut.turns[to].step + 1);
      better.turns.push_back({static_cast<uint32_t>(better.route.size() - 1), taut.turns[to].at});
    }
    dropped = dropped || to > from + 1;
    from = to;
  }
  if (dropped) taut = std::move(better);
  return dropped;
}

// Extends `better` by the straight line between two turns, over any ground, if that is cheaper.
bool RoutePuller::TryDrop(const TautRoute& taut, size_t from, size_t to, TautRoute& better) {
  const auto& [route, turns, total] = taut;
  double was = 0;
  for (size_t i = from + 1; i <= to; ++i) {
    if (EntersByLink(taut, i)) return false;
    was += view_->UnitCost(route[turns[i - 1].step].node) * Distance(turns[i - 1].at, turns[i].at);
  }
  const MeshPlace start{route[turns[from].step].node, turns[from].at};
  const MeshPlace end{route[turns[to].step].node, turns[to].at};
  const double enough = was * (1 - 1e-9);
  if (view_->unit_costs().Floor() * Distance(start.at, end.at) >= enough ||
      !tracer_.Trace(*view_, start, end, std::nullopt, budget_)) {
    return false;
  }
  const size_t kept_steps = better.route.size();
  const size_t kept_turns = better.turns.size();
  double cost = 0;
  const auto turn_at = [&](Flat at) {
    const TurningPoint last = better.turns.back();
    cost += view_->UnitCost(better.route[last.step].node) * Distance(last.at, at);
    better.turns.push_back({static_cast<uint32_t>(better.route.size() - 1), at});
  };
  for (const Step step : tracer_.steps()) {
    better.route.push_back(step);
    if (!IsBorder(*view_, better.route, better.route.size() - 1)) continue;
    turn_at(CrossingOf(GateInto(view_->mesh(), step.edge), better.turns.back().at, end.at));
  }
  // A turn on a border needs no second one at the same place.
  if (to + 1 == turns.size() || better.turns.size() == kept_turns ||
      better.turns.back().step + 1 != better.route.size() ||
      !SamePlace(better.turns.back().at, end.at) || EntersByLink(taut, to + 1)) {
    turn_at(end.at);
  }
  if (cost < enough) return true;
  better.route.resize(kept_steps);
  better.turns.resize(kept_turns);
  return false;
}

}  // namespace waypost
