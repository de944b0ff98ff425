#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "client/load/histogram.h"
#include "client/load/load.h"

namespace waypost::load {

// What happened in each stretch of a test, in bounded memory: when there are too many slices, each
// two become one.
class Timeline {
 public:
  static constexpr size_t kMostSlices = 200;

  struct Slice {
    // Seconds into the test.
    double start = 0;
    double end = 0;
    Histogram latency_nanos = {};
    Histogram edit_nanos = {};
    uint64_t errors = 0;
  };

  // Takes the figures so far, at about even intervals and at the end.
  void Add(const LoadReport& so_far);
  // In order, with no gaps. A last one too short to give a steady rate is joined to the one before.
  std::vector<Slice> Slices() const;

 private:
  std::vector<Slice> slices_;
  LoadReport last_;
  size_t reports_per_slice_ = 1;
  size_t reports_ = 0;
};

}  // namespace waypost::load
