#include "server/graph/navmesh/box_tree.h"

#include <limits>
#include <span>

#include "server/base/hot_code.h"

namespace waypost {
namespace {

constexpr float kFloatInfinity = std::numeric_limits<float>::infinity();

struct Centred {
  std::array<float, 3> centre;
  uint32_t item;
};

// Orders items so that each aligned run of a power of two is compact.
void SortSpatially(std::span<Centred> items, size_t leaf_size) {
  if (items.size() <= leaf_size) return;
  std::array<float, 3> min = items.front().centre;
  std::array<float, 3> max = min;
  for (const Centred& item : items) {
    for (size_t axis = 0; axis < 3; ++axis) {
      min[axis] = std::min(min[axis], item.centre[axis]);
      max[axis] = std::max(max[axis], item.centre[axis]);
    }
  }
  size_t longest = 0;
  for (const size_t axis : {1U, 2U}) {
    if (max[axis] - min[axis] > max[longest] - min[longest]) longest = axis;
  }
  const size_t half = std::bit_ceil(items.size()) / 2;
  std::ranges::nth_element(items, items.begin() + static_cast<ptrdiff_t>(half), {},
                           [longest](const Centred& item) { return item.centre[longest]; });
  SortSpatially(items.first(half), leaf_size);
  SortSpatially(items.subspan(half), leaf_size);
}

}  // namespace

BoxTree::BoxTree(uint32_t count, absl::FunctionRef<Box(uint32_t)> box_of)
    : origin_(box_of(count / 2).min) {
  {
    std::vector<Centred> centres(count);
    for (uint32_t item = 0; item < count; ++item) {
      const auto [min, max] = Rounded(box_of(item));
      centres[item] = {{min[0] + max[0], min[1] + max[1], min[2] + max[2]}, item};
    }
    SortSpatially(centres, kFanOut);
    items_.reserve(count);
    for (const Centred& each : centres) items_.push_back(each.item);
  }

  size_t total = 0;
  for (size_t width = count; first_node_.empty() || width > 1; total += width) {
    first_node_.push_back(total);
    width = (width + kFanOut - 1) / kFanOut;
  }
  Node empty;
  for (Node::Axis& axis : empty.axes) {
    axis.min.fill(kFloatInfinity);
    axis.max.fill(-kFloatInfinity);
  }
  std::vector<Node> nodes;
  ReserveHot(nodes, total);
  nodes.assign(total, empty);
  for (size_t place = 0; place < count; ++place) {
    const Bounds bounds = Rounded(box_of(items_[place]));
    size_t index = place;
    for (const size_t first : first_node_) {
      const size_t lane = index % kFanOut;
      index /= kFanOut;
      for (size_t axis = 0; axis < 3; ++axis) {
        auto& [min, max] = nodes[first + index].axes[axis];
        min[lane] = std::min(min[lane], bounds.min[axis]);
        max[lane] = std::max(max[lane], bounds.max[axis]);
      }
    }
  }
  shared_nodes_ = std::make_shared<const std::vector<Node>>(std::move(nodes));
  nodes_ = shared_nodes_->data();
}

BoxTree BoxTree::Shifted(const IdShift& shift, std::span<const uint32_t> added, uint32_t count,
                         absl::FunctionRef<Box(uint32_t)> box_of) const {
  IdShift::Reader shifted(shift);
  std::vector<uint32_t> later(added.begin(), added.end());
  if (later_ != nullptr) std::ranges::transform(later_->items_, std::back_inserter(later), shifted);
  std::erase(later, IdShift::kGone);
  if (later.size() > count / 16 || items_.size() > 2 * size_t{count}) return {count, box_of};
  BoxTree tree;
  tree.origin_ = origin_;
  tree.shared_nodes_ = shared_nodes_;
  tree.nodes_ = nodes_;
  tree.first_node_ = first_node_;
  tree.items_.reserve(items_.size());
  std::ranges::transform(items_, std::back_inserter(tree.items_), shifted);
  if (later.empty()) return tree;
  tree.later_ = std::make_unique<BoxTree>(static_cast<uint32_t>(later.size()),
                                          [&](uint32_t item) { return box_of(later[item]); });
  for (uint32_t& item : tree.later_->items_) item = later[item];
  return tree;
}

BoxTree::Bounds BoxTree::Rounded(const Box& box) const {
  const auto down = [](double value) { return static_cast<float>(value - 2e-7 * std::abs(value)); };
  return {
      {down(box.min.x - origin_.x), down(box.min.y - origin_.y), down(box.min.z - origin_.z)},
      {-down(origin_.x - box.max.x), -down(origin_.y - box.max.y), -down(origin_.z - box.max.z)}};
}

}  // namespace waypost
