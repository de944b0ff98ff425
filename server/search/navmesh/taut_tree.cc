#include "server/search/navmesh/taut_tree.h"

#include <algorithm>

#include "server/search/navmesh/cheaper_sides.h"

namespace waypost {
namespace {

constexpr int kStepsPerTreeClockRead = 32;
// On open ground a line is followed this far, and then keeps a slight bend.
constexpr int64_t kMostTreeLineSteps = 256;

// A tree has no goal to tell which of two funnels matters, so it keeps most.
constexpr double kTreeRivalMargin = 0.002;

struct CappedGuide : TautFrontier::Guide {
  TautFrontier::Ranks Rank(const TautFrontier& frontier, const TautFrontier::Label& label) const {
    if (limits.max_cost != kInfinity && !limits.Affords(frontier.LeastCost(label)))
      return {kInfinity};
    return Guide::Rank(frontier, label);
  }

  const SearchLimits& limits;
};

}  // namespace

TautTree::TautTree(const MeshView& view, const MeshPoint& root, TautFrontier::Direction direction,
                   double max_cost, uint64_t max_nodes, TautFrontier& frontier)
    : view_(view),
      mesh_(view.mesh()),
      limits_{max_cost, max_nodes},
      frontier_(frontier),
      root_(root.polygon) {
  frontier.Begin(view, direction);
  frontier.set_rival_margin(kTreeRivalMargin);
  frontier.AddSource({root.polygon, root.spot.at}, 0);
  const uint64_t id = IdOf(root.polygon);
  nodes_.push_back({id, id, 0, root.spot});
  unvisited_.emplace(0, 0);
  corner_nodes_[0] = 0;
}

SearchStatus TautTree::Continue(Clock::time_point pause_at, uint64_t& expanded,
                                absl::FunctionRef<void(const Node&)> visit) {
  for (int step = 1;; ++step) {
    if (step % kStepsPerTreeClockRead == 0 && Clock::now() >= pause_at)
      return SearchStatus::kPaused;
    if (!flooded_) {
      flooded_ = !Flood();
      ++expanded;
    } else if (!Place()) {
      if (unvisited_.empty()) return cut_short_ ? SearchStatus::kOverBudget : SearchStatus::kFound;
      if (visited_++ == limits_.max_expansions) return SearchStatus::kOverBudget;
      visit(nodes_[unvisited_.top().second]);
      unvisited_.pop();
    }
  }
}

bool TautTree::Flood() {
  const uint32_t index = frontier_.Pop();
  if (index == kNoNode) return false;
  const TautFrontier::Label& label = frontier_.label(index);
  const PolygonId polygon = label.step.node;
  const TautFrontier::Reach reach = frontier_.ReachOf(label, mesh_.Centre(polygon));
  if (polygon != root_ && limits_.Affords(reach.cost)) {
    const auto [place, fresh] = places_.try_emplace(polygon, centres_.size());
    if (fresh) centres_.push_back({polygon, reach});
    if (reach.cost < centres_[place->second].reach.cost) centres_[place->second].reach = reach;
  }
  // Polygons are met only roughly in the order of their centres, so it looks at some more.
  cut_short_ = centres_.size() > limits_.max_expansions + limits_.max_expansions / 4 + 64;
  CappedGuide guide{{}, limits_};
  frontier_.Expand(index, guide);
  return !cut_short_;
}

bool TautTree::Place() {
  if (placed_ == centres_.size()) return false;
  const auto [polygon, reach] = centres_[placed_++];
  const Spot centre = mesh_.Clamp(polygon, mesh_.Centre(polygon));
  const uint32_t turn = NextTurn({polygon, centre.at}, reach.corner);
  const uint32_t parent = NodeOf(turn);
  Add(IdOf(polygon), centre, parent,
      UnitCostOfLine({polygon, centre.at}, turn) * Distance(centre, nodes_[parent].spot));
  return true;
}

uint64_t TautTree::IdOf(PolygonId polygon) {
  if (!mesh_.is_piece(polygon)) return polygon;
  return named_.insert(mesh_.origin(polygon)).second ? mesh_.origin(polygon) : next_id_++;
}

uint32_t TautTree::Add(uint64_t id, const Spot& spot, uint32_t parent, double cost) {
  const auto index = static_cast<uint32_t>(nodes_.size());
  nodes_.push_back({id, nodes_[parent].id, nodes_[parent].cost + cost, spot});
  if (limits_.Affords(nodes_.back().cost)) unvisited_.emplace(nodes_.back().cost, index);
  return index;
}

// A source, the end of a link or a point of a border.
bool TautTree::StartsLabel(uint32_t corner) const {
  const uint32_t label = frontier_.corner(corner).label;
  return frontier_.label(label).apex == corner;
}

bool TautTree::IsInTheOpen(uint32_t corner) const {
  if (StartsLabel(corner)) return false;
  const TautFrontier::Corner& own = frontier_.corner(corner);
  return std::ranges::any_of(mesh_.outline(frontier_.label(own.label).step.node), [&](SideId id) {
    return mesh_.start(id) == own.at && view_.WallAtStartOf(id) == kNoSide;
  });
}

uint32_t TautTree::NextTurn(const MeshPlace& from, uint32_t corner) {
  constexpr int kMostSkipped = 32;
  uint32_t turn = corner;
  for (int skipped = 0; skipped < kMostSkipped && IsInTheOpen(turn); ++skipped) {
    turn = frontier_.corner(turn).parent;
  }
  if (turn == corner) return corner;
  const TautFrontier::Corner& to = frontier_.corner(turn);
  int64_t budget = kMostTreeLineSteps;
  return tracer_.Trace(view_, from, {frontier_.label(to.label).step.node, to.at},
                       view_.UnitCost(from.polygon), budget)
             ? turn
             : corner;
}

double TautTree::UnitCostOfLine(const MeshPlace& from, uint32_t corner) {
  const double own = view_.UnitCost(from.polygon);
  if (own == view_.unit_costs().Floor()) return own;
  const TautFrontier::Corner& to = frontier_.corner(corner);
  double saving = 0;
  const auto pass = [&](PolygonId polygon) {
    for (const CheaperSide& along : CheaperSidesAlong(view_, polygon, from.at, to.at))
      saving += along.saving;
  };
  pass(from.polygon);
  int64_t budget = kMostTreeLineSteps;
  if (tracer_.Trace(view_, from, {frontier_.label(to.label).step.node, to.at}, own, budget)) {
    const Route& steps = tracer_.steps();
    for (auto step = steps.begin(); step != steps.end(); ++step) {
      if (step->node != from.polygon &&
          std::ranges::find(steps.begin(), step, step->node, &Step::node) == step)
        pass(step->node);
    }
  }
  return saving == 0 ? own : own - saving / Distance(from.at, to.at);
}

uint32_t TautTree::NodeOf(uint32_t corner) {
  struct Missing {
    uint32_t corner;
    uint32_t parent;
    // Where the line to the parent starts; kNoNode if that is a link.
    PolygonId polygon;
  };
  std::vector<Missing> missing;
  for (uint32_t next = corner; !corner_nodes_.contains(next); next = missing.back().parent) {
    const TautFrontier::Corner& own = frontier_.corner(next);
    const TautFrontier::Label& label = frontier_.label(own.label);
    if (StartsLabel(next) && IsLink(label.step)) {
      missing.push_back({next, own.parent, kNoNode});
    } else {
      const PolygonId polygon =
          (StartsLabel(next) ? frontier_.label(label.previous) : label).step.node;
      missing.push_back({next, NextTurn({polygon, own.at}, own.parent), polygon});
    }
  }
  for (; !missing.empty(); missing.pop_back()) {
    const auto [next, parent, polygon] = missing.back();
    const TautFrontier::Corner& own = frontier_.corner(next);
    const Step step = frontier_.label(own.label).step;
    const Spot spot{own.at, mesh_.Height(step.node, own.at)};
    const uint32_t above = corner_nodes_.at(parent);
    const double cost = polygon == kNoNode ? view_.LinkCost(LinkOf(step))
                                           : UnitCostOfLine({polygon, own.at}, parent) *
                                                 Distance(spot, nodes_[above].spot);
    const uint32_t node = Add(next_id_++, spot, above, cost);
    corner_nodes_[next] = node;
  }
  return corner_nodes_.at(corner);
}

}  // namespace waypost
