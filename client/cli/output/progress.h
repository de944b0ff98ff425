#pragma once

#include <string>
#include <thread>

#include "common/mutex.h"

namespace waypost::cli {

// Says on standard error what is going on, for as long as it lives. On a terminal that is one line,
// redrawn and finally erased; elsewhere it is a new line every few seconds. Brief work shows
// nothing. It has its own thread, so that its clock runs on during a blocking call.
class Progress {
 public:
  Progress(std::string text, bool quiet);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void Set(std::string text);

 private:
  void Show();

  Mutex mutex_;
  CondVar wake_;
  std::string text_ ABSL_GUARDED_BY(mutex_);
  bool done_ ABSL_GUARDED_BY(mutex_) = false;
  std::thread thread_;
};

}  // namespace waypost::cli
