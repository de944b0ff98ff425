#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace waypost {

// The bytes of a file of tokens, certificates or keys. Fails with INVALID_ARGUMENT, naming the file
// and the flag that gave it.
absl::StatusOr<std::string> ReadSecretFile(const std::string& flag, const std::string& path);

}  // namespace waypost
