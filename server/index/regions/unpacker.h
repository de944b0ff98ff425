#pragma once

#include <cstdint>

#include "absl/container/inlined_vector.h"
#include "server/index/regions/region_index.h"

namespace waypost {

// Turns ways between gates into steps. It picks the cheapest part again at each level, and so needs
// no table to be exactly the sum of those below it.
//
// A long way reads hundreds of tables, and few of them are in the CPU's cache. So it goes down the
// tree for all parts of the way together, and waits for their tables at the same time.
class RegionUnpacker {
 public:
  RegionUnpacker(const RegionIndex& index, const PatchedMesh& mesh)
      : index_(index), tree_(index.tree()), mesh_(mesh) {}

  // Each adds the next part of the way, within a region: from a point of its separator to a gate,
  // from a gate to a point, or between two points.
  void Leave(RegionId id, size_t point, size_t gate);
  void Enter(RegionId id, size_t gate, size_t point);
  void Follow(RegionId id, size_t from, size_t to, size_t depth = 0);

  // Extends a route that has come to the first gate. Fails if the tables lead round in a circle.
  bool AppendTo(Route& route);

 private:
  // From one gate of a region to another.
  struct Crossing {
    RegionId region = kNoRegion;
    uint16_t from = 0;
    uint16_t to = 0;
  };
  using Crossings = absl::InlinedVector<Crossing, 64>;

  void Add(RegionId id, size_t from, size_t to);
  // Adds the crossings of the halves that stand for one.
  void Split(Crossing crossing);
  void PrefetchTables(const Crossings& crossings) const;
  void PrefetchWays() const;

  const RegionIndex& index_;
  const RegionTree& tree_;
  const PatchedMesh& mesh_;
  Crossings crossings_;
  // No sound way comes near this.
  int64_t steps_left_ = 64 * int64_t{mesh_.side_limit()};
};

}  // namespace waypost
