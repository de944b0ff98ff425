#include "server/search/bounded/sma_star.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "absl/container/btree_set.h"
#include "absl/container/flat_hash_map.h"

namespace waypost {
namespace {

class SmaStar final : public BoundedSearch {
 public:
  SmaStar(const SearchGraph& graph, NodeId start, SearchLimits limits, uint64_t max_nodes)
      : graph_(graph), limits_(limits), max_nodes_(max_nodes) {
    Hold({.node = start, .key = graph.Estimate(start)});
  }

  SearchStatus Continue(Clock::time_point pause_at, uint64_t& expanded) override {
    for (uint64_t step = 1; step % kStepsPerClock != 0 || Clock::now() < pause_at; ++step) {
      if (open_.empty()) {
        return floor_ == kInfinity ? SearchStatus::kUnreachable : SearchStatus::kOverBudget;
      }
      const uint32_t best = std::get<2>(*open_.begin());
      if (!limits_.Affords(held_[best].key)) return SearchStatus::kOverBudget;
      if (graph_.IsEnd(held_[best].node)) return Conclude(best);
      if (!held_[best].listed) {
        if (expanded_ == limits_.max_expansions) return SearchStatus::kOverBudget;
        ++expanded_;
        ++expanded;
        ListBranches(best);
      } else {
        Grow(best);
      }
    }
    return SearchStatus::kPaused;
  }

 private:
  static constexpr uint32_t kNone = kNoNode;

  struct Branch {
    NodeId to;
    uint32_t child;
    double cost;
    // No path this way costs less. Infinite while the child is held, or if it is of no use.
    double outlook;
  };
  struct Held {
    NodeId node = kNoNode;
    uint32_t parent = kNone;
    uint32_t branch = 0;
    uint32_t depth = 0;
    uint32_t children = 0;
    bool listed = false;
    double cost = 0;
    // The best outlook of its branches, or its own until they are listed.
    double key = 0;
    std::vector<Branch> branches = {};
  };
  // The best comes first, and of equals the deepest, so that what is made is not forgotten at once.
  using Rank = std::tuple<double, int64_t, uint32_t>;

  Rank RankOf(uint32_t id) const { return {held_[id].key, -int64_t{held_[id].depth}, id}; }
  void Unlist(uint32_t id) {
    if (held_[id].key != kInfinity) open_.erase(RankOf(id));
    if (held_[id].children == 0) leaves_.erase(RankOf(id));
  }
  void Enlist(uint32_t id) {
    Held& held = held_[id];
    if (held.listed) held.key = kInfinity;
    for (const Branch& branch : held.branches) held.key = std::min(held.key, branch.outlook);
    if (held.key != kInfinity) open_.insert(RankOf(id));
    if (held.children == 0) leaves_.insert(RankOf(id));
  }

  uint32_t Hold(Held held) {
    if (free_.empty()) {
      free_.push_back(static_cast<uint32_t>(held_.size()));
      held_.emplace_back();
    }
    const uint32_t id = free_.back();
    free_.pop_back();
    ids_[held.node] = id;
    held_[id] = std::move(held);
    Enlist(id);
    footprint_.Raise(ids_.size(), HeapBytes(held_, free_) + MapBytes(ids_) +
                                      branch_count_ * sizeof(Branch) +
                                      (open_.size() + leaves_.size()) * sizeof(Rank));
    return id;
  }

  // Forgets a node and all below it, and leaves its parent with this outlook for it.
  void Forget(uint32_t root, double outlook) {
    const uint32_t parent = held_[root].parent;
    Unlist(parent);
    Branch& own = held_[parent].branches[held_[root].branch];
    own.child = kNone;
    own.outlook = outlook;
    --held_[parent].children;
    Enlist(parent);
    free_.push_back(root);
    for (size_t i = free_.size() - 1; i < free_.size(); ++i) {
      const uint32_t id = free_[i];
      Unlist(id);
      for (const Branch& branch : held_[id].branches) {
        if (branch.child != kNone) free_.push_back(branch.child);
      }
      branch_count_ -= held_[id].branches.size();
      ids_.erase(held_[id].node);
      held_[id] = {};
    }
  }

  void ListBranches(uint32_t id) {
    Unlist(id);
    Held& held = held_[id];
    graph_.ForEachMove(held.node, [&](NodeId next, double move_cost) {
      const double cost = held.cost + move_cost;
      const double total = cost + graph_.Estimate(next);
      if (IsHeldAsWell(next, cost, held.depth + 1)) return;
      held.branches.push_back({next, kNone, cost, Cheaper(held.key, total) ? total : held.key});
    });
    branch_count_ += held.branches.size();
    held.listed = true;
    Enlist(id);
  }

  bool IsHeldAsWell(NodeId node, double cost, uint32_t depth) const {
    const auto twin = ids_.find(node);
    if (twin == ids_.end()) return false;
    const Held& held = held_[twin->second];
    return Cheaper(held.cost, cost) || (!Cheaper(cost, held.cost) && held.depth <= depth);
  }

  void Grow(uint32_t id) {
    Unlist(id);
    Held& parent = held_[id];
    Branch& branch = *std::ranges::min_element(parent.branches, {}, &Branch::outlook);
    Held child{.node = branch.to,
               .parent = id,
               .branch = static_cast<uint32_t>(&branch - parent.branches.data()),
               .depth = parent.depth + 1,
               .cost = branch.cost,
               .key = std::exchange(branch.outlook, kInfinity)};
    const bool needed = !IsHeldAsWell(child.node, child.cost, child.depth);
    const bool fits = child.depth < max_nodes_;
    if (needed && !fits) floor_ = std::min(floor_, child.key);
    // As a parent it is no leaf, and so is safe from what follows.
    if (needed && fits) ++parent.children;
    Enlist(id);
    if (!needed || !fits) return;

    if (const auto twin = ids_.find(child.node); twin != ids_.end()) {
      Forget(twin->second, kInfinity);
    } else if (ids_.size() == max_nodes_) {
      const uint32_t worst = std::get<2>(*leaves_.rbegin());
      Forget(worst, held_[worst].key);
    }
    const uint32_t place = child.branch;
    const uint32_t made = Hold(std::move(child));
    held_[id].branches[place].child = made;
  }

  SearchStatus Conclude(uint32_t end) {
    floor_ = std::min(floor_, held_[end].cost);
    for (uint32_t id = end; id != kNone; id = held_[id].parent) path_.push_back(held_[id].node);
    std::ranges::reverse(path_);
    return SearchStatus::kFound;
  }

  const SearchGraph& graph_;
  const SearchLimits limits_;
  const uint64_t max_nodes_;
  uint64_t expanded_ = 0;

  std::vector<Held> held_;
  std::vector<uint32_t> free_;
  absl::flat_hash_map<NodeId, uint32_t> ids_;
  size_t branch_count_ = 0;
  absl::btree_set<Rank> open_;
  absl::btree_set<Rank> leaves_;
};

}  // namespace

std::unique_ptr<BoundedSearch> MakeSmaStar(const SearchGraph& graph, NodeId start,
                                           SearchLimits limits, uint64_t max_nodes) {
  return std::make_unique<SmaStar>(graph, start, limits, max_nodes);
}

}  // namespace waypost
