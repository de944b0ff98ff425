#include "server/index/regions/region_search.h"

#include <algorithm>

#include "absl/container/inlined_vector.h"
#include "server/base/hot_code.h"
#include "server/index/regions/leaf_search.h"
#include "server/index/regions/unpacker.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

using Layout = RegionTree::Layout;

// The costs between one end of a path and the fronts of the regions round it, from its leaf up.
class Climb {
 public:
  struct Level {
    RegionId region = kNoRegion;
    size_t first = 0;
    // Of its gates.
    float least = kNoWay;
    uint32_t separator_count = 0;
  };

  Climb(const RegionIndex& index, bool forward, std::vector<float>& costs)
      : index_(index), forward_(forward), costs_(costs) {}

  void Begin(RegionId leaf, std::span<const GateReach> reaches) {
    levels_.assign(1, {leaf, 0, kNoWay});
    MakeRoom(reaches.size());
    for (size_t gate = 0; gate < reaches.size(); ++gate) {
      const double cost = reaches[gate].cost / index_.unit();
      costs_[gate] =
          cost == kInfinity ? kNoWay : static_cast<float>(std::min<double>(cost, kMostCoded));
      levels_[0].least = std::min(levels_[0].least, costs_[gate]);
    }
    used_ = reaches.size();
  }

  const Level& level(size_t level) const { return levels_[level]; }
  const float* front(size_t level) const { return &costs_[levels_[level].first]; }
  const float* gates(size_t level) const { return front(level) + levels_[level].separator_count; }

  // It leaves out what costs `bound` or more.
  void Reach(size_t level, float bound, uint64_t& rows) {
    while (levels_.size() <= level) Rise(bound, rows);
  }

 private:
  void MakeRoom(size_t count) {
    if (costs_.size() < count + kCodeBlock) costs_.resize(2 * (count + kCodeBlock));
  }

  void Rise(float bound, uint64_t& rows) {
    const RegionTree& tree = index_.tree();
    const RegionId half = levels_.back().region;
    Level next{tree[half].parent, used_, kNoWay};
    const Layout region = index_.layout(next.region);
    const size_t count = region.front();
    next.separator_count = region.separator_count;
    MakeRoom(used_ += count);
    const float* below = gates(levels_.size() - 1);
    float* costs = &costs_[next.first];
    std::fill_n(costs, InWholeBlocks(count), kNoWay);
    const RegionTable& table = index_.table(next.region);
    RunHot([&] {
      for (size_t point = 0; point < region.separator_count; ++point) {
        // A point that another has reached more cheaply has nothing to add.
        if (below[point] >= std::min(bound, costs[point])) continue;
        LowerByRow(below[point], forward_ ? table.Leaving(point) : table.Entering(point), count,
                   costs);
        ++rows;
      }
    });
    costs += region.separator_count;
    const uint16_t own = tree[next.region].halves[1] == half ? 1 : 0;
    for (const RegionTree::Origin origin : region.origins()) {
      const float direct =
          below[origin.half == own ? origin.gate : 0] + (origin.half == own ? 0 : kNoWay);
      *costs = std::min(*costs, direct);
      next.least = std::min(next.least, *costs++);
    }
    levels_.push_back(next);
  }

  const RegionIndex& index_;
  bool forward_;
  std::vector<float>& costs_;
  size_t used_ = 0;
  absl::InlinedVector<Level, 32> levels_;
};

class RegionSearch {
 public:
  RegionSearch(const RegionIndex& index, const MeshView& view, const MeshPlace& start,
               const Arrivals& arrivals, Scratch& scratch)
      : index_(index),
        tree_(index.tree()),
        view_(view),
        start_(start),
        arrivals_(arrivals),
        ends_{End{scratch.mesh.leaf_frontiers[0], {index, true, scratch.mesh.gate_costs[0]}},
              End{scratch.mesh.leaf_frontiers[1], {index, false, scratch.mesh.gate_costs[1]}}} {}

