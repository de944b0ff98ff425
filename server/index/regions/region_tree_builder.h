#pragma once

#include <array>
#include <span>
#include <vector>

#include "server/index/regions/region_tree.h"

namespace waypost {

// Appends regions to a tree, each after its halves. Its arguments must outlive it.
class RegionTreeBuilder {
 public:
  using GateKeys = std::vector<RegionTree::GateKey>;

  RegionTreeBuilder(const Mesh& mesh, const BuildControl& control, RegionTree& tree);

  absl::Status BuildAll();

  // Both take polygons that are in no dead end. Those that are stay with the polygon that they hang
  // from, so that no gate is in one.
  absl::StatusOr<RegionId> Divide(std::span<const PolygonId> polygons);
  absl::StatusOr<RegionId> DivideIslands(std::span<const PolygonId> polygons);
  // Takes all its members.
  RegionId AddLeaf(std::span<const PolygonId> members);
  // The members of each region follow those of the one before.
  RegionId Join(RegionId first, RegionId second);
  RegionId PairUp(std::span<const RegionId> regions);

  // Once the last region is the root.
  void SetDepths();
  // Gives a region its gates, and returns their keys. A leaf has no use for those of `halves`.
  absl::StatusOr<GateKeys> LayOut(RegionId id, const std::array<GateKeys, 2>& halves);

 private:
  absl::StatusOr<RegionId> DivideRun(uint32_t first, uint32_t count);
  // Reorders a run of `order_` so that few gates lie between its two parts, and gives the size of
  // the first.
  absl::StatusOr<uint32_t> Halve(uint32_t first, uint32_t count);
  void AppendWithDeadEnds(PolygonId polygon, std::vector<PolygonId>& members) const;
  // The same for a side and its twin.
  uint32_t GateCount(EdgeId edge) const;
  GateKeys LayOutLeaf(RegionId id);
  absl::StatusOr<GateKeys> LayOutAll(RegionId id);

  const Mesh& mesh_;
  const BuildControl& control_;
  RegionTree& tree_;
  // The polygons that are divided, and where each is among them.
  std::vector<PolygonId> order_;
  std::vector<uint32_t> places_;
  // By side, if all of the tree is built.
  std::vector<uint8_t> gate_counts_;
  uint64_t table_bytes_ = 0;
  uint64_t table_steps_ = 0;
};

}  // namespace waypost
