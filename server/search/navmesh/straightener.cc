#include "server/search/navmesh/straightener.h"

#include <algorithm>

namespace waypost {
namespace {

// Far less is usual. It bounds the work on a corridor that wanders over the whole mesh.
constexpr int64_t kWorkPerStep = 256;
constexpr int64_t kMostWork = 2'000'000;
constexpr size_t kMostPolygonsAtCorner = 256;

}  // namespace

void Straightener::Extend(const MeshView& view, std::span<const Step> steps, Flat end,
                          TautRoute& taut) {
  view_ = &view;
  taut_ = &taut;
  first_turn_ = taut.turns.size() - 1;
  unit_cost_ = view.UnitCost(taut.route.back().node);
  budget_ = std::min(kWorkPerStep * static_cast<int64_t>(steps.size() + 16), kMostWork);
  legs_ahead_.clear();
  steps_ahead_.clear();
  corridor_.clear();
  AddToCorridor(steps);
  Pull(taut.turns.back().at, end);
  PutAhead();
  while (!legs_ahead_.empty()) {
    TakeLeg();
    if (taut.turns.size() - first_turn_ > 2 && budget_ > 0) Improve();
  }
  for (size_t i = first_turn_ + 1; i < taut.turns.size(); ++i) {
    taut.cost += unit_cost_ * Distance(taut.turns[i - 1].at, taut.turns[i].at);
  }
}

// Going into a polygon and straight back is undone.
void Straightener::AddToCorridor(std::span<const Step> steps) {
  for (const Step step : steps) {
    if (!corridor_.empty() && view_->mesh().twin(step.edge) == corridor_.back().edge) {
      corridor_.pop_back();
    } else {
      corridor_.push_back(step);
    }
  }
}

double Straightener::Pull(Flat start, Flat end) {
  gates_.resize(corridor_.size() + 2);
  gates_.front() = {start, start};
  for (size_t i = 0; i < corridor_.size(); ++i)
    gates_[i + 1] = GateInto(view_->mesh(), corridor_[i].edge);
  gates_.back() = {end, end};
  PullString(gates_, bends_);
  // The end is no side to be crossed.
  --bends_.back().gate;
  double length = 0;
  for (const GateBend& bend : bends_) length += Distance(std::exchange(start, bend.at), bend.at);
  return length;
}

void Straightener::PutAhead() {
  steps_ahead_.insert(steps_ahead_.end(), corridor_.rbegin(), corridor_.rend());
  for (size_t i = bends_.size(); i-- > 0;) {
    legs_ahead_.push_back({bends_[i].gate - (i == 0 ? 0 : bends_[i - 1].gate), bends_[i].at});
  }
}

bool Straightener::Touches(Step step, Flat at) const {
  const Gate gate = GateInto(view_->mesh(), step.edge);
  return SamePlace(at, gate.left) || SamePlace(at, gate.right);
}

void Straightener::TakeLeg() {
  auto& [route, turns, cost] = *taut_;
  const Leg leg = legs_ahead_.back();
  legs_ahead_.pop_back();
  for (uint32_t left = leg.step_count; left > 0; --left) {
    const Step step = steps_ahead_.back();
    steps_ahead_.pop_back();
    // A turn at a corner may move back to another polygon of that corner.
    TurningPoint& turn = turns.back();
    const bool at_turn = turn.step + 1 == route.size();
    const bool may_undo =
        !at_turn || (turns.size() - 1 > first_turn_ && turns[turns.size() - 2].step < turn.step);
    if (may_undo && view_->mesh().twin(step.edge) == route.back().edge &&
        (!at_turn || Touches(step, turn.at))) {
      route.pop_back();
      turn.step -= at_turn ? 1 : 0;
    } else {
      route.push_back(step);
    }
  }
  turns.push_back({static_cast<uint32_t>(route.size() - 1), leg.end});
}

void Straightener::Improve() {
  auto& [route, turns, cost] = *taut_;
  const TurningPoint from = turns[turns.size() - 3];
  const TurningPoint bend = turns[turns.size() - 2];
  const TurningPoint to = turns.back();
  if (!TryLine(from, to) && !TryOtherSide(from, bend, to) && !TryLineWithinArea(from, bend, to))
    return;
  turns.resize(turns.size() - 2);
  route.resize(from.step + 1);
  PutAhead();
}

bool Straightener::TryLine(const TurningPoint& from, const TurningPoint& to) {
  if (!TraceCorridor(from.step, from, to)) return false;
  bends_.assign(1, {static_cast<uint32_t>(corridor_.size()), to.at});
  return true;
}

bool Straightener::TraceCorridor(uint32_t after, const TurningPoint& from, const TurningPoint& to) {
  const Route& route = taut_->route;
  // Of the polygons round a corner, the one that the line now leaves by is nearest the new line.
  uint32_t first = from.step;
  uint32_t last = to.step;
  while (first < last && Touches(route[first + 1], from.at)) ++first;
  while (first < last && Touches(route[last], to.at)) --last;
  if (!tracer_.Trace(*view_, {route[first].node, from.at}, {route[last].node, to.at}, unit_cost_,
                     budget_)) {
    return false;
  }
  corridor_.clear();
  AddToCorridor(std::span(route).subspan(after + 1, first - after));
  AddToCorridor(tracer_.steps());
  AddToCorridor(std::span(route).subspan(last + 1));
  return true;
}

// A path also has a point wherever the area changes, and a line from there may be clear.
bool Straightener::TryLineWithinArea(const TurningPoint& from, const TurningPoint& bend,
                                     const TurningPoint& to) {
  const PatchedMesh& mesh = view_->mesh();
  if (mesh.uploaded().content().terrains.size() == 1) return false;
  const Route& route = taut_->route;
  const auto has_point = [&](uint32_t step) {
    return mesh.terrain(route[step - 1].node) != mesh.terrain(route[step].node) &&
           !Touches(route[step], bend.at);
  };
  uint32_t first = bend.step;
  uint32_t last = bend.step;
  while (first > from.step && !has_point(first)) --first;
  while (last < to.step && !has_point(last + 1)) ++last;
  if (first == from.step && last == to.step) return false;
  const Flat start = first == from.step
                         ? from.at
                         : CrossingOf(GateInto(mesh, route[first].edge), from.at, bend.at);
  const Flat end =
      last == to.step ? to.at : CrossingOf(GateInto(mesh, route[last + 1].edge), bend.at, to.at);
  return TraceCorridor(from.step, {first, start}, {last, end}) &&
         Cheaper(Pull(from.at, to.at), Distance(from.at, bend.at) + Distance(bend.at, to.at));
}

bool Straightener::TryOtherSide(const TurningPoint& from, const TurningPoint& bend,
                                const TurningPoint& to) {
  const Route& route = taut_->route;
  const bool turns_left = Turn(from.at, bend.at, to.at) > 0;
  // Whether the corridor passes the corner on the side that holds the line there.
  bool held = false;
  const uint32_t last = std::min(bend.step + 1, to.step);
  for (uint32_t step = std::max(bend.step, from.step + 1); step <= last; ++step) {
    const Gate gate = GateInto(view_->mesh(), route[step].edge);
    held = held || SamePlace(bend.at, turns_left ? gate.left : gate.right);
  }
  round_.clear();
  if (held && !TurnRound(route[bend.step].node, bend.at, turns_left)) return false;
  budget_ -= to.step - from.step + 1;
  corridor_.clear();
  AddToCorridor(std::span(route).subspan(from.step + 1, bend.step - from.step));
  AddToCorridor(round_);
  AddToCorridor(std::span(route).subspan(bend.step + 1));
  return Cheaper(Pull(from.at, to.at), Distance(from.at, bend.at) + Distance(bend.at, to.at));
}

// Goes once round a corner of the polygon, against the way that the line went. Fails at a wall, and
// at ground of another cost.
bool Straightener::TurnRound(PolygonId polygon, Flat corner, bool on_left) {
  const PatchedMesh& mesh = view_->mesh();
  const Mesh::Sides outline = mesh.outline(polygon);
  const auto found = std::ranges::find_if(outline, [&](SideId id) {
    return SamePlace(corner, mesh.start(id)) == on_left &&
           SamePlace(corner, mesh.end(id)) != on_left;
  });
  if (found == outline.end()) return false;
  for (SideId id = *found; round_.size() < kMostPolygonsAtCorner;) {
    const SideId entry = mesh.twin(id);
    if (entry == kNoSide || mesh.flags(entry).branch) return false;
    const PolygonId next = mesh.polygon_of(entry);
    if (view_->UnitCost(next) != unit_cost_) return false;
    round_.push_back({next, entry});
    if (next == polygon) return true;
    id = on_left ? mesh.Next(entry) : mesh.Previous(entry);
  }
  return false;
}

}  // namespace waypost
