#pragma once

// A flow field: the tree of cheapest paths into one goal, which Dijkstra's algorithm grows backward
// from it, and only as far as it is asked to. An agent on the tree reads its path off with no
// search, and that path is optimal.
//
// On a grid of one cost it needs no heap, as straight and diagonal moves each come in order of
// cost. Away from walls it also tries only the moves that go on the same way, as jumps do.
//
// Choose it when many like agents are near one goal. Its work and memory follow the area within the
// farthest agent's cost, and not the number of agents.
//
// Dijkstra, "A Note on Two Problems in Connexion with Graphs", 1959; Sturtevant and Rabin,
// "Canonical Orderings on Grids", 2016.

#include <array>
#include <cstdint>
#include <deque>
#include <span>

#include "server/graph/view.h"
#include "server/search/best_first/open_list.h"
#include "server/search/incremental/sparse_table.h"
#include "server/search/search_limits.h"

namespace waypost {

// It refers to no view between calls. Each call takes the first view, or one that it Survives in.
class FlowField {
 public:
  // The agent can stand on `goal`.
  FlowField(const View& view, NodeId goal);

  size_t bytes() const;
  bool Covers(NodeId node) const { return nodes_.Get(node).settled(); }

  // Grows until it covers `start`, or some time after `pause_at`. The limits may differ from call
  // to call. Adds to `expanded`, and stops when that comes to `limits.max_expansions`.
  SearchStatus Reach(const View& view, NodeId start, const SearchLimits& limits,
                     Clock::time_point pause_at, uint64_t& expanded);

  // From a node that it covers to the goal.
  Route Trace(const View& view, NodeId start) const;

  // Whether it is right for a view with no fewer nodes, given both ends of every move that differs.
  bool Survives(std::span<const NodeId> changed) const;

 private:
  struct Node {
    double cost = kInfinity;
    NodeId next = kNoNode;
    // Where the straight run that leaves this node ends. Set when the node is settled.
    NodeId turn = kNoNode;

    bool settled() const { return turn != kNoNode; }
  };
  struct Waiting {
    double cost;
    Cell cell;
    // In kDirections, from the cell's next one.
    size_t direction;
  };

  // `settle` takes one node off a queue, and gives whether that was an expansion.
  template <typename Settle>
  SearchStatus Grow(Settle settle, NodeId start, const SearchLimits& limits,
                    Clock::time_point pause_at, uint64_t& expanded);
  template <typename AnyView>
  bool SettleFromHeap(const AnyView& view);
  template <OfCells AnyView>
  bool SettleFromLines(const AnyView& view);
  // Gives whether the way by `next` is the cheapest yet.
  bool Offer(NodeId node, double cost, NodeId next);

  NodeId goal_;
  SparseTable<Node> nodes_;
  // The frontier is in one or the other: the heap, or the lines of straight and diagonal moves.
  OpenList heap_;
  std::array<std::deque<Waiting>, 2> lines_;
  double range_ = 0;  // The cost of the node settled last.
};

}  // namespace waypost
