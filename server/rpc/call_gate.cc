#include "server/rpc/call_gate.h"

#include <utility>

#include "server/nav/status_macros.h"

namespace waypost {

void CallGate::Leave::operator()(CallGate* gate) const {
  if (--gate->calls_ == 0 && gate->closed_) {
    const std::lock_guard lock(gate->mutex_);
    gate->emptied_.notify_all();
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

void CallGate::Watch(const void* key, std::function<void()> on_close) {
  const std::lock_guard lock(mutex_);
  watchers_[key] = std::move(on_close);
}

void CallGate::Unwatch(const void* key) {
  const std::lock_guard lock(mutex_);
  watchers_.erase(key);
}

void CallGate::Close() {
  closed_ = true;
  std::unique_lock lock(mutex_);
  const auto watchers = std::exchange(watchers_, {});
  lock.unlock();
  for (const auto& [key, on_close] : watchers) on_close();
}

uint64_t CallGate::WaitUntilEmpty(Clock::time_point deadline) {
  std::unique_lock lock(mutex_);
  return emptied_.wait_until(lock, deadline, [this] { return calls_ == 0; }) ? 0 : calls_.load();
}

}  // namespace waypost
