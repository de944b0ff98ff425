#pragma once

#include "client/cli/options/usage.h"
#include "waypost/v1/graph_service.pb.h"

namespace waypost::cli {

// Adds an option for each field of `settings`, grouped by the formats that read them.
void AddFileOptions(v1::FileOptions& settings, Usage& usage);

}  // namespace waypost::cli
