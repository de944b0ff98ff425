#pragma once

#include <atomic>
#include <cstdint>
#include <limits>

#include "absl/status/status.h"
#include "absl/strings/str_format.h"

namespace waypost {

// What may stop the building of an index.
struct BuildControl {
  uint64_t budget_bytes = std::numeric_limits<uint64_t>::max();
  // Any thread may set this. May be null.
  const std::atomic<bool>* cancelled = nullptr;

  absl::Status StillWanted() const {
    if (cancelled == nullptr || !cancelled->load(std::memory_order_relaxed)) return {};
    return absl::CancelledError("the index is no longer wanted");
  }

  // Fails with RESOURCE_EXHAUSTED if `what` would take more than the budget.
  absl::Status Fits(const char* what, uint64_t bytes) const {
    if (bytes <= budget_bytes) return StillWanted();
    constexpr double kMebibyte = 1 << 20;
    return absl::ResourceExhaustedError(absl::StrFormat(
        "%s would take over %.1f MiB, and the index budget is %.1f MiB", what,
        static_cast<double>(bytes) / kMebibyte, static_cast<double>(budget_bytes) / kMebibyte));
  }
};

}  // namespace waypost
