#pragma once

#include <functional>
#include <string>

#include "absl/status/status.h"
#include "server/store/database.h"

namespace waypost::store {

// Takes a line for the log.
using Notify = std::function<void(bool trouble, const std::string& message)>;

// Takes a store to the current format. The navmeshes of format 1 get new images, under the ids that
// they had. Later formats need only the new number, which keeps older servers out. It
// changes all or nothing, and other servers may write or migrate meanwhile. A layer that is damaged
// is left as it is. `connection` has no transaction, and after an error is to be closed.
absl::Status Migrate(DatabaseConnection& connection, uint64_t format, const Notify& notify);

}  // namespace waypost::store
