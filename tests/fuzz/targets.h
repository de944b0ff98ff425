// One fuzz target for each parser. libFuzzer runs them through entry.cc, and seeds_test.cc runs
// them on their seeds in every build.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace waypost::fuzz {

// Whether the parser accepted an input. An error is a finding: it broke one of its promises.
using Verdict = absl::StatusOr<bool>;

struct Target {
  std::string name;
  std::function<Verdict(std::string_view input)> run;
  // Inputs that it accepts. Some are read from the public files, if WAYPOST_DATA names them.
  std::vector<std::string> seeds;
};

std::vector<Target> AllTargets();

// The parts of AllTargets.
std::vector<Target> GraphTargets();
std::vector<Target> NavmeshTargets();
std::vector<Target> StoreTargets();
std::vector<Target> TextTargets();
std::vector<Target> TiledTargets();

}  // namespace waypost::fuzz
