#include "server/search/incremental/incremental_search.h"

#include <algorithm>
#include <functional>
#include <limits>

#include "server/graph/least_cost.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

constexpr uint64_t kStepsPerClockRead = 128;
// Estimates weigh a shade more than costs, so that ties go to the node nearest the target.
constexpr double kEstimateWeight = 1 + 10 * kCostTolerance;
// More than all the rounding along a path, as a fraction of a key.
constexpr double kMargin = 1e-7;
constexpr double kTiny = std::numeric_limits<double>::min();
// An offset many times the cost of the path would round the keys' differences away.
constexpr double kMostOffsetPerCost = 16;

bool SameEstimates(const CostFloor& a, const CostFloor& b) {
  const auto same = [](const Box& x, const Box& y) { return x.min == y.min && x.max == y.max; };
  return a.metric == b.metric && a.cost_per_length == b.cost_per_length &&
         a.cheapest_shortcut == b.cheapest_shortcut &&
         same(a.shortcut_entries, b.shortcut_entries) && same(a.shortcut_exits, b.shortcut_exits);
}

// The route that takes the move to `next(node)` from each node, until it comes to `end`.
template <typename AnyView, typename Next>
Route FollowMoves(const AnyView& view, NodeId start, NodeId end, Next next) {
  Route route{{start, kNoEdge}};
  while (route.back().node != end) view.AppendMove(next(route.back().node), route);
  return route;
}

}  // namespace

// The search's work on one view, in one direction.
template <typename AnyView, IncrementalSearch::Root kRoot>
class IncrementalSearch::Pass {
 public:
  Pass(IncrementalSearch& search, const AnyView& view)
      : search_(search), nodes_(search.nodes_), queue_(search.queue_), view_(view) {}

  void Notice(std::span<const NodeId> changed) {
    for (const NodeId node : changed) Reconsider(node);
    if (queue_.size() > 2 * nodes_.capacity()) Rekey();
  }

  void Aim(NodeId target) {
    const CostFloor& floor = view_.cost_floor();
    const Point point = view_.coordinates(target);
    search_.key_offset_ += kEstimateWeight * floor.cost_per_length *
                           Distance(floor.metric, search_.target_point_, point);
    search_.target_ = target;
    search_.target_point_ = point;
    if (search_.keys_hold_ && SameEstimates(floor, search_.floor_) &&
        search_.key_offset_ <= kMostOffsetPerCost * Estimate(search_.root_)) {
      return;
    }
    search_.floor_ = floor;
    search_.key_offset_ = 0;
    search_.keys_hold_ = true;
    Rekey();
  }

  SearchStatus Run(const SearchLimits& limits, Clock::time_point pause_at, uint64_t& expanded) {
    const Node& target = nodes_.Touch(search_.target_);
    const double offset = search_.key_offset_;
    const double ceiling = (limits.max_cost + offset) * (1 + kMargin) + kTiny;
    for (uint64_t turn = 1; !queue_.empty(); ++turn) {
      if (turn % kStepsPerClockRead == 0 && Clock::now() >= pause_at) return SearchStatus::kPaused;
      const Entry top = queue_.front();
      Node& state = nodes_.Touch(top.node);
      if (state.cost == state.offer) {
        Pop();
        continue;
      }
      if (top.key >= std::min(target.offer + offset, ceiling)) break;
      if (expanded >= limits.max_expansions) return SearchStatus::kOverBudget;
      Pop();
      if (const double key = Key(top.node, state); key > top.key) {
        Push({key, top.node});
        continue;
      }
      ++expanded;
      TraceExpansion(top.node);
      if (state.offer < state.cost) {
        Lower(top.node, state);
      } else {
        Raise(top.node, state);
      }
    }
    if (target.offer == kInfinity && queue_.empty()) return SearchStatus::kUnreachable;
    return limits.Affords(target.offer) ? SearchStatus::kFound : SearchStatus::kOverBudget;
  }

 private:
  // The neighbours that a node makes offers to, and those that make offers to it.
  template <typename Visit>
  void ForEachOutward(NodeId node, Visit visit) const {
    if (!view_.CanStandOn(node)) return;
    kRoot == Root::kStart ? view_.ForEachMove(node, visit) : view_.ForEachMoveInto(node, visit);
  }
  template <typename Visit>
  void ForEachInward(NodeId node, Visit visit) const {
    if (!view_.CanStandOn(node)) return;
    kRoot == Root::kStart ? view_.ForEachMoveInto(node, visit) : view_.ForEachMove(node, visit);
  }

  double Estimate(NodeId node) const {
    const Point point = view_.coordinates(node);
    return kRoot == Root::kStart ? LeastCost(search_.floor_, point, search_.target_point_)
                                 : LeastCost(search_.floor_, search_.target_point_, point);
  }

