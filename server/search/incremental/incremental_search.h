#pragma once

// A search that is kept, and repaired after the graph changes. Each node has the cost that it was
// last expanded with, and the cost that its neighbours now offer. Only nodes where the two differ
// are expanded again, in A*'s order, and only while they can matter to the target. Rooted at the
// start this is Lifelong Planning A*. Rooted at the goal it is D* Lite, whose target is the moving
// agent.
//
// It is optimal. Beyond the papers, it allows moves that cost nothing: a node keeps its cost only
// on the offer of a strictly cheaper one, so a free cycle cannot hold itself up once it is cut off.
//
// Choose it where changes fall near the target and no index serves. A change near the root costs
// more to repair than a new search does, and so may one on open ground, where a dearer path brings
// a wide band of near ties into play.
//
// Koenig, Likhachev and Furcy, "Lifelong Planning A*", 2004; Koenig and Likhachev, "D* Lite", 2002.

#include <cstdint>
#include <span>
#include <vector>

#include "server/graph/view.h"
#include "server/search/incremental/sparse_table.h"
#include "server/search/search_limits.h"

namespace waypost {

// It refers to no view between calls. Each call takes the view of the last Notice, or the first.
class IncrementalSearch {
 public:
  enum class Root : uint8_t { kStart, kGoal };

  IncrementalSearch(Root kind, NodeId root);

  NodeId root() const { return root_; }
  // About how many nodes it knows of.
  size_t size() const { return nodes_.capacity(); }
  size_t bytes() const { return sizeof(*this) + nodes_.bytes() + HeapBytes(queue_); }

  // Moves on to a view with no fewer nodes. `changed` has both ends of every move that differs.
  // `nodes_changed` is as in Delta.
  void Notice(const View& view, std::span<const NodeId> changed, bool nodes_changed);

  // Searches until the cheapest path between the root and `target` is known, or some time after
  // `pause_at`. The agent can stand on both. The target and the limits may differ from call to
  // call. Adds to `expanded`, and stops when that comes to `limits.max_expansions`.
  SearchStatus Continue(const View& view, NodeId target, const SearchLimits& limits,
                        Clock::time_point pause_at, uint64_t& expanded);

  // From the start to the goal, after kFound.
  Route Trace(const View& view) const;

 private:
  struct Node {
    double cost = kInfinity;   // The papers' g.
    double offer = kInfinity;  // Their rhs.
    NodeId parent = kNoNode;   // Who makes the offer.
  };
  // A node may be queued more than once. Its lowest key is no higher than its true one.
  struct Entry {
    double key;
    NodeId node;

    bool operator>(const Entry& other) const { return key > other.key; }
  };
  template <typename AnyView, Root kRoot>
  class Pass;

  template <typename Use>
  auto WithPass(const View& view, Use use);

  Root kind_;
  NodeId root_;
  NodeId target_ = kNoNode;
  SparseTable<Node> nodes_;
  std::vector<Entry> queue_;

  // What keys are made from.
  CostFloor floor_;
  Point target_point_;
  double key_offset_ = 0;  // The paper's km: how far estimates may have fallen as the target moved.
  bool keys_hold_ = false;
};

}  // namespace waypost
