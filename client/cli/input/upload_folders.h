#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace waypost::cli {

// The starts of the names of an MMO map's files, and of the map that it falls back on.
struct MapChoice {
  std::string map;
  std::string parent;
};

// Replaces each folder with the files directly in it, in order of name, but for hidden ones. Of a
// folder of MMO tiles it takes one map: the only one, or else the one chosen.
absl::StatusOr<std::vector<std::filesystem::path>> ExpandFolders(
    const std::vector<std::filesystem::path>& paths, const MapChoice& choice);

}  // namespace waypost::cli
