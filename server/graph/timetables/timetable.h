#pragma once

// The fields mean what those of the same name in proto/waypost/v1/timing.proto mean.

#include <cstddef>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "server/graph/types.h"

namespace waypost {

inline constexpr double kLatestTime = 1e12;
inline constexpr double kShortestTime = 1e-3;
// For those that a graph keeps.
inline constexpr size_t kMaxTimetables = 4096;
inline constexpr size_t kMaxStoredWindows = 256;

struct TimeWindow {
  double open = 0;
  double close = 0;
};

// A timetable, without its places.
struct Openings {
  std::vector<TimeWindow> windows;
  double period = 0;
  std::optional<double> duration = {};
};

struct Timetable {
  Location from;
  Location to;
  bool two_way = false;
  Openings openings;
};

// Checks all that does not depend on a graph. The message starts with the field.
absl::Status CheckTimetable(const Timetable& timetable);

}  // namespace waypost
