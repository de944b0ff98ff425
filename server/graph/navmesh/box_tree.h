#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <memory>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "server/base/id_shift.h"
#include "server/graph/types.h"

namespace waypost {

// A bounding volume hierarchy over numbered boxes, packed so that it needs no pointers. Each node
// holds eight boxes, as floats that are rounded outward. Immutable.
class BoxTree {
 public:
  BoxTree() = default;
  // There is at least one box.
  BoxTree(uint32_t count, absl::FunctionRef<Box(uint32_t)> box_of);
  // For `count` items, of which some are `added` and the rest have moved by `shift`. It shares its
  // nodes with this tree, and has a second for the added items, until those are many.
  BoxTree Shifted(const IdShift& shift, std::span<const uint32_t> added, uint32_t count,
                  absl::FunctionRef<Box(uint32_t)> box_of) const;

  size_t bytes() const {
    return (shared_nodes_ ? HeapBytes(*shared_nodes_) : 0) + HeapBytes(items_) +
           (later_ ? later_->bytes() : 0);
  }

  // Calls `visit(item)` for each box within `range` of `probe`, roughly the nearest first, and
  // perhaps for some that only rounding keeps out. It may lower the range.
  template <typename Visit>
  void Search(const Box& probe, const double& range, Visit visit) const {
    for (const BoxTree* tree = this; tree != nullptr && tree->nodes_ != nullptr;
         tree = tree->later_.get()) {
      tree->Descend(tree->first_node_.size() - 1, 0, tree->Rounded(probe), range, visit);
    }
  }

  // The same for each box that meets `probe`, in no set order, which is quicker.
  template <typename Visit>
  void ForEachMeeting(const Box& probe, Visit visit) const {
    for (const BoxTree* tree = this; tree != nullptr && tree->nodes_ != nullptr;
         tree = tree->later_.get()) {
      tree->Meet(tree->first_node_.size() - 1, 0, tree->Rounded(probe), visit);
    }
  }

 private:
  static constexpr size_t kFanOut = 8;
  using Lanes = std::array<float, kFanOut>;
  // Relative to `origin_`, by axis.
  struct Bounds {
    std::array<float, 3> min;
    std::array<float, 3> max;
  };
  // A lane that is not in use has an empty box.
  struct alignas(64) Node {
    struct Axis {
      Lanes min;
      Lanes max;
    };
    std::array<Axis, 3> axes;
  };

  Bounds Rounded(const Box& box) const;

  template <typename Visit>
  void Descend(size_t level, size_t index, const Bounds& probe, const double& range,
               Visit& visit) const {
    // Squared, since roots would take most of the time.
    Lanes gaps{};
    const Node& node = nodes_[first_node_[level] + index];
    for (size_t axis = 0; axis < 3; ++axis) {
      for (size_t i = 0; i < kFanOut; ++i) {
        const float gap = std::max(std::max(node.axes[axis].min[i] - probe.max[axis],
                                            probe.min[axis] - node.axes[axis].max[i]),
                                   0.0F);
        gaps[i] += gap * gap;
      }
    }
    const auto reach = [&range] { return range * range * (1 + 1e-5); };
    uint32_t near = 0;
    for (size_t i = 0; i < kFanOut; ++i) {
      const bool used = node.axes[0].min[i] <= node.axes[0].max[i];
      near |= static_cast<uint32_t>(used & (gaps[i] <= reach())) << i;
    }
    while (near != 0) {
      auto lane = static_cast<size_t>(std::countr_zero(near));
      for (uint32_t rest = near & (near - 1); rest != 0; rest &= rest - 1) {
        const auto other = static_cast<size_t>(std::countr_zero(rest));
        if (gaps[other] < gaps[lane]) lane = other;
      }
      if (gaps[lane] > reach()) return;
      near &= ~(1U << lane);
      const size_t child = index * kFanOut + lane;
      if (level == 0) {
        if (items_[child] != IdShift::kGone) visit(items_[child]);
      } else {
        Descend(level - 1, child, probe, range, visit);
      }
    }
  }

  template <typename Visit>
  void Meet(size_t level, size_t index, const Bounds& probe, Visit& visit) const {
    if (level == 0) __builtin_prefetch(&items_[index * kFanOut]);
    for (uint32_t lanes = LanesMeeting(nodes_[first_node_[level] + index], probe); lanes != 0;
         lanes &= lanes - 1) {
      const size_t child = index * kFanOut + static_cast<size_t>(std::countr_zero(lanes));
      if (level == 0) {
        if (items_[child] != IdShift::kGone) visit(items_[child]);
      } else {
        Meet(level - 1, child, probe, visit);
      }
    }
  }

  // A bit for each.
  static uint32_t LanesMeeting(const Node& node, const Bounds& probe) {
    using Floats = float __attribute__((vector_size(16)));
    using Masks = int32_t __attribute__((vector_size(16)));
    Masks bits{};
    for (const size_t first : {0U, 4U}) {
      Masks meets = Masks{1, 2, 4, 8} << first;
      for (size_t axis = 0; axis < 3; ++axis) {
        Floats min;
        Floats max;
        std::memcpy(&min, &node.axes[axis].min[first], sizeof min);
        std::memcpy(&max, &node.axes[axis].max[first], sizeof max);
        meets &= (min <= probe.max[axis]) & (max >= probe.min[axis]);
      }
      bits |= meets;
    }
    return static_cast<uint32_t>(bits[0] | bits[1] | bits[2] | bits[3]);
  }

  Point origin_;
  std::shared_ptr<const std::vector<Node>> shared_nodes_;
  const Node* nodes_ = nullptr;
  // By level, from the leaves to the root.
  std::vector<size_t> first_node_;
  std::vector<uint32_t> items_;
  // Of the items that have been added since the nodes were made.
  std::unique_ptr<BoxTree> later_;
};

}  // namespace waypost
