#include "client/sdk/written_versions.h"

#include <algorithm>
#include <utility>

namespace waypost::sdk {

void WrittenVersions::Note(const std::string& graph, uint64_t version) {
  const MutexLock lock(mutex_);
  if (newer_.size() >= kRemembered) older_ = std::exchange(newer_, {});
  if (const auto old = older_.extract(graph)) version = std::max(version, old.mapped());
  uint64_t& known = newer_[graph];
  known = std::max(known, version);
}

uint64_t WrittenVersions::Find(const std::string& graph) const {
  const MutexLock lock(mutex_);
  for (const Versions* versions : {&newer_, &older_}) {
    if (const auto found = versions->find(graph); found != versions->end()) return found->second;
  }
  return 0;
}

void WrittenVersions::Forget(const std::string& graph, uint64_t version) {
  const MutexLock lock(mutex_);
  for (Versions* versions : {&newer_, &older_}) {
    const auto found = versions->find(graph);
    if (found != versions->end() && found->second == version) versions->erase(found);
  }
}

}  // namespace waypost::sdk
