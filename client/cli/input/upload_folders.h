#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace waypost::cli {

// Replaces each folder with the files directly in it, in order of name, but for hidden ones. Of a
// folder of MMO tiles it takes one map: the only one, or else `map`, with which its files' names
// start.
absl::StatusOr<std::vector<std::filesystem::path>> ExpandFolders(
    const std::vector<std::filesystem::path>& paths, const std::string& map);

}  // namespace waypost::cli
