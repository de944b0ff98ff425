#include "server/index/cch.h"

#include <algorithm>
#include <utility>

#include "server/index/cch_weights.h"
#include "server/nav/status_macros.h"

namespace waypost {
namespace {

// In the node tables of a query, a record's parent is the arc that reached it.
class Cch final : public Hierarchy {
 public:
  Cch(std::shared_ptr<const CchShape> shape, CchWeights weights, const View& view)
      : shape_(std::move(shape)), weights_(std::move(weights)), view_(view) {}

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
    AddEnd(start, forward, backward, sweep);
    const auto from_start = static_cast<ptrdiff_t>(sweep.size());
    for (const Target& target : targets) AddEnd(target.node, backward, forward, sweep);
    if (targets.size() > 1) std::sort(sweep.begin() + from_start, sweep.end());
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
      if (climb < best) Relax(weights_[kUpward], rank, forward);
      if (descent < best) Relax(weights_[kDownward], rank, backward);
    }
    if (summit == kNoNode) return {};
    return {SearchStatus::kFound, best, Trace(start, summit, scratch, route)};
  }

  size_t bytes() const override {
    size_t total = shape_->bytes();
    for (const CchArcs& way : weights_) total += HeapBytes(way.first, way.arcs, way.halves);
    return total;
  }
  std::string method() const override { return "customizable contraction hierarchy"; }

 private:
  // Opens an end and its ancestors in `own`, and lists those that are not listed yet.
  void AddEnd(NodeId end, NodeTable& own, const NodeTable& other,
              std::vector<uint32_t>& sweep) const {
    const uint32_t first = shape_->rank(end);
    if (first == kNoNode) return;
    for (uint32_t rank = first; rank != kNoNode && !own.reached(rank);
         rank = shape_->parent(rank)) {
      own.Open(rank, kInfinity, kNoEdge);
      if (!other.reached(rank)) sweep.push_back(rank);
    }
    own.Open(first, 0, kNoEdge);
  }

  static void Relax(const CchArcs& way, uint32_t rank, NodeTable& table) {
    const double base = table[rank].cost;
    const uint32_t end = way.first[rank + 1];
    for (uint32_t id = way.first[rank]; id < end; ++id) {
      const CchArcs::Arc& arc = way.arcs[id];
      if (base + arc.cost < table[arc.high].cost) table.Open(arc.high, base + arc.cost, id);
    }
  }

  // Gives the node where the path ends, and unpacks it unless `route` is null.
  NodeId Trace(NodeId start, uint32_t summit, Scratch& scratch, Route* route) const {
    // The arcs left to unpack, the first on top, each as its index times two plus its direction.
    std::vector<uint32_t>& stack = scratch.lists[0];
    stack.clear();
    const auto descend = [&](const NodeTable& table, size_t way) {
      uint32_t rank = summit;
      for (; table[rank].parent != kNoEdge; rank = weights_[way].arcs[table[rank].parent].low) {
        stack.push_back(Tagged(table[rank].parent, way));
      }
      return shape_->node(rank);
    };
    const NodeId end = descend(scratch.backward_nodes, kDownward);
    if (route == nullptr) return end;
    std::ranges::reverse(stack);
    descend(scratch.nodes, kUpward);

    std::vector<NodeId>& nodes = scratch.lists[1];
    nodes.clear();
    while (!stack.empty()) {
      CchArcs::Halves halves = weights_[stack.back() % 2].halves[stack.back() / 2];
      stack.pop_back();
      for (; halves.down != kNoEdge; halves = weights_[kDownward].halves[halves.down]) {
        __builtin_prefetch(&weights_[kUpward].halves[halves.up]);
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
  CchWeights weights_;
  const View& view_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<const Hierarchy>> BuildCch(std::shared_ptr<const CchShape> shape,
                                                          const View& view,
                                                          const BuildControl& control) {
  ASSIGN_OR_RETURN(CchWeights weights, Customize(*shape, view, control));
  return std::make_unique<const Cch>(std::move(shape), std::move(weights), view);
}

}  // namespace waypost
