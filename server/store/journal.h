#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/store/records.h"

namespace waypost::store {

// Puts the writes to all names in one order, and gives them their versions. Thread-safe.
class Journal {
 public:
  virtual ~Journal() = default;

  // Takes all the writes or none, and updates their heads. ABORTED means that a name was not as a
  // write needs. After UNAVAILABLE they may or may not have been taken.
  virtual absl::Status Commit(std::span<Write> writes) = 0;

  // Those of `keys` that earlier edits of a history had.
  virtual absl::StatusOr<std::vector<EditKey>> FindKeys(uint64_t history,
                                                        std::span<const std::string> keys) = 0;
};

}  // namespace waypost::store
