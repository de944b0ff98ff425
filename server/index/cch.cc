#include "server/index/cch.h"

#include <algorithm>
#include <utility>

#include "server/index/cch_weights.h"
#include "server/nav/status_macros.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

// The two forms of weights, as a query reads them.
struct PrunedArcs {
  static constexpr bool kProvisional = false;

  const CchLiveWeights* live() const { return weights.live ? &*weights.live : nullptr; }
  template <typename Visit>
  void ForEach(size_t way, uint32_t rank, Visit visit) const {
    const CchArcs& kept = weights.ways[way];
    const uint32_t end = kept.first[rank + 1];
    for (uint32_t id = kept.first[rank]; id < end; ++id) {
      visit(id, kept.arcs[id].high, kept.arcs[id].cost);
    }
  }
  uint32_t Low(size_t way, uint32_t id) const { return weights.ways[way].arcs[id].low; }
  const ArcHalves& Halves(size_t way, uint32_t id) const { return weights.ways[way].halves[id]; }
  size_t bytes() const {
    size_t total = weights.live ? weights.live->bytes() : 0;
    for (const CchArcs& way : weights.ways) total += HeapBytes(way.first, way.arcs, way.halves);
    return total;
  }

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
  uint32_t Low(size_t /*way*/, uint32_t id) const { return shape.tail(id); }
  const ArcHalves& Halves(size_t way, uint32_t id) const { return weights[id].halves[way]; }
  size_t bytes() const { return weights.bytes(); }

  const CchShape& shape;
  CchLiveWeights weights;
};

// In the node tables of a query, a record's parent is the arc that reached it.
template <typename Arcs>
class Cch final : public Hierarchy {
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
    absl::InlinedVector<Seed, 4> ends;
    for (const Target& target : targets) ends.push_back({target.node});
    return FindBetween(std::array{Seed{start}}, ends, max_expansions, scratch, route);
  }

  Finding FindBetween(std::span<const Seed> from, std::span<const Seed> to, uint64_t max_expansions,
                      Scratch& scratch, Route* route) const override {
    scratch.expanded = 0;
    NodeTable& forward = scratch.nodes;
    NodeTable& backward = scratch.backward_nodes;
    std::vector<uint32_t>& sweep = scratch.lists[0];
    forward.Reset(shape_->rank_count());
    backward.Reset(shape_->rank_count());
    sweep.clear();
    for (const Seed& seed : from) AddEnd(seed, forward, backward, sweep);
    if (from.size() > 1) std::ranges::sort(sweep);
    const auto from_start = static_cast<ptrdiff_t>(sweep.size());
    for (const Seed& seed : to) AddEnd(seed, backward, forward, sweep);
    if (to.size() > 1) std::sort(sweep.begin() + from_start, sweep.end());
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
      if (std::min(climb, descent) >= best) continue;
      if (scratch.expanded == max_expansions) return {SearchStatus::kOverBudget};
      ++scratch.expanded;
      TraceExpansion(shape_->node(rank));
      if (climb < best) Relax(kUpward, rank, forward);
      if (descent < best) Relax(kDownward, rank, backward);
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
  // Opens an end and its ancestors in `own`, and lists those that are not listed yet.
  void AddEnd(const Seed& end, NodeTable& own, const NodeTable& other,
              std::vector<uint32_t>& sweep) const {
    const uint32_t first = shape_->rank(end.node);
    if (first == kNoNode) return;
    for (uint32_t rank = first; rank != kNoNode && !own.reached(rank);
         rank = shape_->parent(rank)) {
      own.Open(rank, kInfinity, kNoEdge);
      if (!other.reached(rank)) sweep.push_back(rank);
    }
    own.Open(first, std::min(own[first].cost, end.cost), kNoEdge);
  }

  void Relax(size_t way, uint32_t rank, NodeTable& table) const {
    const double base = table[rank].cost;
    arcs_.ForEach(way, rank, [&](uint32_t id, uint32_t high, double cost) {
      if (base + cost < table[high].cost) table.Open(high, base + cost, id);
    });
  }

  // Gives the node where the path ends, and unpacks it unless `route` is null.
  NodeId Trace(uint32_t summit, Scratch& scratch, Route* route) const {
    // The arcs left to unpack, the first on top, each as its index times two plus its direction.
    std::vector<uint32_t>& stack = scratch.lists[0];
    stack.clear();
    const auto descend = [&](const NodeTable& table, size_t way) {
      uint32_t rank = summit;
      for (; table[rank].parent != kNoEdge; rank = arcs_.Low(way, table[rank].parent)) {
        stack.push_back(Tagged(table[rank].parent, way));
      }
      return shape_->node(rank);
    };
    const NodeId end = descend(scratch.backward_nodes, kDownward);
    if (route == nullptr) return end;
    std::ranges::reverse(stack);
    const NodeId start = descend(scratch.nodes, kUpward);

    std::vector<NodeId>& nodes = scratch.lists[1];
    nodes.clear();
    while (!stack.empty()) {
      ArcHalves halves = arcs_.Halves(stack.back() % 2, stack.back() / 2);
      stack.pop_back();
      for (; halves.down != kNoEdge; halves = arcs_.Halves(kDownward, halves.down)) {
        __builtin_prefetch(&arcs_.Halves(kUpward, halves.up));
        stack.push_back(Tagged(halves.up, kUpward));
      }
      nodes.push_back(halves.up);
    }
    *route = {{start, kNoEdge}};
    route->reserve(nodes.size() + 1);
    std::visit(
        [&](const auto& view) {
          for (const NodeId node : nodes) view.AppendMove(node, *route);
        },
        view_);
    return end;
  }

  static uint32_t Tagged(uint32_t arc, size_t way) { return 2 * arc + static_cast<uint32_t>(way); }

  std::shared_ptr<const CchShape> shape_;
  Arcs arcs_;
  const View& view_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<const Hierarchy>> BuildCch(std::shared_ptr<const CchShape> shape,
                                                          const View& view,
                                                          const BuildControl& control) {
  ASSIGN_OR_RETURN(CchWeights weights, Customize(*shape, view, control));
  return std::make_unique<const Cch<PrunedArcs>>(std::move(shape), PrunedArcs{std::move(weights)},
                                                 view);
}

}  // namespace waypost
