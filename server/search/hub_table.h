#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace waypost {

// A way from an end of a path into a hierarchy of corners.
struct CornerLink {
  int64_t length = 0;
  uint32_t rank = 0;
  // The side of the corner's wall that it comes from; see CornerMap::SideOf.
  uint32_t side = 0;
};

// The least value offered for each hub. Each search adds a smaller base than the last to what it
// offers, so an old value is only ever too large: it takes no branch to tell, and the table is
// cleared only when the bases run out.
class HubTable {
 public:
  // Values below this can be added to the base.
  static constexpr uint64_t kSpan = uint64_t{1} << 55;

  void Reset(size_t hub_count) {
    constexpr uint64_t kFirstBase = 0 - 2 * kSpan;
    if (base_ == 0) {
      values_.clear();
      base_ = kFirstBase;
    }
    if (values_.size() < hub_count) values_.resize(hub_count, kFirstBase);
    base_ -= kSpan;
  }

  uint64_t base() const { return base_; }
  uint64_t* values() { return values_.data(); }
  const uint64_t* values() const { return values_.data(); }

 private:
  std::vector<uint64_t> values_;
  uint64_t base_ = 0;
};

}  // namespace waypost
