#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "server/access/grant.h"

namespace waypost {

struct TokenEntry {
  std::string token;
  Rights rights;
};

// Reads lines such as "shard-eu read-write eu/* TOKEN"; docs/security.md has the format. An error
// names the line and the column, and quotes neither, since a token may be in the wrong one.
absl::StatusOr<std::vector<TokenEntry>> ParseTokenFile(absl::string_view text);

}  // namespace waypost
