#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace waypost::cli {

// The bytes of a file or pipe. Errors name it.
absl::StatusOr<std::string> ReadWholeFile(const std::string& path);

}  // namespace waypost::cli
