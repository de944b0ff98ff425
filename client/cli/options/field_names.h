#pragma once

#include <span>
#include <string>
#include <string_view>

#include "client/cli/options/usage.h"

namespace waypost::cli {

// A message of the server's, with the fields of the API spelled as the command's options.
std::string WithOptionNames(std::string_view message, const Usage& usage);
// The same with the names that were typed in place of their nodes' ids.
std::string WithNodeNames(std::string message, std::span<char*> arguments);

}  // namespace waypost::cli
