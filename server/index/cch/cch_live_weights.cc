#include "server/index/cch/cch_live_weights.h"

#include <set>
#include <utility>

#include "server/base/group_by.h"

namespace waypost {

// Weighs the arcs of each affected rank anew, from the lowest up.
class CchLiveWeights::Reweighter {
 public:
  Reweighter(CchLiveWeights& weights, uint64_t max_triangles)
      : shape_(*weights.shape_),
        lower_(*weights.lower_),
        arcs_(weights.arcs_),
        max_triangles_(max_triangles) {}

  template <typename AnyView>
  bool Run(const AnyView& view, const View& after, const Delta& delta) {
    bool covered = true;
    ForEachChangedNode(delta, after, [&](NodeId node) {
      covered = covered && ++triangles_ <= max_triangles_ && shape_.CoversMovesFrom(view, node);
      if (covered && shape_.rank(node) != kNoNode) affected_.insert(shape_.rank(node));
    });
    while (covered && !affected_.empty() && triangles_ <= max_triangles_) {
      const uint32_t rank = affected_.extract(affected_.begin()).value();
      first_ = shape_.first_arc(rank);
      fresh_.assign(shape_.first_arc(rank + 1) - first_, {});
      OfferMoves(view, rank);
      OfferShortcuts(rank);
      Store(rank);
    }
    return covered && affected_.empty();
  }

 private:
  void Offer(uint32_t arc, size_t way, double cost, ArcHalves halves) {
    Arc& fresh = fresh_[arc - first_];
    if (cost >= fresh.costs[way]) return;
    fresh.costs[way] = cost;
    fresh.halves[way] = halves;
  }

  template <typename AnyView>
  void OfferMoves(const AnyView& view, uint32_t rank) {
    const NodeId node = shape_.node(rank);
    if (node >= view.node_count() || !view.CanStandOn(node)) return;
    const auto offer = [&](NodeId other, size_t way, double cost, NodeId to) {
      const uint32_t high = shape_.rank(other);
      if (high > rank) Offer(shape_.FindArc(rank, high), way, cost, {kNoEdge, to});
    };
    view.ForEachMove(node, [&](NodeId next, double cost) { offer(next, kUpward, cost, next); });
    view.ForEachMoveInto(node,
                         [&](NodeId from, double cost) { offer(from, kDownward, cost, node); });
  }

  void OfferShortcuts(uint32_t rank) {
    for (uint32_t i = lower_.first[rank]; i < lower_.first[rank + 1]; ++i) {
      const uint32_t low = lower_.ranks[i];
      const uint32_t to_middle = shape_.FindArc(low, rank);
      const std::array<double, 2> near = arcs_[to_middle].costs;
      shape_.ForEachTriangleOn(low, to_middle, [&](uint32_t to_top, uint32_t across) {
        const std::array<double, 2>& far = arcs_[to_top].costs;
        Offer(across, kUpward, near[kDownward] + far[kUpward], {to_middle, to_top});
        Offer(across, kDownward, far[kDownward] + near[kUpward], {to_top, to_middle});
        ++triangles_;
      });
    }
  }

  void Store(uint32_t rank) {
    bool any_changed = false;
    changed_.clear();
    for (uint32_t i = 0; i < fresh_.size(); ++i) {
      changed_.push_back(fresh_[i].costs != arcs_[first_ + i].costs);
      any_changed = any_changed || changed_.back();
      arcs_.Set(first_ + i, fresh_[i]);
    }
    if (!any_changed) return;
    shape_.ForEachTriangle(rank, [&](uint32_t to_middle, uint32_t to_top, uint32_t across) {
      ++triangles_;
      if (!changed_[to_middle - first_] && !changed_[to_top - first_]) return;
      const Arc& arc = arcs_[across];
      const auto affects = [&](size_t way, uint32_t down, uint32_t up) {
        return arc.halves[way].down == down ||
               fresh_[down - first_].costs[kDownward] + fresh_[up - first_].costs[kUpward] <
                   arc.costs[way];
      };
      if (affects(kUpward, to_middle, to_top) || affects(kDownward, to_top, to_middle)) {
        affected_.insert(shape_.head(to_middle));
      }
    });
  }

  const CchShape& shape_;
  const Lower& lower_;
  SharedArray<Arc>& arcs_;
  uint64_t max_triangles_;
  uint64_t triangles_ = 0;
  std::set<uint32_t> affected_;
  // The arcs of the rank in hand.
  uint32_t first_ = 0;
  std::vector<Arc> fresh_;
  std::vector<bool> changed_;
};

CchLiveWeights::CchLiveWeights(const CchShape& shape, SharedArray<Arc> arcs)
    : shape_(&shape), arcs_(std::move(arcs)) {
  auto lower = std::make_shared<Lower>();
  lower->ranks.resize(shape.arc_count());
  uint32_t low = shape.rank_count();
  lower->first = GroupBy(
      shape.arc_count(), shape.rank_count(), [&](uint32_t arc) { return shape.head(arc); },
      [&](uint32_t arc, uint32_t slot) {
        while (shape.first_arc(low) > arc) --low;  // GroupBy places the last arc first.
        lower->ranks[slot] = low;
      });
  lower_ = std::move(lower);
}

std::optional<CchLiveWeights> CchLiveWeights::Reweighted(const View& after, const Delta& delta,
                                                         uint64_t max_triangles) const {
  CchLiveWeights weights = *this;
  Reweighter reweighter(weights, max_triangles);
  if (std::visit([&](const auto& view) { return reweighter.Run(view, after, delta); }, after)) {
    return weights;
  }
  return std::nullopt;
}

}  // namespace waypost
