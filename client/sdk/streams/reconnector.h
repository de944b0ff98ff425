#pragma once

#include <random>

#include "absl/status/status.h"
#include "client/sdk/connection.h"
#include "common/mutex.h"

namespace waypost::sdk {

// Serves a thread that opens a stream again whenever it ends: it makes that thread's calls and
// pauses, and lets other threads interrupt them. Thread-safe.
class Reconnector {
 public:
  explicit Reconnector(Timeout max_backoff);

  // Makes a call that waits for a connection. One at a time.
  absl::Status CallWhenReady(Connection::Call call);
  // Sleeps, for longer each time. False once stopped.
  bool Pause();
  // Says that the stream works, so that the next pause is short.
  void ResetBackoff();

  void CancelCall();
  // Ends the call or pause under way, and all later ones.
  void Stop();

 private:
  const Timeout max_backoff_;

  Mutex mutex_;
  CondVar wake_;
  std::minstd_rand random_ ABSL_GUARDED_BY(mutex_){std::random_device{}()};
  grpc::ClientContext* call_ ABSL_GUARDED_BY(mutex_) = nullptr;
  Timeout backoff_ ABSL_GUARDED_BY(mutex_);
  bool stopped_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace waypost::sdk
