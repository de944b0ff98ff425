#pragma once

#include <vector>

#include "server/graph/types.h"

namespace waypost {

// The times at which something must not be done. Each is a span without its ends, which may repeat.
class Hazards {
 public:
  // Times nearer than this count as one.
  static constexpr double kInstant = 1e-8;

  struct Span {
    double from = kInfinity;
    double to = kInfinity;
  };

  size_t size() const { return hazards_.size(); }
  void Clear() { hazards_.clear(); }
  // A `period` of 0 means once.
  void Add(Span span, double period) { hazards_.push_back({span, period}); }
  // Adds each of `other`, with its start and its end this much earlier.
  void AddEarlier(const Hazards& other, double start_by, double end_by);

  // The first safe time from `time` on; infinite if there is none. It also gives up, and sets
  // `gave_up`, where spans of several periods leave no gap for very long.
  double FirstSafe(double time, bool& gave_up) const;
  // The first span after a safe time.
  Span Next(double time) const;

 private:
  struct Hazard {
    Span span;
    double period;

    // Its first turn that ends after `time`.
    Span After(double time) const;
  };

  std::vector<Hazard> hazards_;
};

}  // namespace waypost
