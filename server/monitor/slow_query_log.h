#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "common/mutex.h"
#include "server/base/task_queue.h"
#include "waypost/v1/slow_query.pb.h"

namespace waypost {

struct SlowQueryOptions {
  std::string file;  // Empty for no log.
  uint32_t millis = 100;
};

// Appends slow queries to a file, one line of JSON each, on a thread of its own. Under overload
// every query is slow, so it takes only a few a second, and counts the rest. Thread-safe.
class SlowQueryLog {
 public:
  ~SlowQueryLog();

  // Call this once, before any other method. Fails with INVALID_ARGUMENT if it cannot append.
  absl::Status Open(const SlowQueryOptions& options);
  // Goes on in a new file if the old one was renamed.
  void Reopen();

  bool enabled() const { return !options_.file.empty(); }
  // Counts a query that took this long if it is slow, and says whether to Add it.
  bool Wants(double seconds);
  // Sets the entry's time. It does not wait for the disk.
  void Add(v1::SlowQuery entry);

  uint64_t slow() const { return slow_; }
  uint64_t written() const { return written_; }

 private:
  // Once there is a writer, only its thread touches the file.
  absl::Status OpenFile();
  void Write(const v1::SlowQuery& entry);

  SlowQueryOptions options_;
  std::atomic<uint64_t> slow_ = 0;
  std::atomic<uint64_t> written_ = 0;

  Mutex mutex_;
  Clock::time_point window_end_ ABSL_GUARDED_BY(mutex_);
  uint32_t taken_in_window_ ABSL_GUARDED_BY(mutex_) = 0;

  int file_ = -1;
  bool failing_ = false;
  std::optional<TaskQueue> writer_;
};

}  // namespace waypost
