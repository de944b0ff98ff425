#include "server/planners/adapters/timetables.h"

#include "absl/strings/str_cat.h"

namespace waypost {

absl::Status PrepareTiming(const View& view, const Timing& timing, std::vector<TimedMove>& moves) {
  for (const Timetable& timetable : timing.timetables) {
    const auto add = [&](const Location& start, const Location& end) {
      const MoveEnds found =
          std::visit([&](const auto& kind) { return MovesBetween(kind, start, end); }, view);
      for (const auto& [from, to] : found) moves.push_back({from, to, &timetable.openings});
      return !found.empty();
    };
    const bool there = add(timetable.from, timetable.to);
    if (there && (!timetable.two_way || add(timetable.to, timetable.from))) continue;
    return absl::InvalidArgumentError(absl::StrCat(
        "timing.timetables[", &timetable - timing.timetables.data(), "] is for no move: no ",
        TraitsOf(view).continuous ? "link" : "single move", " leads ",
        there ? "back from `target` to `source`" : "from `source` to `target`"));
  }
  return std::visit([&](const auto& kind) { return CheckMotion(kind, timing); }, view);
}

}  // namespace waypost
