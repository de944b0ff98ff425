#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "common/mutex.h"

namespace waypost::sdk {

// The version that this client's last write gave each graph. Queries ask for at least that, so that
// a replica which is behind catches up first. Thread-safe.
class WrittenVersions {
 public:
  // At least this many of the graphs written last are remembered.
  static constexpr size_t kRemembered = 65536;

  void Note(const std::string& graph, uint64_t version);
  // 0 if none is known.
  uint64_t Find(const std::string& graph) const;
  // For a version that the server says was never reached: it has lost its graphs, or gone back to
  // older ones, and asking on would fail every query.
  void Forget(const std::string& graph, uint64_t version);

  // Raises the query's min_version. Gives the new value, or 0 if it was high enough.
  template <typename Query>
  uint64_t Stamp(Query& query) const {
    const uint64_t version = Find(query.graph());
    if (version <= query.min_version()) return 0;
    query.set_min_version(version);
    return version;
  }

 private:
  using Versions = absl::flat_hash_map<std::string, uint64_t>;

  mutable Mutex mutex_;
  // Instances expire unannounced, so `newer_` replaces `older_` whenever it is full.
  Versions newer_ ABSL_GUARDED_BY(mutex_);
  Versions older_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace waypost::sdk
