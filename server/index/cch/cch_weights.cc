#include "server/index/cch/cch_weights.h"

#include <algorithm>
#include <utility>

#include "common/status_macros.h"

namespace waypost {
namespace {

// Sums of the same moves in another order differ by up to this share.
constexpr double kRounding = 1e-15;

class Customizer {
 public:
  explicit Customizer(const CchShape& shape)
      : shape_(shape),
        costs_(shape.arc_count(), {kInfinity, kInfinity}),
        middles_(shape.arc_count(), {kNoNode, kNoNode}),
        uses_(shape.arc_count(), {Use::kSearch, Use::kSearch}) {}

  template <typename AnyView>
  void AddMoves(const AnyView& view) {
    double least = kInfinity;
    double total = 0;
    for (uint32_t from = 0; from < shape_.rank_count(); ++from) {
      if (shape_.node(from) >= view.node_count() || !view.CanStandOn(shape_.node(from))) continue;
      view.ForEachMove(shape_.node(from), [&](NodeId next, double move_cost) {
        const uint32_t to = shape_.rank(next);
        if (to == from) return;
        double& cost = from < to ? costs_[shape_.FindArc(from, to)][kUpward]
                                 : costs_[shape_.FindArc(to, from)][kDownward];
        cost = std::min(cost, move_cost);
        least = std::min(least, move_cost);
        total += move_cost;
      });
    }
    // No path costs more than the total, so rounding cannot hide a loop of such moves.
    breaks_ties_ = least > 10 * kRounding * total;
  }

  // From the lowest rank up, this gives each arc the cost of its cheapest path through lower ranks.
  void AddShortcutsThrough(uint32_t low) {
    shape_.ForEachTriangle(low, [&](uint32_t to_middle, uint32_t to_top, uint32_t across) {
      const auto offer = [&](size_t way, double cost) {
        // Of equal paths, the one through the highest rank is the likeliest to keep its halves.
        if (cost >= costs_[across][way] && !IsTie(cost, costs_[across][way])) return;
        costs_[across][way] = std::min(cost, costs_[across][way]);
        middles_[across][way] = low;
      };
      offer(kUpward, costs_[to_middle][kDownward] + costs_[to_top][kUpward]);
      offer(kDownward, costs_[to_top][kDownward] + costs_[to_middle][kUpward]);
    });
  }

  // Call once every shortcut is added, and before any arc is dropped.
  CchLiveWeights Live() const {
    SharedArray<CchLiveWeights::Arc> arcs(shape_.arc_count(), {});
    for (uint32_t low = 0; low < shape_.rank_count(); ++low) {
      ForEachKeptArc(low, [&](uint32_t arc, size_t way, uint32_t from, uint32_t to) {
        const uint32_t middle = middles_[arc][way];
        CchLiveWeights::Arc live = arcs[arc];
        live.costs[way] = costs_[arc][way];
        live.halves[way] =
            middle == kNoNode ? ArcHalves{kNoEdge, shape_.node(to)}
                              : ArcHalves{shape_.FindArc(middle, from), shape_.FindArc(middle, to)};
        arcs.Set(arc, live);
      });
    }
    return {shape_, std::move(arcs)};
  }

  // From the highest rank down, this drops each arc that a path through higher ranks beats or
  // equals.
  void DropBeatenArcs(uint32_t low) {
    shape_.ForEachTriangle(low, [&](uint32_t to_middle, uint32_t to_top, uint32_t across) {
      for (const size_t way : {kUpward, kDownward}) {
        Challenge(to_top, way, costs_[to_middle][way] + costs_[across][way]);
        Challenge(to_middle, way, costs_[to_top][way] + costs_[across][1 - way]);
      }
    });
  }

  // Rounding can keep a dear shortcut but drop a cheap half of it, which unpacking still needs.
  void KeepHalves(uint32_t low) {
    ForEachKeptArc(low, [&](uint32_t arc, size_t way, uint32_t from, uint32_t to) {
      const uint32_t middle = middles_[arc][way];
      if (middle == kNoNode) return;
      for (Use* use : {&uses_[shape_.FindArc(middle, from)][kDownward],
                       &uses_[shape_.FindArc(middle, to)][kUpward]}) {
        if (*use == Use::kNone) *use = Use::kUnpacking;
      }
    });
  }

  void Emit(uint32_t low, const View& view, CchWeights& result) const {
    std::array<CchArcs, 2>& weights = result.ways;
    const auto edge_between = [&view](NodeId from, NodeId to) {
      return std::visit(
          [&](const auto& kind) {
            if constexpr (requires { kind.CheapestEdge(from, to); })
              return kind.CheapestEdge(from, to);
            return kNoEdge;
          },
          view);
    };
    const auto find = [&](size_t way, uint32_t middle, uint32_t high) {
      const auto arcs = weights[way].arcs.begin();
      const auto [first, end] = weights[way].ranges[middle];
      const auto found =
          std::ranges::lower_bound(arcs + first, arcs + end, high, {}, &CchArcs::Arc::high);
      return Tagged(static_cast<uint32_t>(found - arcs), way);
    };
    ForEachKeptArc(low, [&](uint32_t arc, size_t way, uint32_t from, uint32_t to) {
      const double cost = uses_[arc][way] == Use::kSearch ? costs_[arc][way] : kInfinity;
      const uint32_t middle = middles_[arc][way];
      const uint32_t id = Tagged(static_cast<uint32_t>(weights[way].arcs.size()), way);
      if (middle != kNoNode) {
        result.unpacker.SetShortcut(id, find(kDownward, middle, from), find(kUpward, middle, to));
      } else {
        const NodeId node = shape_.node(to);
        result.unpacker.SetMove(id, {node, edge_between(shape_.node(from), node)});
      }
      weights[way].arcs.push_back({cost, shape_.head(arc), low});
    });
    for (CchArcs& kept : weights) {
      kept.ranges.push_back(
          {low == 0 ? 0 : kept.ranges.back().end, static_cast<uint32_t>(kept.arcs.size())});
    }
  }

