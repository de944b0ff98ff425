#include <algorithm>
#include <utility>

#include "server/base/hot_code.h"
#include "server/index/tiles/tile_index.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

// One tile, swept from the start or back from the goals in it.
struct SweptTile {
  void Sweep(const GateGraph& graph, uint32_t swept, std::span<const Target> sources,
             TileMoves::Way way) {
    tile = swept;
    moves.Load(*graph.view, graph.layout->BoxOf(tile), way);
    field.Clear();
    for (const Target& source : sources) {
      const Cell cell = graph.view->graph().cell(source.node);
      if (graph.layout->TileOf(cell) == tile) field.AddSource(moves.PlaceOf(cell), 0);
    }
    RunHot([this] { field.Sweep(moves); });
  }
  double CostOf(Cell cell) const { return field.cost(moves.PlaceOf(cell)); }
  // Calls `visit(cell)` at the end of each run from a cell to the source of its cost.
  template <typename Visit>
  void Descend(Cell cell, Visit visit) const {
    field.Trace(moves, moves.PlaceOf(cell), 0, [&](size_t direction, int count) {
      visit(cell = cell - kDirections[direction] * count);
    });
  }

  uint32_t tile = kNoNode;
  TileMoves moves;
  TileField<1> field;
};

// In `scratch.nodes` the parent of a gate of the start's tile may be kNoNode, and in
// `scratch.backward_nodes` a gate has the cost to a goal and that goal's tile.
class TileSearch {
 public:
  TileSearch(const GateGraph& graph, const GateLandmarks& landmarks,
             std::span<const Target> targets, Scratch& scratch)
      : graph_(graph),
        layout_(*graph.layout),
        grid_(graph.view->graph()),
        landmarks_(landmarks),
        targets_(targets),
        scratch_(scratch) {}

  NodeHierarchy::Finding Find(NodeId start, uint64_t max_expansions, Route* route) {
    scratch_.expanded = 0;
    SweepGoals();
    SweepStart(start);
    if (!RunHot([&] { return Search(max_expansions); })) return {SearchStatus::kOverBudget};
    if (cost_ == kInfinity) return {};
    std::vector<uint32_t>& gates = scratch_.lists[0];
    gates.clear();
    for (uint32_t gate = last_gate_; gate != kNoNode; gate = scratch_.nodes[gate].parent)
      gates.push_back(gate);
    std::ranges::reverse(gates);
    if (route != nullptr)
      WriteRoute(gates.empty() ? end_ : layout_.cell(gates.front()), gates, *route);
    if (!gates.empty()) {
      const uint32_t tile = scratch_.backward_nodes[last_gate_].parent;
      if (tile != goals_.tile) goals_.Sweep(graph_, tile, targets_, TileMoves::Way::kBackward);
      goals_.Descend(end_ = layout_.cell(last_gate_), [&](Cell cell) {
        end_ = cell;
        if (route != nullptr) graph_.view->AppendRun(cell, *route);
      });
    }
    return {SearchStatus::kFound, cost_, grid_.node(end_)};
  }

 private:
  void SweepGoals() {
    NodeTable& exits = scratch_.backward_nodes;
    exits.Reset(layout_.gate_count() + 1);
    std::vector<uint32_t>& tiles = scratch_.lists[1];
    tiles.clear();
    for (const Target& target : targets_) {
      const uint32_t tile = layout_.TileOf(grid_.cell(target.node));
      if (std::ranges::count(tiles, tile) > 0) continue;
      tiles.push_back(tile);
      goals_.Sweep(graph_, tile, targets_, TileMoves::Way::kBackward);
      for (const uint32_t gate : layout_.GatesOf(tile)) {
        const double cost = goals_.CostOf(layout_.cell(gate));
        if (cost >= exits.cost(gate)) continue;
        exits.Open(gate, cost, tile);
        landmarks_.AddWayIn(gate, cost, goal_);
        has_way_in_ = true;
      }
    }
  }

  void SweepStart(NodeId start) {
    const Target source{start, 0};
    start_.Sweep(graph_, layout_.TileOf(grid_.cell(start)), {&source, 1}, TileMoves::Way::kForward);
    for (const Target& target : targets_) {
      const Cell cell = grid_.cell(target.node);
      if (layout_.BoxOf(start_.tile).Contains(cell) && start_.CostOf(cell) < cost_) {
        std::tie(cost_, end_) = std::pair(start_.CostOf(cell), cell);
      }
    }
  }

