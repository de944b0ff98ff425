#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace waypost::cli {

struct CrowdRow {
  std::string id;
  std::array<double, 3> position;
  std::array<double, 3> goal;
  double radius = 0;
  double speed = 0;
  uint32_t priority = 0;
};

// A table with the columns id, x, y, z, goal_x, goal_y, goal_z, radius and speed, and perhaps
// priority, in any order, as a spreadsheet or script saves it. Errors name the file and the line.
absl::StatusOr<std::vector<CrowdRow>> ReadCrowdFile(const std::string& name,
                                                    std::string_view bytes);

// In quotes, if a reader of CSV would otherwise take it for something else.
std::string CsvField(const std::string& text);

}  // namespace waypost::cli
