#include "server/monitor/readiness.h"

#include <utility>

namespace waypost {

Readiness::Readiness() {
  AddCheck("serving", [] { return absl::UnavailableError("the server is starting"); });
}

void Readiness::AddCheck(const std::string& name, Check check) {
  const MutexLock lock(mutex_);
  checks_[name] = std::move(check);
}

std::map<std::string, absl::Status> Readiness::Run() const {
  std::map<std::string, absl::Status> results;
  const MutexLock lock(mutex_);
  for (const auto& [name, check] : checks_) results[name] = check();
  return results;
}

}  // namespace waypost