  RegionFinding Run() && {
    SearchFromStart();
    absl::InlinedVector<std::pair<RegionId, const Arrival*>, 1> by_leaf;
    for (const Arrival& arrival : arrivals_.all()) {
      const PolygonId polygon = arrival.point.polygon;
      if (view_.mesh().island(polygon) != view_.mesh().island(start_.polygon)) continue;
      by_leaf.emplace_back(LeafOf(polygon), &arrival);
    }
    std::ranges::sort(by_leaf);
    for (size_t i = 0; i < by_leaf.size() && finding_.status != SearchStatus::kOverBudget;) {
      const RegionId leaf = by_leaf[i].first;
      sources_.clear();
      for (; i < by_leaf.size() && by_leaf[i].first == leaf; ++i)
        sources_.push_back(by_leaf[i].second);
      SearchFromGoals(leaf);
    }
    return std::move(finding_);
  }

 private:
  struct End {
    TautFrontier& frontier;
    Climb climb;
    absl::InlinedVector<GateReach, 48> reaches = {};
  };
  // The levels of the region whose separator the two climbs meet on, and the point.
  struct Meeting {
    size_t start_level = 0;
    size_t goal_level = 0;
    size_t point = 0;
  };

  RegionId LeafOf(PolygonId polygon) const { return tree_.LeafOf(view_.mesh().origin(polygon)); }
  double CostLeft(const Arrival& arrival) const {
    return view_.cost_floor().cost_per_length * arrival.length_left;
  }

  template <typename Visit>
  void SearchLeaf(End& end, RegionId leaf, Visit visit) {
    const Layout layout = index_.layout(leaf);
    end.reaches.assign(layout.gate_count, {});
    end.frontier.SkipDeadEnds();
    LeafGuide guide(view_, tree_, leaf, layout.gates(), &end == ends_.data(), end.frontier,
                    end.reaches);
    for (uint32_t label = 0; (label = end.frontier.Pop()) != kNoNode; ++finding_.expanded) {
      TraceExpansion(end.frontier.label(label).step.node);
      visit(label);
      end.frontier.Expand(label, guide);
    }
    end.climb.Begin(leaf, end.reaches);
  }

  void SearchFromStart() {
    TautFrontier& frontier = ends_[0].frontier;
    frontier.Begin(view_, TautFrontier::Direction::kForward);
    frontier.AddSource(start_, 0);
    for (const Arrival& arrival : arrivals_.all()) {
      if (LeafOf(arrival.point.polygon) == LeafOf(start_.polygon))
        frontier.KeepOpen(arrival.point.polygon);
    }
    SearchLeaf(ends_[0], LeafOf(start_.polygon), [&](uint32_t index) {
      const TautFrontier::Label& label = frontier.label(index);
      for (const Arrival& arrival : arrivals_.On(label.step.node)) {
        const double cost = frontier.ReachOf(label, arrival.point.spot.at).cost + CostLeft(arrival);
        const auto in_units =
            static_cast<float>(std::min<double>(cost / index_.unit(), kMostCoded));
        if (in_units >= best_) continue;
        best_ = in_units;
        frontier.AppendSteps(index, BeginRoute());
        finding_.found.arrival = arrival;
      }
    });
  }

  Route& BeginRoute() {
    finding_.status = SearchStatus::kFound;
    finding_.found.route.reserve(128);
    finding_.found.route.assign(1, {start_.polygon, kNoEdge});
    return finding_.found.route;
  }

  void SearchFromGoals(RegionId leaf) {
    auto& [start, goal] = ends_;
    if (start.climb.level(0).least >= best_) return;
    goal.frontier.Begin(view_, TautFrontier::Direction::kBackward);
    for (const Arrival* arrival : sources_) {
      goal.frontier.AddSource({arrival->point.polygon, arrival->point.spot.at}, CostLeft(*arrival));
    }
    SearchLeaf(goal, leaf, [](uint32_t /*label*/) {});

    // Up to the smallest region that has both ends and a separator.
    Meeting at;
    RegionId ours = start.climb.level(0).region;
    for (RegionId theirs = leaf; ours != theirs || at.start_level == 0;) {
      const bool climbs = tree_[ours].depth >= tree_[theirs].depth;
      (climbs ? ours : theirs) = tree_[climbs ? ours : theirs].parent;
      ++(climbs ? at.start_level : at.goal_level);
    }
    std::optional<Meeting> best;
    for (; ours != kNoRegion; ours = tree_[ours].parent, ++at.start_level, ++at.goal_level) {
      start.climb.Reach(at.start_level - 1, best_, finding_.expanded);
      goal.climb.Reach(at.goal_level - 1, best_, finding_.expanded);
      if (start.climb.level(at.start_level - 1).least + goal.climb.level(at.goal_level - 1).least >=
          best_)
        break;
      start.climb.Reach(at.start_level, best_, finding_.expanded);
      const float* there = start.climb.front(at.start_level);
      const float* onward = goal.climb.gates(at.goal_level - 1);
      const auto [point, cost] = Cheapest(start.climb.level(at.start_level).separator_count,
                                          [&](size_t each) { return there[each] + onward[each]; });
      if (cost >= best_) continue;
      best_ = cost;
      best = {at.start_level, at.goal_level, point};
    }
    if (best) Unpack(*best);
  }

