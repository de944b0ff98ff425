#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "server/index/archive.h"
#include "server/index/regions/cost_code.h"
#include "server/index/regions/region_layout.h"
#include "server/search/navmesh/taut_frontier.h"

namespace waypost {

// What it costs one agent to cross a region, without leaving it. A region's front is its separator,
// and then its gates. Immutable once shared.
class RegionTable {
 public:
  static constexpr uint16_t kNoMiddle = 0xffff;

  // For a region that has no front.
  static const std::shared_ptr<const RegionTable>& Empty();
  // From taut lines between the gates. Costs are in units of `unit`. `own` may be null.
  static RegionTable OfLeaf(const MeshView& view, const RegionTree& tree, RegionId leaf,
                            std::unique_ptr<const OwnLayout> own, double unit,
                            TautFrontier& frontier);
  static RegionTable OfHalves(const RegionTree& tree, RegionId region,
                              std::unique_ptr<const OwnLayout> own,
                              const std::array<const RegionTable*, 2>& halves);
  // Equal for two views if the leaf's table is.
  static uint64_t Fingerprint(const MeshView& view, const RegionTree& tree, RegionId leaf,
                              double unit);

  // For an archive. It leaves out any layout of the table's own.
  template <typename Self, typename Archive>
  static void Fields(Self& self, Archive& archive) {
    archive(self.gates_, self.separator_, self.symmetric_, self.codes_, self.ways_,
            self.fingerprint_);
  }
  static RegionTable Load(ArchiveReader& archive) {
    RegionTable table;
    Fields(table, archive);
    return table;
  }

  size_t bytes() const {
    return sizeof(*this) + HeapBytes(codes_, ways_) + (own_ ? own_->bytes() : 0);
  }
  bool operator==(const RegionTable& other) const;
  // Null if its gates are those of the tree.
  const OwnLayout* own_layout() const { return own_.get(); }
  uint64_t fingerprint() const { return fingerprint_; }
  // Whether the same gates are joined, at costs that differ by less than gates can tell.
  bool Resembles(const RegionTable& other) const;
  bool symmetric() const { return symmetric_; }

  // From a gate to each gate.
  const CostCode* Across(size_t gate) const { return &codes_[gate * gates_]; }
  // From a point of the separator to each of the front, and from each of those to it.
  const CostCode* Leaving(size_t point) const { return &codes_[leaving() + point * front()]; }
  const CostCode* Entering(size_t point) const { return &codes_[entering() + point * front()]; }
  // Another point of the separator on the way between two, or kNoMiddle if that lies in one half.
  uint16_t Middle(size_t from, size_t to) const {
    return codes_[middles() + from * separator_ + to];
  }
  // The same number for the points of the front that moves join, in either direction. It is one of
  // them, and a gate if any is.
  uint16_t Part(size_t point) const { return codes_[parts() + point]; }

  // For a leaf: extends a route that has come to one gate, by the way to another.
  void AppendWay(const PatchedMesh& mesh, std::span<const RegionTree::Gate> gates, size_t from,
                 size_t to, Route& route) const;
  // Start to load that way. The second waits for the first.
  void PrefetchStartOfWay(size_t from, size_t to) const {
    __builtin_prefetch(&ways_[FirstOfWay(from, to) * sizeof(uint32_t)]);
  }
  void PrefetchWay(size_t from, size_t to) const {
    __builtin_prefetch(WaysFrom(FirstOfWay(from, to)));
  }

 private:
  class LeafFiller;
  class Merger;

  RegionTable() = default;
  RegionTable(const RegionTree::Layout& layout, bool symmetric,
              std::unique_ptr<const OwnLayout> own)
      : gates_(layout.gate_count),
        separator_(layout.separator_count),
        symmetric_(symmetric),
        own_(std::move(own)) {
    codes_.assign(parts() + front() + kCodeBlock, kNoWayCode);
  }

  size_t FirstOfWay(size_t from, size_t to) const { return symmetric_ ? std::min(from, to) : from; }
  const uint8_t* WaysFrom(size_t gate) const {
    uint32_t start = 0;
    std::memcpy(&start, &ways_[gate * sizeof start], sizeof start);
    return ways_.data() + start;
  }
  size_t front() const { return size_t{separator_} + gates_; }
  size_t leaving() const { return size_t{gates_} * gates_; }
  size_t entering() const { return leaving() + (symmetric_ ? 0 : separator_ * front()); }
  size_t middles() const { return entering() + separator_ * front(); }
  size_t parts() const { return middles() + size_t{separator_} * separator_; }

  uint32_t gates_ = 0;
  uint32_t separator_ = 0;
  // It has no links, so each way costs the same back, and is kept once.
  bool symmetric_ = false;
  std::unique_ptr<const OwnLayout> own_;
  std::vector<uint16_t> codes_;
  // A leaf's. Where each gate's ways start, and then each way as its length in bytes and the exit
  // that it takes from each polygon: a side, or a link that is numbered after them. All but the
  // starts are varints.
  std::vector<uint8_t> ways_;
  uint64_t fingerprint_ = 0;
};

}  // namespace waypost
