#pragma once

// Cuts split the sides that gates stand on, erosion closes some, and edits add links. So in one
// view a region may have other gates than the tree gives it.

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/functional/function_ref.h"
#include "server/index/regions/region_tree.h"

namespace waypost {

// What takes the place of the tree's layout of a region.
struct OwnLayout {
  RegionTree::Layout view() const {
    return {static_cast<uint32_t>(gates.size() + origins.size()), separator_count, gates.data(),
            origins.data()};
  }
  size_t bytes() const { return sizeof(*this) + HeapBytes(gates, origins); }
  bool operator==(const OwnLayout&) const = default;

  uint32_t separator_count = 0;
  std::vector<RegionTree::Gate> gates;
  std::vector<RegionTree::Origin> origins;
  // A hash of the uploaded sides and the links that its gates are on, in order. It is 0 if they are
  // those of the tree, and then the regions above need not know.
  uint64_t shape = 0;
};

// Both give null where the tree's layout holds.
std::unique_ptr<const OwnLayout> LayOutLeaf(const PatchedMesh& mesh, const RegionTree& tree,
                                            RegionId leaf);
// `own` gives that of each region below, or null.
std::unique_ptr<const OwnLayout> LayOutHalves(const PatchedMesh& mesh, const RegionTree& tree,
                                              RegionId region,
                                              absl::FunctionRef<const OwnLayout*(RegionId)> own);

}  // namespace waypost
