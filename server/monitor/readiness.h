#pragma once

#include <functional>
#include <map>
#include <string>

#include "absl/status/status.h"
#include "common/mutex.h"

namespace waypost {

// Whether the server should be sent traffic: it should when every check passes. Thread-safe.
class Readiness {
 public:
  // It runs on the thread of each probe, and must not block.
  using Check = std::function<absl::Status()>;

  // The check "serving" fails until it is replaced, so a server is not ready while it starts.
  Readiness();

  // Replaces any check of the same name. Anyone may be shown the name, but not the check's message.
  void AddCheck(const std::string& name, Check check);
  // The result of each check, by name.
  std::map<std::string, absl::Status> Run() const;

 private:
  mutable Mutex mutex_;
  std::map<std::string, Check> checks_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace waypost
