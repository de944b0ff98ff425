#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <shared_mutex>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/runtime/snapshot.h"

namespace waypost {

// The current snapshot of each name. Thread-safe.
class Catalog {
 public:
  // Gives the snapshot its version, and retires the one that it replaces. For both of these, an
  // expected version of 0 means "absent", and another than the current one is ABORTED.
  absl::Status Put(const std::shared_ptr<Snapshot>& snapshot,
                   std::optional<uint64_t> expected_version);
  absl::Status Delete(const std::string& name, std::optional<uint64_t> expected_version);

  absl::StatusOr<std::shared_ptr<Snapshot>> Find(const std::string& name) const;
  // Up to `limit` snapshots whose names start with `prefix` and sort after `after`.
  std::vector<std::shared_ptr<Snapshot>> List(const std::string& prefix, const std::string& after,
                                              size_t limit) const;
  void RetireAll();

 private:
  mutable std::shared_mutex mutex_;
  std::map<std::string, std::shared_ptr<Snapshot>> snapshots_;
  // A new graph starts above this, so that a name never has a version twice.
  uint64_t highest_deleted_version_ = 0;
};

}  // namespace waypost
