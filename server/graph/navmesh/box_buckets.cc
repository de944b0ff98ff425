#include "server/graph/navmesh/box_buckets.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace waypost {
namespace {

constexpr double kSquaresPerBox = 2;
// Long slanting boxes could otherwise fill the memory.
constexpr uint64_t kMostListingsPerBox = 32;
// Past this, as in a town on a continent or a tall tower, a tree is the quicker.
constexpr uint32_t kMostInBucket = 24;

}  // namespace

template <typename Visit>
void BoxBuckets::ForEachSquare(const Box& box, Visit visit) const {
  const Flat min = Scaled({box.min.x, box.min.y});
  const Flat max = Scaled({box.max.x, box.max.y});
  for (auto row = static_cast<uint32_t>(min.y); row <= max.y; ++row) {
    for (auto column = static_cast<uint32_t>(min.x); column <= max.x; ++column) {
      visit(size_t{row} * columns_ + column);
    }
  }
}

BoxBuckets::BoxBuckets(const std::vector<Box>& boxes, const Box& bounds)
    : origin_{bounds.min.x, bounds.min.y} {
  const Flat size = Flat{bounds.max.x, bounds.max.y} - origin_;
  const double squares = kSquaresPerBox * static_cast<double>(boxes.size());
  scale_ = std::min(std::sqrt(squares / (size.x * size.y)), squares / std::max(size.x, size.y));
  if (!std::isnormal(scale_)) return;
  double listings = 0;
  for (const Box& box : boxes) {
    listings += ((box.max.x - box.min.x) * scale_ + 2) * ((box.max.y - box.min.y) * scale_ + 2);
  }
  if (listings > static_cast<double>(std::min<uint64_t>(kMostListingsPerBox * boxes.size(),
                                                        std::numeric_limits<uint32_t>::max()))) {
    return;
  }
  columns_ = static_cast<uint32_t>(size.x * scale_) + 1;
  rows_ = static_cast<uint32_t>(size.y * scale_) + 1;
  first_.resize(size_t{columns_} * rows_ + 1);
  for (const Box& box : boxes) ForEachSquare(box, [&](size_t square) { ++first_[square]; });
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  items_.resize(first_.back());
  for (uint32_t item = 0; item < boxes.size(); ++item) {
    ForEachSquare(boxes[item], [&](size_t square) { items_[--first_[square]] = item; });
  }
}

BoxBuckets::Bucket BoxBuckets::At(Flat place) const {
  const Flat at = Scaled(place);
  const bool inside = at.x >= 0 && at.x < columns_ && at.y >= 0 && at.y < rows_;
  if (!inside) return {};
  const auto column = static_cast<uint32_t>(at.x);
  const auto row = static_cast<uint32_t>(at.y);
  const uint32_t* first = &first_[size_t{row} * columns_ + column];
  if (first[1] - first[0] > kMostInBucket) return {};
  const Flat share{at.x - column, at.y - row};
  // Half of the way to the square's edge leaves rounding no say.
  return {{items_.data() + first[0], items_.data() + first[1]},
          std::min({share.x, 1 - share.x, share.y, 1 - share.y}) / scale_ / 2};
}

}  // namespace waypost
