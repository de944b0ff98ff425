#pragma once

#include "absl/status/status.h"
#include "server/catalog/versions/snapshot.h"
#include "server/planners/path_options.h"

namespace waypost {

// Errors name the field.
absl::Status CheckTiming(const Timing& timing, const Snapshot& snapshot);

}  // namespace waypost