  // False if it ran out of expansions.
  bool Search(uint64_t max_expansions) {
    NodeTable& nodes = scratch_.nodes;
    OpenList& open = scratch_.open;
    nodes.Reset(layout_.gate_count() + 1);
    open.Clear();
    if (!has_way_in_) return true;
    // The gates that an expansion has improved wait for their landmarks to load together.
    std::vector<uint32_t>& improved = scratch_.lists[0];
    improved.clear();
    const auto offer = [&](uint32_t gate, double cost, uint32_t parent) {
      if (!Cheaper(cost, nodes.cost(gate))) return;
      nodes.Open(gate, cost, parent);
      landmarks_.Prefetch(gate);
      improved.push_back(gate);
    };
    for (const uint32_t gate : layout_.GatesOf(start_.tile))
      offer(gate, start_.CostOf(layout_.cell(gate)), kNoNode);
    while (true) {
      for (const uint32_t gate : improved) {
        if (const double key = nodes[gate].cost + landmarks_.Estimate(gate, goal_); key < cost_)
          open.Push(gate, key);
      }
      improved.clear();
      if (open.empty()) break;
      const uint32_t gate = open.Pop();
      if (nodes.closed(gate)) continue;
      if (open.last_key() >= cost_) break;
      if (scratch_.expanded == max_expansions) return false;
      ++scratch_.expanded;
      nodes.Close(gate);
      TraceExpansion(graph_.NodeOf(gate));
      const double own = nodes[gate].cost;
      if (const double whole = own + scratch_.backward_nodes.cost(gate); Cheaper(whole, cost_)) {
        std::tie(cost_, last_gate_) = std::pair(whole, gate);
      }
      graph_.ForEachArcFrom(gate,
                            [&](uint32_t next, double cost) { offer(next, own + cost, gate); });
    }
    return true;
  }

  // As far as the last gate.
  void WriteRoute(Cell first, std::span<const uint32_t> gates, Route& route) const {
    std::vector<Cell> cells{first};
    start_.Descend(first, [&](Cell cell) { cells.push_back(cell); });
    route.assign(1, {grid_.node(cells.back()), kNoEdge});
    for (auto cell = cells.rbegin(); cell != cells.rend(); ++cell)
      graph_.view->AppendRun(*cell, route);
    for (size_t i = 1; i < gates.size(); ++i) AppendArc(gates[i - 1], gates[i], route);
  }

  void AppendArc(uint32_t from, uint32_t to, Route& route) const {
    double cheapest = kInfinity;
    TileLayout::Slot slot{};
    size_t head = 0;
    for (const TileLayout::Slot each : layout_.SlotsOf(from)) {
      graph_.tables[each.tile]->ForEachArcFrom(each.index, [&](size_t index, double cost) {
        if (layout_.GatesOf(each.tile)[index] == to && cost < cheapest)
          std::tie(cheapest, slot, head) = std::tuple(cost, each, index);
      });
    }
    const GridView& view = *graph_.view;
    const EdgeId link = view.has_links()
                            ? view.CheapestLink(graph_.NodeOf(from), graph_.NodeOf(to), cheapest)
                            : kNoEdge;
    if (link != kNoEdge) return route.push_back({graph_.NodeOf(to), link});
    graph_.tables[slot.tile]->AppendWay(view, layout_, layout_.GatesOf(slot.tile), slot.index, head,
                                        route);
  }

  const GateGraph& graph_;
  const TileLayout& layout_;
  const Grid& grid_;
  const GateLandmarks& landmarks_;
  const std::span<const Target> targets_;
  Scratch& scratch_;
  SweptTile start_;
  SweptTile goals_;
  GateLandmarks::Potentials goal_ = GateLandmarks::NoGoal();
  bool has_way_in_ = false;
  // Of the best path so far. Without a gate, it stays in the start's tile.
  double cost_ = kInfinity;
  uint32_t last_gate_ = kNoNode;
  Cell end_;
};

}  // namespace

NodeHierarchy::Finding TileIndex::Find(NodeId start, std::span<const Target> targets,
                                       uint64_t max_expansions, Scratch& scratch,
                                       Route* route) const {
  return std::make_unique<TileSearch>(graph_, landmarks_, targets, scratch)
      ->Find(start, max_expansions, route);
}

}  // namespace waypost
