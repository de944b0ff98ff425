#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace waypost::cli {

// The bytes of a file or pipe. Errors name it.
absl::StatusOr<std::string> ReadWholeFile(const std::string& path);
// Creates or replaces a file.
absl::Status WriteWholeFile(const std::string& path, const std::string& bytes);
// Finds out before long work whether that would be refused, and leaves the file as it was.
absl::Status CheckWritable(const std::string& path);

}  // namespace waypost::cli
