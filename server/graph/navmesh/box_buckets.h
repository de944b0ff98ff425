#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "server/graph/plane.h"
#include "server/graph/types.h"

namespace waypost {

// Squares over some boxes as seen from above, each with a list of the boxes that it meets. It finds
// the few at a place in one look, where a tree would descend a dozen levels. Immutable.
class BoxBuckets {
 public:
  struct Bucket {
    std::span<const uint32_t> items;
    // No box that is not listed comes this near the place. 0 where the buckets are of no use.
    double clear_range = 0;
  };

  BoxBuckets() = default;
  BoxBuckets(const std::vector<Box>& boxes, const Box& bounds);

  size_t bytes() const { return HeapBytes(first_, items_); }
  Bucket At(Flat place) const;

 private:
  // In squares from the lowest corner.
  Flat Scaled(Flat place) const { return (place - origin_) * scale_; }
  template <typename Visit>
  void ForEachSquare(const Box& box, Visit visit) const;

  Flat origin_;
  double scale_ = 0;
  uint32_t columns_ = 0;
  uint32_t rows_ = 0;
  std::vector<uint32_t> first_;
  std::vector<uint32_t> items_;
};

}  // namespace waypost
