#pragma once

#include <vector>

#include "absl/status/status.h"
#include "client/cli/options/usage.h"
#include "waypost/options.h"

namespace waypost::cli {

// The options for TLS and tokens. No option takes a token itself, since anyone can read a command
// line.
std::vector<Option> CredentialOptions(Credentials& credentials);

// Reads WAYPOST_TOKEN, and each of those options from its variable, such as WAYPOST_TLS_CA.
absl::Status ReadCredentialVariables(Credentials& credentials);

}  // namespace waypost::cli