  size_t CountKept(size_t way) const {
    size_t count = 0;
    for (uint32_t arc = 0; arc < shape_.arc_count(); ++arc) count += Kept(arc, way) ? 1U : 0U;
    return count;
  }
  size_t CountKeptMoves() const {
    size_t count = 0;
    for (uint32_t low = 0; low < shape_.rank_count(); ++low) {
      ForEachKeptArc(low, [&](uint32_t arc, size_t way, uint32_t /*from*/, uint32_t /*to*/) {
        count += middles_[arc][way] == kNoNode ? 1U : 0U;
      });
    }
    return count;
  }
  bool breaks_ties() const { return breaks_ties_; }
  size_t bytes() const { return HeapBytes(costs_, middles_, uses_); }

 private:
  enum class Use : uint8_t { kSearch, kUnpacking, kNone };

  bool IsTie(double cost, double own) const {
    return breaks_ties_ && cost <= own * (1 + kRounding) && cost != kInfinity;
  }

  void Challenge(uint32_t arc, size_t way, double cost) {
    double& own = costs_[arc][way];
    if (!Cheaper(cost, own) && !IsTie(cost, own)) return;
    own = std::min(own, cost);
    uses_[arc][way] = Use::kNone;
  }

  bool Kept(uint32_t arc, size_t way) const {
    return uses_[arc][way] != Use::kNone && costs_[arc][way] != kInfinity;
  }

  template <typename Visit>
  void ForEachKeptArc(uint32_t low, Visit visit) const {
    for (uint32_t arc = shape_.first_arc(low); arc < shape_.first_arc(low + 1); ++arc) {
      if (Kept(arc, kUpward)) visit(arc, kUpward, low, shape_.head(arc));
      if (Kept(arc, kDownward)) visit(arc, kDownward, shape_.head(arc), low);
    }
  }

  const CchShape& shape_;
  bool breaks_ties_ = false;
  // By arc, then by direction.
  std::vector<std::array<double, 2>> costs_;
  std::vector<std::array<uint32_t, 2>> middles_;
  std::vector<std::array<Use, 2>> uses_;
};

}  // namespace

absl::StatusOr<CchWeights> Customize(const CchShape& shape, const View& view,
                                     const BuildControl& control) {
  Customizer customizer(shape);
  std::visit([&](const auto& kind) { customizer.AddMoves(kind); }, view);
  for (uint32_t rank = 0; rank < shape.rank_count(); ++rank) {
    RETURN_IF_ERROR(control.StillWanted());
    customizer.AddShortcutsThrough(rank);
  }
  CchWeights result;
  result.breaks_ties = customizer.breaks_ties();
  // The arcs that queries use are yet to come, so this leaves them half the budget.
  if (2 * (shape.bytes() + customizer.bytes() + shape.arc_count() * CchLiveWeights::kBytesPerArc) <=
      control.budget_bytes) {
    result.live = customizer.Live();
  }
  for (uint32_t rank = shape.rank_count(); rank-- > 0;) {
    RETURN_IF_ERROR(control.StillWanted());
    customizer.DropBeatenArcs(rank);
  }
  for (uint32_t rank = shape.rank_count(); rank-- > 0;) customizer.KeepHalves(rank);

  const std::array kept{customizer.CountKept(kUpward), customizer.CountKept(kDownward)};
  const size_t tagged = 2 * std::max(kept[0], kept[1]);
  if (tagged > Unpacker<Step>::kMostArcs)
    return absl::ResourceExhaustedError("a hierarchy would have too many arcs");
  const size_t bytes = shape.bytes() + customizer.bytes() + result.bytes() +
                       tagged * (sizeof(CchArcs::Arc) + Unpacker<Step>::kBytesPerArc) +
                       customizer.CountKeptMoves() * sizeof(Step);
  RETURN_IF_ERROR(control.Fits("a hierarchy", bytes));
  result.unpacker = Unpacker<Step>(tagged);
  for (const size_t way : {kUpward, kDownward}) {
    result.ways[way].ranges.reserve(shape.rank_count());
    ReserveHot(result.ways[way].arcs, kept[way]);
  }
  for (uint32_t rank = 0; rank < shape.rank_count(); ++rank) customizer.Emit(rank, view, result);
  result.unpacker.Finish(control.budget_bytes - bytes);
  return result;
}

}  // namespace waypost
