#pragma once

#include <condition_variable>
#include <mutex>
#include <random>

#include "absl/status/status.h"
#include "client/sdk/connection.h"

namespace waypost::sdk {

// Serves a thread that opens a stream again whenever it ends: it makes that thread's calls and
// pauses, and lets other threads interrupt them. Thread-safe.
class Redialer {
 public:
  explicit Redialer(Timeout max_backoff);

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

  std::mutex mutex_;
  std::condition_variable wake_;
  std::minstd_rand random_{std::random_device{}()};
  grpc::ClientContext* call_ = nullptr;
  Timeout backoff_;
  bool stopped_ = false;
};

}  // namespace waypost::sdk
