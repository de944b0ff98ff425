#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "server/graph/view.h"
#include "server/index/build_control.h"

namespace waypost {

// Groups nodes into clusters, which are level 1, and up to 16 clusters into one of the next level.
// A grid's are squares. Any grouping gives right paths, so one serves all versions. Immutable.
class Partition {
 public:
  // The cluster of a node that is in none: a waypoint that is newer than the partition.
  static constexpr uint32_t kLoose = kNoNode;
  static constexpr uint32_t kMaxLevels = 4;

  // A cluster has about `size` times `size` nodes. Except on a grid this takes a while, and
  // leaves every node loose if `control` stops it.
  Partition(const View& view, uint32_t size, uint32_t levels, const BuildControl& control);

  // Whether the constructor takes no pass over the graph.
  static bool IsQuick(const View& view) {
    return std::visit([]<typename AnyView>(const AnyView& /*kind*/) { return OfCells<AnyView>; },
                      view);
  }

  bool every_move_is_a_gate() const { return width_ == 0; }
  uint32_t levels() const { return levels_; }
  // The clusters of all levels are numbered through.
  uint32_t count() const { return first_[levels_ + 1]; }
  uint32_t ClusterOf(NodeId node, uint32_t level) const {
    if (width_ != 0) {
      const uint32_t side = size_ << Shift(level);
      return first_[level] + node / width_ / side * columns_[level] + node % width_ / side;
    }
    const uint32_t part = node < parts_.size() ? parts_[node] : kLoose;
    return part == kLoose ? kLoose : first_[level] + (part >> 2 * Shift(level));
  }
  // The highest level at which two nodes are in different clusters; 0 if there is none.
  uint32_t LevelBetween(NodeId a, NodeId b) const;

  // The nodes of a cluster of level 1, in order.
  std::vector<NodeId> MembersOf(uint32_t cluster) const;
  // The clusters in one of a higher `level`, in order.
  std::vector<uint32_t> ChildrenOf(uint32_t cluster, uint32_t level) const;

  // Whether a move between two clusters is one by which paths may cross. On a grid these are the
  // links, and up to three for each opening in a border. Other moves can be replaced by those.
  bool IsGate(const GridView& view, NodeId from, NodeId to) const;
  template <typename AnyView>
  static bool IsGate(const AnyView& /*view*/, NodeId /*from*/, NodeId /*to*/) {
    return true;
  }

 private:
  static uint32_t Shift(uint32_t level) { return 2 * (level - 1); }
  void Divide(const GridView& view, const BuildControl& control);
  template <typename AnyView>
  void Divide(const AnyView& view, const BuildControl& control);

  uint32_t size_;
  uint32_t levels_;
  // By level.
  std::array<uint32_t, kMaxLevels + 2> first_{};
  std::array<uint32_t, kMaxLevels + 1> columns_{};
  // 0 unless it is a grid's.
  uint32_t width_ = 0;
  uint32_t height_ = 0;
  // Otherwise, each node's cluster, and the nodes by cluster.
  std::vector<uint32_t> parts_;
  std::vector<uint32_t> first_member_;
  std::vector<NodeId> members_;
};

}  // namespace waypost
