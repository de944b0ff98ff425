#include "server/index/clusters/partition.h"

#include <metis.h>

#include <algorithm>
#include <bit>
#include <limits>

#include "server/base/group_by.h"
#include "server/index/metis_lock.h"

namespace waypost {
namespace {

uint32_t DivideUp(uint32_t count, uint32_t by) { return (count + by - 1) / by; }

}  // namespace

Partition::Partition(const View& view, uint32_t size, uint32_t levels, const BuildControl& control)
    : size_(size), levels_(levels) {
  std::visit([&](const auto& kind) { Divide(kind, control); }, view);
  const auto parts = static_cast<uint32_t>(std::max<size_t>(first_member_.size(), 1) - 1);
  for (uint32_t level = 1; level <= levels; ++level) {
    const uint32_t side = size << Shift(level);
    columns_[level] = DivideUp(width_, side);
    first_[level + 1] = first_[level] + columns_[level] * DivideUp(height_, side) +
                        DivideUp(parts, 1U << 2 * Shift(level));
  }
}

void Partition::Divide(const GridView& view, const BuildControl& /*control*/) {
  width_ = view.graph().settings().width;
  height_ = view.graph().settings().height;
}

// Repeated halving numbers the parts so that neighbouring numbers are neighbouring parts.
template <typename AnyView>
void Partition::Divide(const AnyView& view, const BuildControl& control) {
  constexpr uint64_t kBytesPerEdge = 64;
  const uint32_t count = UsedNodeCount(view);
  const uint64_t edges = view.graph().edge_count();
  if (edges > std::numeric_limits<idx_t>::max() / 2 ||
      !control.Fits("clusters", kBytesPerEdge * (edges + count)).ok()) {
    return;
  }

  std::vector<idx_t> first{0};
  std::vector<idx_t> neighbours;
  for (NodeId node = 0; node < count; ++node) {
    const auto add = [&](NodeId other, double /*cost*/) {
      if (other == node) return;
      neighbours.push_back(static_cast<idx_t>(other));
    };
    view.ForEachMove(node, add);
    view.ForEachMoveInto(node, add);
    const auto own = neighbours.begin() + first.back();
    std::sort(own, neighbours.end());
    neighbours.erase(std::unique(own, neighbours.end()), neighbours.end());
    first.push_back(static_cast<idx_t>(neighbours.size()));
  }
  const uint32_t part_count = std::bit_ceil(DivideUp(count, size_ * size_));
  std::vector<idx_t> parts(count);
  if (part_count > 1) {
    auto nodes = static_cast<idx_t>(count);
    auto wanted = static_cast<idx_t>(part_count);
    idx_t constraints = 1;
    idx_t cut = 0;
    if (!RunMetis([&] {
          return METIS_PartGraphRecursive(&nodes, &constraints, first.data(), neighbours.data(),
                                          nullptr, nullptr, nullptr, &wanted, nullptr, nullptr,
                                          nullptr, &cut, parts.data());
        })) {
      return;
    }
  }
  parts_.assign(parts.begin(), parts.end());
  members_.resize(count);
  first_member_ = GroupBy(
      count, part_count, [&](uint32_t item) { return parts_[item]; },
      [&](uint32_t item, uint32_t slot) { members_[slot] = item; });
}

uint32_t Partition::LevelBetween(NodeId a, NodeId b) const {
  uint32_t level = 0;
  while (level < levels_ && ClusterOf(a, level + 1) != ClusterOf(b, level + 1)) ++level;
  return level;
}

std::vector<NodeId> Partition::MembersOf(uint32_t cluster) const {
  if (width_ == 0) {
    return {members_.begin() + first_member_[cluster],
            members_.begin() + first_member_[cluster + 1]};
  }
  const uint32_t left = cluster % columns_[1] * size_;
  const uint32_t top = cluster / columns_[1] * size_;
  std::vector<NodeId> members;
  for (uint32_t y = top; y < std::min(top + size_, height_); ++y) {
    for (uint32_t x = left; x < std::min(left + size_, width_); ++x)
      members.push_back(y * width_ + x);
  }
  return members;
}

std::vector<uint32_t> Partition::ChildrenOf(uint32_t cluster, uint32_t level) const {
  const uint32_t own = cluster - first_[level];
  std::vector<uint32_t> children;
  for (uint32_t i = 0; i < 16; ++i) {
    uint32_t child = 16 * own + i;
    if (width_ != 0) {
      const uint32_t column = 4 * (own % columns_[level]) + i % 4;
      if (column >= columns_[level - 1]) continue;
      child = (4 * (own / columns_[level]) + i / 4) * columns_[level - 1] + column;
    }
    if (first_[level - 1] + child < first_[level]) children.push_back(first_[level - 1] + child);
  }
  return children;
}

bool Partition::IsGate(const GridView& view, NodeId from, NodeId to) const {
  // An opening has a gate in its middle if it is narrow, at its ends if not, and at all three if
  // wide.
  constexpr int kNarrowOpening = 6;
  constexpr int kWideOpening = 10;
  if (view.has_links() && view.CheapestLink(from, to, kInfinity) != kNoEdge) return true;
  const Cell a = view.graph().cell(from);
  const Cell b = view.graph().cell(to);
  if (a.x != b.x && a.y != b.y) return !view.IsOpen({a.x, b.y}) && !view.IsOpen({b.x, a.y});

  const Cell along = a.x == b.x ? Cell{1, 0} : Cell{0, 1};
  const auto size = static_cast<int>(size_);
  const int place = (a.x == b.x ? a.x : a.y) % size;
  const auto open_at = [&](int offset) {
    return place + offset >= 0 && place + offset < size && view.IsOpen(a + along * offset) &&
           view.IsOpen(b + along * offset);
  };
  int before = 0;
  int after = 0;
  while (open_at(-before - 1)) ++before;
  while (open_at(after + 1)) ++after;
  const int width = before + after + 1;
  if (before == 0 || after == 0) return width >= kNarrowOpening || before == (width - 1) / 2;
  return before == (width - 1) / 2 && (width < kNarrowOpening || width >= kWideOpening);
}

}  // namespace waypost
