#include "client/sdk/redialer.h"

#include <algorithm>

#include "client/sdk/clock.h"

namespace waypost::sdk {
namespace {

constexpr Timeout kFirstBackoff = std::chrono::milliseconds(50);

}  // namespace

Redialer::Redialer(Timeout max_backoff)
    : max_backoff_(std::max(kFirstBackoff, Bounded(max_backoff))), backoff_(kFirstBackoff) {}

absl::Status Redialer::CallWhenReady(Connection::Call call) {
  grpc::ClientContext context;
  context.set_wait_for_ready(true);
  std::unique_lock lock(mutex_);
  if (stopped_) return absl::CancelledError();
  call_ = &context;
  lock.unlock();
  const grpc::Status status = call(context);
  lock.lock();
  call_ = nullptr;
  return FromGrpc(status);
}

bool Redialer::Pause() {
  std::unique_lock lock(mutex_);
  // The jitter keeps the shards that lost one server from all coming back in the same instant.
  const auto pause = backoff_ * std::uniform_real_distribution(0.5, 1.0)(random_);
  backoff_ = std::min(2 * backoff_, max_backoff_);
  return !wake_.wait_for(lock, pause, [this] { return stopped_; });
}

void Redialer::ResetBackoff() {
  const std::lock_guard lock(mutex_);
  backoff_ = kFirstBackoff;
}

void Redialer::CancelCall() {
  const std::lock_guard lock(mutex_);
  if (call_ != nullptr) call_->TryCancel();
}

void Redialer::Stop() {
  const std::lock_guard lock(mutex_);
  stopped_ = true;
  if (call_ != nullptr) call_->TryCancel();
  wake_.notify_one();
}

}  // namespace waypost::sdk