  // A cost that no longer holds must go before anything is built on it, even at a tie.
  double Key(NodeId node, const Node& state) const {
    const double key =
        std::min(state.cost, state.offer) + kEstimateWeight * Estimate(node) + search_.key_offset_;
    return state.cost < state.offer ? key * (1 - kMargin) - kTiny : key;
  }

  void Push(Entry entry) {
    queue_.push_back(entry);
    std::ranges::push_heap(queue_, std::greater());
  }
  void Pop() {
    std::ranges::pop_heap(queue_, std::greater());
    queue_.pop_back();
  }

  void Rekey() {
    std::erase_if(queue_, [&](const Entry& entry) {
      const Node& state = nodes_.Get(entry.node);
      return state.cost == state.offer;
    });
    std::ranges::sort(queue_, {}, &Entry::node);
    queue_.erase(std::ranges::unique(queue_, {}, &Entry::node).begin(), queue_.end());
    for (Entry& entry : queue_) entry.key = Key(entry.node, nodes_.Get(entry.node));
    std::ranges::make_heap(queue_, std::greater());
  }

  void SetOffer(NodeId node, Node& state, double offer, NodeId parent) {
    // The same moves in another order are no change.
    if (!Cheaper(offer, state.cost) && !Cheaper(state.cost, offer)) offer = state.cost;
    state.parent = parent;
    if (offer == state.offer) return;
    state.offer = offer;
    if (offer != state.cost) Push({Key(node, state), node});
  }

  void Reconsider(NodeId node) {
    if (node == search_.root_) return;
    const Node& known = nodes_.Get(node);
    double offer = kInfinity;
    NodeId parent = kNoNode;
    ForEachInward(node, [&](NodeId neighbour, double move_cost) {
      const double cost = nodes_.Get(neighbour).cost;
      if (cost < known.cost && Cheaper(cost + move_cost, offer)) {
        offer = cost + move_cost;
        parent = neighbour;
      }
    });
    if (parent != kNoNode || known.parent != kNoNode) {
      SetOffer(node, nodes_.Touch(node), offer, parent);
    }
  }

  void Lower(NodeId node, Node& state) {
    const double cost = state.cost = state.offer;
    ForEachOutward(node, [&](NodeId neighbour, double move_cost) {
      Node& other = nodes_.Touch(neighbour);
      if (cost < other.cost && Cheaper(cost + move_cost, other.offer)) {
        SetOffer(neighbour, other, cost + move_cost, node);
      }
    });
  }

  void Raise(NodeId node, Node& state) {
    state = Node();
    Reconsider(node);
    ForEachOutward(node, [&](NodeId neighbour, double /*move_cost*/) {
      if (nodes_.Get(neighbour).parent == node) Reconsider(neighbour);
    });
  }

  IncrementalSearch& search_;
  SparseTable<Node>& nodes_;
  std::vector<Entry>& queue_;
  const AnyView& view_;
};

template <typename Use>
auto IncrementalSearch::WithPass(const View& view, Use use) {
  return std::visit(
      [&]<typename AnyView>(const AnyView& kind) {
        return kind_ == Root::kStart ? use(Pass<AnyView, Root::kStart>(*this, kind))
                                     : use(Pass<AnyView, Root::kGoal>(*this, kind));
      },
      view);
}

IncrementalSearch::IncrementalSearch(Root kind, NodeId root)
    : kind_(kind), root_(root), queue_{{0, root}} {
  nodes_.Touch(root).offer = 0;
}

void IncrementalSearch::Notice(const View& view, std::span<const NodeId> changed,
                               bool nodes_changed) {
  if (nodes_changed) keys_hold_ = false;  // A queued node may now lie elsewhere.
  WithPass(view, [&](auto pass) { pass.Notice(changed); });
}

SearchStatus IncrementalSearch::Continue(const View& view, NodeId target,
                                         const SearchLimits& limits, Clock::time_point pause_at,
                                         uint64_t& expanded) {
  return WithPass(view, [&](auto pass) {
    pass.Aim(target);
    return pass.Run(limits, pause_at, expanded);
  });
}

Route IncrementalSearch::Trace(const View& view) const {
  const auto parent = [this](NodeId node) { return nodes_.Get(node).parent; };
  if (kind_ == Root::kGoal) {
    return std::visit([&](const auto& kind) { return FollowMoves(kind, target_, root_, parent); },
                      view);
  }
  std::vector<NodeId> trail;
  for (NodeId node = target_; node != root_; node = parent(node)) trail.push_back(node);
  const auto next = [at = trail.rbegin()](NodeId /*node*/) mutable { return *at++; };
  return std::visit([&](const auto& kind) { return FollowMoves(kind, root_, target_, next); },
                    view);
}

}  // namespace waypost
