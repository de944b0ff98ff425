#pragma once

#include <string>

#include "absl/status/status.h"

namespace waypost {

// Fails with INVALID_ARGUMENT if no graph may have this name.
absl::Status CheckGraphName(const std::string& name);

}  // namespace waypost
