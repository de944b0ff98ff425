#include "server/graph/timetables/timetable.h"

#include <algorithm>
#include <string>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/graph/limits.h"

namespace waypost {

absl::Status CheckTimetable(const Timetable& timetable) {
  if (const auto* from = std::get_if<Point>(&timetable.from)) {
    RETURN_IF_ERROR(CheckPoint("source.position", *from));
  }
  if (const auto* to = std::get_if<Point>(&timetable.to)) {
    RETURN_IF_ERROR(CheckPoint("target.position", *to));
  }
  const auto& [windows, period, duration] = timetable.openings;
  if (windows.empty()) return absl::InvalidArgumentError("windows is empty; give at least one");
  for (size_t i = 0; i < windows.size(); ++i) {
    const std::string field = absl::StrCat("windows[", i, "].");
    RETURN_IF_ERROR(CheckRange(field + "open", windows[i].open, -kLatestTime, kLatestTime));
    RETURN_IF_ERROR(CheckRange(field + "close", windows[i].close, windows[i].open, kLatestTime));
    if (i > 0 && windows[i].open <= windows[i - 1].close) {
      return absl::InvalidArgumentError(field + "open must be after the window before has closed");
    }
  }
  RETURN_IF_ERROR(CheckRange("duration", duration.value_or(0), 0, kLatestTime));
  if (period == 0) return absl::OkStatus();
  const double span = windows.back().close - windows.front().open;
  return CheckRange("period", period, std::max(span, kShortestTime), kLatestTime);
}

}  // namespace waypost
