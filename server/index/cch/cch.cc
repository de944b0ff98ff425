#include "server/index/cch/cch.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/status_macros.h"
#include "server/index/cch/cch_labels.h"
#include "server/index/cch/cch_weights.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

// For the start, and for the centres that a route across a navmesh gains.
constexpr size_t kSpareSteps = 3;

// The two forms of weights, as a query reads them.
struct PrunedArcs {
  static constexpr bool kProvisional = false;

  const CchLiveWeights* live() const { return weights.live ? &*weights.live : nullptr; }
  template <typename Visit>
  void ForEach(size_t way, uint32_t rank, Visit visit) const {
    const CchArcs& kept = weights.ways[way];
    const CchArcs::Arc* arcs = kept.arcs.data();
    const auto [first, end] = kept.ranges[rank];
    for (uint32_t id = first; id < end; ++id) visit(id, arcs[id].high, arcs[id].cost);
  }
  void Prefetch(size_t way, uint32_t rank) const {
    __builtin_prefetch(weights.ways[way].arcs.data() + weights.ways[way].ranges[rank].first);
  }
  // Whether a climb that came by this arc, or by kNoEdge, may go on.
  bool LeadsOn(size_t way, uint32_t id) const {
    return id < weights.ways[way].first_label || id == kNoEdge;
  }
  bool MayLoop() const { return !weights.breaks_ties; }
  uint32_t Low(size_t way, uint32_t id) const { return weights.ways[way].arcs[id].low; }
  // Extends a route by the tagged arcs in `scratch.lists[0]`.
  void Unpack(const View& view, Scratch& scratch, Route& route) const {
    std::vector<uint32_t>& arcs = scratch.lists[0];
    route.reserve(weights.unpacker.Split(arcs, scratch.lists[1]) + kSpareSteps);
    std::visit(
        [&]<typename AnyView>(const AnyView& kind) {
          for (const uint32_t arc : arcs) {
            const std::span<const Step> steps = weights.unpacker.MovesOf(arc);
            // Moves between cells are joined into runs.
            if constexpr (OfCells<AnyView>) {
              for (const Step& step : steps) kind.AppendMove(step.node, route);
            } else {
              route.insert(route.end(), steps.begin(), steps.end());
            }
          }
        },
        view);
  }
  size_t bytes() const { return weights.bytes(); }

  CchWeights weights;
};

struct AllArcs {
  static constexpr bool kProvisional = true;

  const CchLiveWeights* live() const { return &weights; }
  template <typename Visit>
  void ForEach(size_t way, uint32_t rank, Visit visit) const {
    const uint32_t end = shape.first_arc(rank + 1);
    for (uint32_t id = shape.first_arc(rank); id < end; ++id) {
      visit(id, shape.head(id), weights[id].costs[way]);
    }
  }
  static bool LeadsOn(size_t /*way*/, uint32_t /*id*/) { return true; }
  static bool MayLoop() { return true; }
  void Prefetch(size_t /*way*/, uint32_t /*rank*/) const {}
  uint32_t Low(size_t /*way*/, uint32_t id) const { return shape.tail(id); }
  void Unpack(const View& view, Scratch& scratch, Route& route) const {
    std::vector<uint32_t>& stack = scratch.lists[0];
    std::ranges::reverse(stack);
    while (!stack.empty()) {
      ArcHalves halves = weights[stack.back() / 2].halves[stack.back() % 2];
      stack.pop_back();
      for (; halves.down != kNoEdge; halves = weights[halves.down].halves[kDownward]) {
        __builtin_prefetch(&weights[halves.up]);
        stack.push_back(Tagged(halves.up, kUpward));
      }
      std::visit([&](const auto& kind) { kind.AppendMove(halves.up, route); }, view);
    }
  }
  size_t bytes() const { return weights.bytes(); }

  const CchShape& shape;
  CchLiveWeights weights;
};

// In the node tables of a query, a record's parent is the arc that reached it.
template <typename Arcs>
class Cch final : public NodeHierarchy {
 public:
  Cch(std::shared_ptr<const CchShape> shape, Arcs arcs, const View& view)
      : shape_(std::move(shape)), arcs_(std::move(arcs)), view_(view) {}

