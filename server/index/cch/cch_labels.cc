#include "server/index/cch/cch_labels.h"

#include <algorithm>
#include <numeric>
#include <span>

#include "common/status_macros.h"
#include "server/base/hot_code.h"

namespace waypost {
namespace {

// With fewer ranks labelled than one in this many, a query enters the labels at so many places that
// it gains nothing.
constexpr size_t kRanksPerLabel = 32;

// The ranks that the most others climb through come first, and so each after its ancestors.
std::vector<uint32_t> ByDescendants(const CchShape& shape) {
  std::vector<uint32_t> descendants(shape.rank_count());
  for (uint32_t rank = 0; rank < shape.rank_count(); ++rank) {
    if (shape.parent(rank) != kNoNode) descendants[shape.parent(rank)] += descendants[rank] + 1;
  }
  std::vector<uint32_t> ranks(shape.rank_count());
  std::iota(ranks.begin(), ranks.end(), 0);
  std::ranges::stable_sort(ranks, std::greater<>(),
                           [&](uint32_t rank) { return descendants[rank]; });
  return ranks;
}

class Labeller {
 public:
  Labeller(const CchShape& shape, const CchWeights& weights)
      : weights_(weights), costs_(shape.rank_count(), kInfinity), ways_to_(shape.rank_count()) {
    for (Labels& way : labels_) way.ranges.resize(shape.rank_count());
  }

  size_t size() const { return labels_[0].arcs.size() + labels_[1].arcs.size(); }

  // Its ancestors have their labels.
  void Label(uint32_t rank) {
    labelled_.push_back(rank);
    for (const size_t way : {kUpward, kDownward}) {
      Gather(way, rank);
      std::ranges::sort(hubs_);
      Labels& labels = labels_[way];
      labels.ranges[rank].first = static_cast<uint32_t>(labels.arcs.size());
      for (const uint32_t hub : hubs_) {
        if (IsNeedless(way, hub)) continue;
        labels.arcs.push_back({costs_[hub], hub, rank});
        labels.ways_to.push_back(ways_to_[hub]);
      }
      labels.ranges[rank].end = static_cast<uint32_t>(labels.arcs.size());
      for (const uint32_t hub : hubs_) costs_[hub] = kInfinity;
    }
  }

  void MoveInto(CchWeights& weights) const {
    const auto total = [&](size_t way) {
      return weights.ways[way].arcs.size() + labels_[way].arcs.size();
    };
    weights.unpacker.Extend(2 * std::max(total(kUpward), total(kDownward)));
    for (const size_t way : {kUpward, kDownward}) {
      CchArcs& arcs = weights.ways[way];
      const Labels& labels = labels_[way];
      const uint32_t first = arcs.first_label = static_cast<uint32_t>(arcs.arcs.size());
      arcs.arcs.insert(arcs.arcs.end(), labels.arcs.begin(), labels.arcs.end());
      MakeHot(arcs.arcs);
      for (const uint32_t rank : labelled_) {
        arcs.ranges[rank] = {first + labels.ranges[rank].first, first + labels.ranges[rank].end};
      }
      for (uint32_t id = first; const auto [arc, rest] : labels.ways_to) {
        const uint32_t low = Tagged(arc, way);
        const uint32_t high = Tagged(first + rest, way);
        if (rest == kNoEdge) {
          weights.unpacker.SetSame(Tagged(id++, way), low);
        } else {
          weights.unpacker.SetPair(Tagged(id++, way), way == kUpward ? low : high,
                                   way == kUpward ? high : low);
        }
      }
    }
  }

 private:
  // One of the rank's own arcs, and then kNoEdge or an arc of the label at its other end.
  struct WayTo {
    uint32_t arc;
    uint32_t rest;
  };
  struct Labels {
    std::vector<CchArcs::Range> ranges;
    std::vector<CchArcs::Arc> arcs;
    std::vector<WayTo> ways_to;
  };

  void Gather(size_t way, uint32_t rank) {
    hubs_.clear();
    const auto offer = [&](uint32_t hub, double cost, WayTo way_to) {
      if (cost >= costs_[hub]) return;
      if (costs_[hub] == kInfinity) hubs_.push_back(hub);
      costs_[hub] = cost;
      ways_to_[hub] = way_to;
    };
    const CchArcs& own = weights_.ways[way];
    const Labels& labels = labels_[way];
    for (uint32_t id = own.ranges[rank].first; id < own.ranges[rank].end; ++id) {
      const CchArcs::Arc& arc = own.arcs[id];
      offer(arc.high, arc.cost, {id, kNoEdge});
      for (uint32_t rest = labels.ranges[arc.high].first; rest < labels.ranges[arc.high].end;
           ++rest) {
        offer(labels.arcs[rest].high, arc.cost + labels.arcs[rest].cost, {id, rest});
      }
    }
  }

  // A hub is needless if a way through a higher one displaces the way to it.
  bool IsNeedless(size_t way, uint32_t hub) const {
    const Labels& back = labels_[1 - way];
    const auto [first, end] = back.ranges[hub];
    return std::any_of(
        back.arcs.begin() + first, back.arcs.begin() + end, [&](const CchArcs::Arc& arc) {
          const double cost = costs_[arc.high] + arc.cost;
          return weights_.breaks_ties ? cost <= costs_[hub] : Cheaper(cost, costs_[hub]);
        });
  }

  const CchWeights& weights_;
  std::array<Labels, 2> labels_;
  std::vector<uint32_t> labelled_;
  // For the label at hand; the first two by hub.
  std::vector<double> costs_;
  std::vector<WayTo> ways_to_;
  std::vector<uint32_t> hubs_;
};

}  // namespace

absl::Status AddLabels(const CchShape& shape, const BuildControl& control, CchWeights& weights) {
  const size_t room = weights.ways[kUpward].arcs.size() + weights.ways[kDownward].arcs.size();
  const size_t fewest = shape.rank_count() / kRanksPerLabel;
  Labeller labeller(shape, weights);
  size_t count = 0;
  for (const uint32_t rank : ByDescendants(shape)) {
    RETURN_IF_ERROR(control.StillWanted());
    // Labels grow on the way down, so the mean so far tells early that they will not get far.
    if (labeller.size() * fewest > room * count) return absl::OkStatus();
    if (labeller.size() >= room) break;
    labeller.Label(rank);
    ++count;
  }
  labeller.MoveInto(weights);
  return absl::OkStatus();
}

}  // namespace waypost
