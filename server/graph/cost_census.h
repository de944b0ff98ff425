#pragma once

#include <algorithm>
#include <cstdint>

#include "absl/container/inlined_vector.h"
#include "server/graph/types.h"

namespace waypost {

// Counts cells by their cost, so that after an edit the cheapest cost, and whether it is the only
// one, are known without a pass over the grid. Past a few different costs it errs on the safe side.
class CostCensus {
 public:
  void Add(double cost, uint64_t cells = 1) {
    if (auto* found = std::ranges::find(classes_, cost, &Class::cost); found != classes_.end()) {
      found->cells += cells;
    } else if (others_ == 0 && classes_.size() < kMaxClasses) {
      classes_.push_back({cost, cells});
    } else {
      others_ += cells;
      others_floor_ = std::min(others_floor_, cost);
    }
  }
  // A cell of this cost was added.
  void Remove(double cost) {
    if (auto* found = std::ranges::find(classes_, cost, &Class::cost); found != classes_.end()) {
      if (--found->cells == 0) classes_.erase(found);
    } else if (--others_ == 0) {
      others_floor_ = kInfinity;
    }
  }

  bool uniform() const { return others_ == 0 && classes_.size() <= 1; }
  // No cell costs less. 0 if there are none.
  double Floor() const {
    double floor = others_floor_;
    for (const Class& kind : classes_) floor = std::min(floor, kind.cost);
    return floor == kInfinity ? 0 : floor;
  }

 private:
  static constexpr size_t kMaxClasses = 16;
  struct Class {
    double cost;
    uint64_t cells;
  };

  // No class is added while there are others, so a cost is never counted in both.
  absl::InlinedVector<Class, 1> classes_;
  uint64_t others_ = 0;
  double others_floor_ = kInfinity;
};

}  // namespace waypost
