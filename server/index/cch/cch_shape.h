#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/graph.h"
#include "server/index/build_control.h"

namespace waypost {

struct Adjacency;

// The part of a customizable contraction hierarchy that no cost or agent changes: a rank for each
// node, from nested dissection, and the arcs that result when the higher neighbours of each node
// are all joined. An arc is kept at its lower end. Immutable.
class CchShape {
 public:
  static absl::StatusOr<std::shared_ptr<const CchShape>> Build(const Graph& graph,
                                                               const BuildControl& control);

  uint32_t rank_count() const { return static_cast<uint32_t>(nodes_.size()); }
  uint32_t arc_count() const { return first_arc_.back(); }
  size_t bytes() const { return HeapBytes(ranks_, nodes_, parents_, first_arc_, heads_); }
  // For an archive.
  template <typename Self, typename Archive>
  static void Fields(Self& self, Archive& archive) {
    archive(self.ranks_, self.nodes_, self.parents_, self.first_arc_, self.heads_);
  }

  // kNoNode for a node that had no moves.
  uint32_t rank(NodeId node) const { return node < ranks_.size() ? ranks_[node] : kNoNode; }
  NodeId node(uint32_t rank) const { return nodes_[rank]; }
  // The lowest higher neighbour, or kNoNode. Every higher neighbour is an ancestor.
  uint32_t parent(uint32_t rank) const { return parents_[rank]; }

  // The arcs of a rank end where those of the next start, and are ordered by head.
  uint32_t first_arc(uint32_t rank) const { return first_arc_[rank]; }
  uint32_t head(uint32_t arc) const { return heads_[arc]; }
  // The arc must exist.
  uint32_t FindArc(uint32_t low, uint32_t high) const { return Seek(first_arc_[low], low, high); }

  // The rank that keeps an arc.
  uint32_t tail(uint32_t arc) const {
    return static_cast<uint32_t>(std::ranges::upper_bound(first_arc_, arc) - first_arc_.begin() -
                                 1);
  }

  // Whether each move from a node has an arc, in a view of any version of the graph.
  template <typename AnyView>
  bool CoversMovesFrom(const AnyView& view, NodeId node) const {
    if (!view.CanStandOn(node)) return true;
    bool covered = true;
    view.ForEachMove(node, [&](NodeId next, double /*cost*/) {
      covered = covered && (next == node || Joins(rank(node), rank(next)));
    });
    return covered;
  }

  // Calls `visit(to_middle, to_top, across)` with the arcs of each triangle whose lowest is `low`.
  template <typename Visit>
  void ForEachTriangle(uint32_t low, Visit visit) const {
    for (uint32_t to_middle = first_arc_[low]; to_middle < first_arc_[low + 1]; ++to_middle) {
      ForEachTriangleOn(low, to_middle, [&](uint32_t to_top, uint32_t across) {
        visit(to_middle, to_top, across);
      });
    }
  }
  // Calls `visit(to_top, across)` for those of them that have one `to_middle`.
  template <typename Visit>
  void ForEachTriangleOn(uint32_t low, uint32_t to_middle, Visit visit) const {
    const uint32_t end = first_arc_[low + 1];
    const uint32_t middle = heads_[to_middle];
    uint32_t across = first_arc_[middle];
    for (uint32_t to_top = to_middle + 1; to_top < end; ++to_top, ++across) {
      if (heads_[across] != heads_[to_top]) across = Seek(across, middle, heads_[to_top]);
      visit(to_top, across);
    }
  }

 private:
  bool Joins(uint32_t a, uint32_t b) const {
    const auto [low, high] = std::minmax(a, b);
    if (high == kNoNode) return false;
    const uint32_t arc = FindArc(low, high);
    return arc < first_arc_[low + 1] && heads_[arc] == high;
  }
  uint32_t Seek(uint32_t from_arc, uint32_t low, uint32_t high) const {
    const auto arcs = heads_.begin();
    return static_cast<uint32_t>(
        std::lower_bound(arcs + from_arc, arcs + first_arc_[low + 1], high) - arcs);
  }

  template <typename AnyView>
  absl::StatusOr<Adjacency> ListNeighbours(const AnyView& view, const BuildControl& control);
  absl::Status Contract(const Adjacency& neighbours, const BuildControl& control);

  std::vector<uint32_t> ranks_;
  std::vector<NodeId> nodes_;
  std::vector<uint32_t> parents_;
  std::vector<uint32_t> first_arc_;
  std::vector<uint32_t> heads_;
};

}  // namespace waypost
