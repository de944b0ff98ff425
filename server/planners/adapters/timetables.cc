#include "server/planners/adapters/timetables.h"

#include "absl/strings/str_cat.h"

namespace waypost {

namespace {

// Gives whether there is such a move.
bool AddTimedMoves(const View& view, const Location& start, const Location& end,
                   const Openings& openings, std::vector<TimedMove>& moves) {
  const MoveEnds found =
      std::visit([&](const auto& kind) { return MovesBetween(kind, start, end); }, view);
  for (const auto& [from, to] : found) moves.push_back({from, to, &openings});
  return !found.empty();
}

}  // namespace

absl::Status PrepareTiming(const View& view, const Timing& timing, std::vector<TimedMove>& moves) {
  std::visit(
      [&](const auto& kind) {
        kind.graph().doors().timetables.ForEach([&](const auto& /*name*/, const auto& stored) {
          const auto& [from, to, two_way, openings] = *stored;
          const bool positions =
              std::holds_alternative<Point>(from) || std::holds_alternative<Point>(to);
          if (positions && !kind.graph().has_positions()) return;
          AddTimedMoves(view, from, to, openings, moves);
          if (two_way) AddTimedMoves(view, to, from, openings, moves);
        });
      },
      view);
  for (const Timetable& timetable : timing.timetables) {
    const auto add = [&](const Location& start, const Location& end) {
      return AddTimedMoves(view, start, end, timetable.openings, moves);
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
