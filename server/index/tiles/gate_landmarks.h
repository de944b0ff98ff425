#pragma once

// Lower bounds on the costs between gates, from their costs from and to some gates round the edge
// of the map. The costs are whole numbers, rounded down arc by arc, so no bound errs by rounding.
// They stay bounds when costs rise, and are lowered where costs fall.
//
// Goldberg and Harrelson, "Computing the Shortest Path: A* Search Meets Graph Theory", 2005.

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/shared_pages.h"
#include "server/index/archive.h"
#include "server/index/build_control.h"
#include "server/index/tiles/gate_graph.h"

namespace waypost {

// Copies share their memory.
class GateLandmarks {
 public:
  static constexpr size_t kCount = 64;
  // Along an arc, none of these rises by more than its cost. The first half are the costs
  // from a landmark, and the rest minus the costs to one.
  using Potentials = std::array<int32_t, kCount>;

  static absl::StatusOr<GateLandmarks> Build(const GateGraph& graph, const BuildControl& control);
  static size_t BytesFor(const TileLayout& layout) {
    return layout.gate_count() * sizeof(Potentials);
  }

  // Makes them hold again after some tiles have new tables. Gives false once `work` has run out.
  bool Lower(const GateGraph& graph, std::span<const uint32_t> tiles, int64_t& work);

  size_t bytes() const { return pages_.bytes(); }
  size_t added_bytes() const { return bytes() - built_bytes_; }

  // Stands for a goal, once AddWayIn has been called for each gate from which that can be reached.
  static Potentials NoGoal() {
    Potentials goal;
    goal.fill(kMost);
    return goal;
  }
  void AddWayIn(uint32_t gate, double cost, Potentials& goal) const {
    const int32_t units = Units(cost);
    for (size_t i = 0; i < kCount; ++i) goal[i] = std::min(goal[i], of(gate)[i] + units);
  }
  void Prefetch(uint32_t gate) const {
    for (size_t i = 0; i < kCount; i += 16) __builtin_prefetch(&of(gate)[i]);
  }
  double Estimate(uint32_t gate, const Potentials& goal) const {
    const Potentials& own = of(gate);
    int32_t most = 0;
    for (size_t i = 0; i < kCount; ++i) most = std::max(most, goal[i] - own[i]);
    return most * unit_;
  }

  void Save(ArchiveWriter& archive) const {
    archive(unit_);
    for (size_t page = 0; page < pages_.page_count(); ++page)
      archive.Block(pages_.page(page), kInPage);
  }
  static GateLandmarks Load(ArchiveReader& archive, uint32_t gate_count) {
    GateLandmarks landmarks;
    landmarks.Allocate(gate_count);
    archive(landmarks.unit_);
    for (size_t page = 0; page < landmarks.pages_.page_count(); ++page)
      archive.Block(landmarks.pages_.Write(page), kInPage);
    return landmarks;
  }

 private:
  template <bool kForward>
  bool LowerHalf(const GateGraph& graph, std::span<const uint32_t> sources, int64_t& work);
  class Arcs;

  static constexpr size_t kHalf = kCount / 2;
  static constexpr size_t kInPage = 32;
  // No potential is larger in size, so that no sum or difference overflows.
  static constexpr int32_t kMost = (1 << 30) - 1;

  void Allocate(uint32_t gate_count) {
    pages_ = SharedPages<Potentials>::Dense(gate_count / kInPage + 1, kInPage, {});
    built_bytes_ = pages_.bytes();
  }
  const Potentials& of(uint32_t gate) const { return pages_.page(gate / kInPage)[gate % kInPage]; }
  int32_t Units(double cost) const {
    return static_cast<int32_t>(std::min<double>(cost * (kShortOfOne / unit_), kMost));
  }

  // Keeps a product that rounds up from passing the cost.
  static constexpr double kShortOfOne = 1 - 1e-12;

  SharedPages<Potentials> pages_;
  size_t built_bytes_ = 0;
  double unit_ = 1;
};

}  // namespace waypost
