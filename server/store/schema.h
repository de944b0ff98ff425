#pragma once

#include <string>

#include "absl/status/status.h"
#include "server/store/database.h"

namespace waypost::store {

// Creates the tables if there are none, within the caller's transaction, and checks the format.
absl::Status SetUpTables(DatabaseConnection& connection);

// FAILED_PRECONDITION unless this release reads that format.
absl::Status CheckFormat(const std::string& what, uint64_t format);

}  // namespace waypost::store
