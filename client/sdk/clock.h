#pragma once

#include <algorithm>
#include <chrono>

#include "waypost/options.h"

namespace waypost::sdk {

using Clock = std::chrono::steady_clock;

// Brings a timeout, even kNoTimeout, into a range that can be added to any clock's time.
constexpr Timeout Bounded(Timeout timeout) {
  return std::clamp<Timeout>(timeout, Timeout::zero(), std::chrono::years(10));
}

}  // namespace waypost::sdk
