#pragma once

// Moving AI's scenario files: after "version 1", each line is a bucket, a map's name, its width and
// height, the start's x and y, the goal's x and y, and the length of a shortest path.

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace waypost::cli {

struct Scenario {
  size_t line = 0;
  double map_width = 0;
  double map_height = 0;
  double start_x = 0;
  double start_y = 0;
  double goal_x = 0;
  double goal_y = 0;
  double length = 0;

  // Files write a missing path as a length of 0 or -1.
  bool HasPath() const {
    return length > 0 || (length == 0 && start_x == goal_x && start_y == goal_y);
  }
};

struct ScenarioFile {
  std::string name;
  std::vector<Scenario> scenarios;
  // The most decimals that any length has.
  size_t decimals = 0;

  // How far the true length may be from a written one, which was rounded.
  double Tolerance(double length) const;
  // `error`, with the file and line before its message.
  absl::Status AtLine(const Scenario& scenario, const absl::Status& error) const;
};

// Errors name the file and the line.
absl::StatusOr<ScenarioFile> ParseScenarioFile(std::string name, std::string_view bytes);
absl::StatusOr<ScenarioFile> ReadScenarioFile(const std::string& path);

}  // namespace waypost::cli