  Finding Find(NodeId start, std::span<const Target> targets, uint64_t max_expansions,
               Scratch& scratch, Route* route) const override {
    scratch.expanded = 0;
    if (std::ranges::find(targets, start, &Target::node) != targets.end()) {
      if (route != nullptr) *route = {{start, kNoEdge}};
      return {SearchStatus::kFound, 0, start};
    }
    NodeTable& forward = scratch.nodes;
    NodeTable& backward = scratch.backward_nodes;
    std::vector<uint32_t>& sweep = scratch.lists[0];
    forward.Reset(shape_->rank_count());
    backward.Reset(shape_->rank_count());
    sweep.clear();
    AddEnds(kUpward, std::array{Target{start}}, forward, backward, sweep);
    const auto from_start = static_cast<ptrdiff_t>(sweep.size());
    AddEnds(kDownward, targets, backward, forward, sweep);
    std::vector<uint32_t>& merged = scratch.lists[1];
    merged.resize(sweep.size());
    std::merge(sweep.begin(), sweep.begin() + from_start, sweep.begin() + from_start, sweep.end(),
               merged.begin());

    double best = kInfinity;
    uint32_t summit = kNoNode;
    for (const uint32_t rank : merged) {
      const double climb = forward.cost(rank);
      const double descent = backward.cost(rank);
      if (climb + descent < best) {
        best = climb + descent;
        summit = rank;
      }
      const bool climbs = climb < best && arcs_.LeadsOn(kUpward, forward[rank].parent);
      const bool descends = descent < best && arcs_.LeadsOn(kDownward, backward[rank].parent);
      if (!climbs && !descends) continue;
      if (scratch.expanded == max_expansions) return {SearchStatus::kOverBudget};
      ++scratch.expanded;
      TraceExpansion(shape_->node(rank));
      if (climbs) Relax(kUpward, rank, forward);
      if (descends) Relax(kDownward, rank, backward);
    }
    if (summit == kNoNode) return {};
    return {SearchStatus::kFound, best, Trace(summit, scratch, route)};
  }

  std::unique_ptr<const Hierarchy> Reweighted(const View& after, const Delta& delta,
                                              uint64_t max_work) const override {
    if (arcs_.live() == nullptr) return nullptr;
    std::optional<CchLiveWeights> weights = arcs_.live()->Reweighted(after, delta, max_work);
    if (!weights) return nullptr;
    return std::make_unique<const Cch<AllArcs>>(shape_, AllArcs{*shape_, *std::move(weights)},
                                                after);
  }
  bool provisional() const override { return Arcs::kProvisional; }

  size_t bytes() const override { return shape_->bytes() + arcs_.bytes(); }
  std::string method() const override { return "customizable contraction hierarchy"; }

 private:
  // Opens some ends and their ancestors in `own`, and lists in order those that are not listed yet.
  void AddEnds(size_t way, std::span<const Target> ends, NodeTable& own, const NodeTable& other,
               std::vector<uint32_t>& sweep) const {
    const auto before = static_cast<ptrdiff_t>(sweep.size());
    const auto open_from = [&](uint32_t rank) {
      for (; rank != kNoNode && !own.reached(rank); rank = shape_->parent(rank)) {
        own.Open(rank, kInfinity, kNoEdge);
        arcs_.Prefetch(way, rank);
        if (!other.reached(rank)) sweep.push_back(rank);
      }
    };
    for (const Target& end : ends) {
      const uint32_t rank = shape_->rank(end.node);
      open_from(rank);
      if (rank != kNoNode) own.Lower(rank, 0, kNoEdge);
    }
    if (ends.size() > 1) std::sort(sweep.begin() + before, sweep.end());
  }

  void Relax(size_t way, uint32_t rank, NodeTable& table) const {
    const double base = table[rank].cost;
    arcs_.ForEach(way, rank, [&](uint32_t id, uint32_t high, double cost) {
      table.Lower(high, base + cost, id);
    });
  }

  // Gives the node where the path ends, and unpacks it unless `route` is null.
  NodeId Trace(uint32_t summit, Scratch& scratch, Route* route) const {
    std::vector<uint32_t>& arcs = scratch.lists[0];
    arcs.clear();
    const auto descend = [&](const NodeTable& table, size_t way) {
      uint32_t rank = summit;
      for (; table[rank].parent != kNoEdge; rank = arcs_.Low(way, table[rank].parent)) {
        arcs.push_back(Tagged(table[rank].parent, way));
      }
      return shape_->node(rank);
    };
    const NodeId start = descend(scratch.nodes, kUpward);
    std::ranges::reverse(arcs);
    const NodeId end = descend(scratch.backward_nodes, kDownward);
    if (route == nullptr) return end;
    *route = {{start, kNoEdge}};
    arcs_.Unpack(view_, scratch, *route);
    if (arcs_.MayLoop()) CutLoops(scratch.nodes, *route);
    return end;
  }

  // Where moves are free, a cheapest way through a summit may teleport there and back.
  void CutLoops(NodeTable& last_visits, Route& route) const {
    last_visits.Reset(shape_->rank_count());
    for (uint32_t index = 0; index < route.size(); ++index) {
      last_visits.Open(shape_->rank(route[index].node), 0, index);
    }
    size_t kept = 0;
    for (size_t index = 0; index < route.size(); ++index) {
      route[kept++] = route[index];
      index = last_visits[shape_->rank(route[index].node)].parent;
    }
    route.resize(kept);
  }

  std::shared_ptr<const CchShape> shape_;
  Arcs arcs_;
  const View& view_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<const Hierarchy>> BuildCch(std::shared_ptr<const CchShape> shape,
                                                          const View& view,
                                                          const BuildControl& control) {
  ASSIGN_OR_RETURN(CchWeights weights, Customize(*shape, view, control));
  // Labels can take as much again, and more while they are made.
  if (3 * (shape->bytes() + weights.bytes()) <= control.budget_bytes) {
    RETURN_IF_ERROR(AddLabels(*shape, control, weights));
  }
  return std::make_unique<const Cch<PrunedArcs>>(std::move(shape), PrunedArcs{std::move(weights)},
                                                 view);
}

}  // namespace waypost
