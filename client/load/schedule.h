#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>

#include "client/sdk/clock.h"

namespace waypost::load {

using sdk::Clock;

// Evenly spaced times at which calls are meant to be sent, however late the earlier ones were.
class Schedule {
 public:
  using Seconds = std::chrono::duration<double>;

  Schedule(Clock::time_point start, Seconds interval) : start_(start), interval_(interval) {}

  // When the call with this number, counted from 0, is due.
  Clock::time_point Due(uint64_t call) const {
    const Seconds offset =
        std::min<Seconds>(interval_ * static_cast<double>(call), sdk::Bounded(kNoTimeout));
    return start_ + std::chrono::round<Clock::duration>(offset);
  }
  // How many calls are due before `time`.
  uint64_t DueBefore(Clock::time_point time) const {
    return static_cast<uint64_t>(std::max(0.0, std::ceil((time - start_) / interval_)));
  }
  // The calls numbered `index`, `index + count`, `index + 2 * count` and so on.
  Schedule Share(uint64_t index, uint64_t count) const {
    return {Due(index), interval_ * static_cast<double>(count)};
  }

 private:
  Clock::time_point start_;
  Seconds interval_;
};

}  // namespace waypost::load
