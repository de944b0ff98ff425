#include "server/rpc/admission/call_gate.h"

#include <utility>

#include "common/status_macros.h"

namespace waypost {

void CallGate::Leave::operator()(CallGate* gate) const {
  if (--gate->calls_ == 0 && gate->closed_) {
    const MutexLock lock(gate->mutex_);
    gate->emptied_.NotifyAll();
  }
}

absl::StatusOr<CallGate::Pass> CallGate::Enter() {
  // Counting before checking means that a drain either sees this call or refuses it.
  ++calls_;
  Pass pass(this);
  RETURN_IF_ERROR(CheckOpen());
  return pass;
}

absl::Status CallGate::CheckOpen() const {
  return closed_ ? absl::UnavailableError("the server is shutting down") : absl::OkStatus();
}

void CallGate::Watch(const void* key, std::function<void()> on_alert) {
  const MutexLock lock(mutex_);
  watchers_[key] = std::move(on_alert);
}

void CallGate::Unwatch(const void* key) {
  const MutexLock lock(mutex_);
  watchers_.erase(key);
}

void CallGate::Alert() {
  MutexLock lock(mutex_);
  const auto watchers = watchers_;
  lock.Unlock();
  for (const auto& [key, on_alert] : watchers) on_alert();
}

void CallGate::Close() {
  closed_ = true;
  Alert();
}

uint64_t CallGate::WaitUntilEmpty(Clock::time_point deadline) {
  MutexLock lock(mutex_);
  return emptied_.WaitUntil(mutex_, deadline,
                            [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return calls_ == 0; })
             ? 0
             : calls_.load();
}

}  // namespace waypost
