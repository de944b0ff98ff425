#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "absl/status/statusor.h"
#include "client/cli/options/usage.h"

namespace waypost::cli {

// Gives each argument in turn to its option's parser, and returns the index of the command chosen.
// Returns none if it printed the help or version instead. The options of `program` may stand before
// or after the command. An error is wrong usage.
absl::StatusOr<std::optional<size_t>> ParseCommandLine(std::span<char*> arguments,
                                                       const Usage& program,
                                                       std::span<const Usage> commands);

}  // namespace waypost::cli
