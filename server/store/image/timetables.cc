#include "server/store/image/timetables.h"

#include <string>
#include <utility>
#include <vector>

#include "server/graph/edit.h"
#include "server/store/image/graph_image.h"
#include "server/store/image/parts.h"

namespace waypost::store {

void WriteTimetables(const Doors& before, const Doors& after, ByteWriter& out) {
  const std::vector<std::string> names = ChangedKeys(before.timetables, after.timetables);
  if (names.empty()) return;
  out.Number(names.size());
  for (const std::string& name : names) {
    const auto* timetable = after.timetables.Find(name);
    out.Text(name);
    out.Flag(timetable != nullptr);
    if (timetable == nullptr) continue;
    const auto& [from, to, two_way, openings] = **timetable;
    out.Place(from);
    out.Place(to);
    out.Flag(two_way);
    out.Real(openings.period);
    out.MaybeReal(openings.duration);
    out.Number(openings.windows.size());
    for (const auto& [open, close] : openings.windows) {
      out.Real(open);
      out.Real(close);
    }
  }
}

absl::Status ReadTimetables(ByteReader& in, Graph& graph) {
  if (in.ended()) return absl::OkStatus();
  // Removals go first, so that the limit on their number holds throughout.
  std::vector<Edit> removals;
  std::vector<Edit> puts;
  for (size_t left = in.Count(); left > 0 && in.ok(); --left) {
    std::string name(in.Text());
    if (!in.Flag()) {
      removals.emplace_back(RemoveTimetable{std::move(name)});
      continue;
    }
    Timetable timetable{in.Place(), in.Place(), in.Flag(), {{}, in.Real(), in.MaybeReal()}};
    timetable.openings.windows.resize(in.Below(kMaxStoredWindows + 1));
    for (TimeWindow& window : timetable.openings.windows) window = {in.Real(), in.Real()};
    puts.emplace_back(PutTimetable{std::move(name), std::move(timetable)});
  }
  removals.insert(removals.end(), puts.begin(), puts.end());
  if (!in.ended() || removals.empty()) return InvalidImage();
  absl::StatusOr<Graph> changed = ApplyEdits(graph, removals, kNoLimits);
  if (!changed.ok()) return InvalidImage();
  graph = *std::move(changed);
  return absl::OkStatus();
}

}  // namespace waypost::store
