#pragma once

// The files of the Grid-based Path Planning Competition's dynamic track. A .scen file of "version
// 2" gives the size of a grid that starts wholly open, and then commands: "P bucket patch x y"
// pastes a patch of the .patch file, and "Q bucket x y x y length" asks for a path.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "client/cli/input/scenario.h"

namespace waypost::cli {

// Rows of '.' and '#', at least one, all of one length.
using Patch = std::vector<std::string>;

struct DynamicScenario {
  struct Paste {
    size_t line = 0;
    uint32_t patch = 0;
    uint32_t x = 0;
    uint32_t y = 0;
  };
  // Pastes, and then the queries on the grid that they leave.
  struct Round {
    std::vector<Paste> pastes;
    ScenarioFile queries;
  };

  uint32_t width = 0;
  uint32_t height = 0;
  std::string patch_file;  // As written.
  std::vector<Round> rounds;
  std::vector<Patch> patches;
};

// Errors name the file and the line. This leaves `patches` empty.
absl::StatusOr<DynamicScenario> ParseDynamicScenario(const std::string& name,
                                                     std::string_view bytes);
absl::StatusOr<std::vector<Patch>> ParsePatchFile(const std::string& name, std::string_view bytes);
// Reads both, and checks that each paste fits the grid. With no `patch_path`, the patch file is the
// one that the scenario names, from the scenario's folder.
absl::StatusOr<DynamicScenario> ReadDynamicScenario(const std::string& path,
                                                    std::string patch_path = "");

}  // namespace waypost::cli
