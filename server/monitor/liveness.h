#pragma once

#include <functional>
#include <map>
#include <string>

#include "absl/status/status.h"
#include "common/mutex.h"
#include "server/base/clock.h"

namespace waypost {

// Whether the server still gets work done, or has threads so stuck that only a restart helps. A
// server that is only busy, starting or cut off from its database is alive. Thread-safe.
class Liveness {
 public:
  // For how long some threads have made no progress. It runs on the thread of each probe, and must
  // not block.
  using Stall = std::function<Clock::duration()>;

  // With no limit, the default, the server is always alive.
  void set_limit(Clock::duration limit);
  // `threads` names them, as in "the search workers".
  void Watch(const std::string& threads, Stall stall);

  // UNAVAILABLE, naming the threads, if some have stalled for longer than the limit.
  absl::Status Check() const;

 private:
  mutable Mutex mutex_;
  Clock::duration limit_ ABSL_GUARDED_BY(mutex_){};
  std::map<std::string, Stall> stalls_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace waypost