  // The point of the separator by which a climb came to a point of a level's front; or nothing, if
  // that is a gate which it came to within its own half.
  std::optional<size_t> CameBy(const Climb& climb, bool forward, size_t level, size_t point) const {
    const RegionId id = climb.level(level).region;
    const Layout region = index_.layout(id);
    const RegionTable& table = index_.table(id);
    const float* below = climb.gates(level - 1);
    if (point >= region.separator_count) {
      const RegionTree::Origin origin = region.origins()[point - region.separator_count];
      if (tree_[id].halves[origin.half] == climb.level(level - 1).region &&
          below[origin.gate] <= climb.front(level)[point]) {
        return std::nullopt;
      }
    }
    return Cheapest(region.separator_count,
                    [&](size_t each) {
                      return below[each] +
                             Decode((forward ? table.Leaving(each) : table.Entering(each))[point]);
                    })
        .first;
  }

  void UnpackFromStart(size_t level, size_t gate, RegionUnpacker& unpacker) {
    const End& start = ends_[0];
    const RegionId id = start.climb.level(level).region;
    const Layout region = index_.layout(id);
    if (level == 0) {
      Route& route = finding_.found.route;
      start.frontier.AppendSteps(start.reaches[gate].label, route);
      const RegionTree::Gate& exit = region.gates()[gate];
      if (exit.edge >= kLinkEdge)
        route.push_back({RegionTree::PolygonOf(view_.mesh(), exit), exit.edge});
    } else if (const auto point = CameBy(start.climb, true, level, region.separator_count + gate)) {
      UnpackFromStart(level - 1, *point, unpacker);
      unpacker.Leave(id, *point, gate);
    } else {
      UnpackFromStart(level - 1, region.origins()[gate].gate, unpacker);
    }
  }

  void Unpack(const Meeting& at) {
    const auto& [start, goal] = ends_;
    Route& route = BeginRoute();
    RegionUnpacker unpacker(index_, view_.mesh());
    const size_t first = CameBy(start.climb, true, at.start_level, at.point).value_or(0);
    UnpackFromStart(at.start_level - 1, first, unpacker);
    unpacker.Follow(start.climb.level(at.start_level).region, first, at.point);
    size_t gate = at.point;
    for (size_t level = at.goal_level - 1; level > 0; --level) {
      const RegionId id = goal.climb.level(level).region;
      const auto point =
          CameBy(goal.climb, false, level, goal.climb.level(level).separator_count + gate);
      if (point) unpacker.Enter(id, gate, *point);
      gate = point ? *point : index_.layout(id).origins()[gate].gate;
    }
    if (!unpacker.AppendTo(route)) finding_.status = SearchStatus::kOverBudget;
    EnterByGate(view_.mesh(), index_.layout(goal.climb.level(0).region).gates()[gate], route);
    finding_.found.arrival = *sources_[goal.frontier.AppendSteps(goal.reaches[gate].label, route)];
  }

  const RegionIndex& index_;
  const RegionTree& tree_;
  const MeshView& view_;
  const MeshPlace& start_;
  const Arrivals& arrivals_;
  std::array<End, 2> ends_;
  // The arrivals in the leaf at hand.
  absl::InlinedVector<const Arrival*, 1> sources_;
  float best_ = kNoWay;
  RegionFinding finding_;
};

}  // namespace

RegionFinding SearchRegions(const RegionIndex& index, const MeshView& view, const MeshPlace& start,
                            const Arrivals& arrivals, Scratch& scratch) {
  return RegionSearch(index, view, start, arrivals, scratch).Run();
}

}  // namespace waypost
