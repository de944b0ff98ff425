#pragma once

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "server/store/database.h"

namespace waypost::store {

// Creates the tables if there are none, within the caller's transaction, and gives their format,
// which is one that this release reads.
absl::StatusOr<uint64_t> SetUpTables(DatabaseConnection& connection);

// FAILED_PRECONDITION unless this release reads that format.
absl::Status CheckFormat(const std::string& what, uint64_t format);
// FAILED_PRECONDITION unless a store that is open is still in the format that this release writes.
absl::Status CheckCurrentFormat(uint64_t format);

// Those that format 5 added, unless they are there.
absl::Status AddPortalTables(DatabaseConnection& connection);

}  // namespace waypost::store
