#include "client/sdk/streams/reconnector.h"

#include <algorithm>

#include "client/sdk/clock.h"

namespace waypost::sdk {
namespace {

constexpr Timeout kFirstBackoff = std::chrono::milliseconds(50);

}  // namespace

Reconnector::Reconnector(Timeout max_backoff)
    : max_backoff_(std::max(kFirstBackoff, Bounded(max_backoff))), backoff_(kFirstBackoff) {}

absl::Status Reconnector::CallWhenReady(Connection::Call call) {
  grpc::ClientContext context;
  context.set_wait_for_ready(true);
  MutexLock lock(mutex_);
  if (stopped_) return absl::CancelledError();
  call_ = &context;
  lock.Unlock();
  const grpc::Status status = call(context);
  lock.Lock();
  call_ = nullptr;
  return FromGrpc(status);
}

bool Reconnector::Pause() {
  MutexLock lock(mutex_);
  // The jitter keeps the shards that lost one server from all coming back in the same instant.
  const auto pause = backoff_ * std::uniform_real_distribution(0.5, 1.0)(random_);
  backoff_ = std::min(2 * backoff_, max_backoff_);
  return !wake_.WaitFor(mutex_, pause,
                        [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return stopped_; });
}

void Reconnector::ResetBackoff() {
  const MutexLock lock(mutex_);
  backoff_ = kFirstBackoff;
}

void Reconnector::CancelCall() {
  const MutexLock lock(mutex_);
  if (call_ != nullptr) call_->TryCancel();
}

void Reconnector::Stop() {
  const MutexLock lock(mutex_);
  stopped_ = true;
  if (call_ != nullptr) call_->TryCancel();
  wake_.NotifyOne();
}

}  // namespace waypost::sdk
