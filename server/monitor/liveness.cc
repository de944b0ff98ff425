#include "server/monitor/liveness.h"

#include <utility>

#include "absl/strings/str_cat.h"

namespace waypost {

void Liveness::set_limit(Clock::duration limit) {
  const MutexLock lock(mutex_);
  limit_ = limit;
}

void Liveness::Watch(const std::string& threads, Stall stall) {
  const MutexLock lock(mutex_);
  stalls_[threads] = std::move(stall);
}

absl::Status Liveness::Check() const {
  const MutexLock lock(mutex_);
  if (limit_ == Clock::duration()) return absl::OkStatus();
  for (const auto& [threads, stall] : stalls_) {
    if (stall() > limit_) return absl::UnavailableError(absl::StrCat("stuck: ", threads));
  }
  return absl::OkStatus();
}

}  // namespace waypost
