#include "tests/bench/grid_edits.h"

namespace waypost::bench {

Cell AnyOpenCell(const Grid& grid, int margin, testing::Dice& dice) {
  while (true) {
    const Cell cell{dice.Between(0, grid.width() - margin),
                    dice.Between(0, grid.height() - margin)};
    if (grid.open().Get(cell.x, cell.y)) return cell;
  }
}

CellRange RangeAt(Cell cell, uint32_t width, uint32_t height) {
  return {static_cast<uint32_t>(cell.x), static_cast<uint32_t>(cell.y), width, height};
}

PathQuery QueryOn(const Track& track, const std::string& graph, const Trip& trip,
                  PlannerKind planner) {
  PathQuery query = track.Query(trip, planner);
  query.graph = graph;
  return query;
}

void EditSomewhere(Track& track, const std::string& graph, bool opens, testing::Dice& dice) {
  const Grid& grid = std::get<Grid>(track.graph());
  Cell cell = AnyOpenCell(grid, 3, dice);
  while (opens && grid.plain() && grid.open().Get(cell.x + 1, cell.y))
    cell = AnyOpenCell(grid, 3, dice);
  PaintCells paint{RangeAt(cell, 3, 3), opens, {}, {}};
  if (opens && !grid.plain()) paint.cost = 1;
  track.engine().Edit({graph, {paint}, {}, "", 0}).value();
}

std::jthread KeepEditing(Track& track, const std::string& graph, double opening_chance) {
  return std::jthread([&track, graph, opening_chance](const std::stop_token& stop) {
    testing::Dice dice(2);
    for (auto due = Clock::now(); !stop.stop_requested(); due += std::chrono::milliseconds(100)) {
      std::this_thread::sleep_until(due);
      EditSomewhere(track, graph, dice.Chance(opening_chance), dice);
    }
  });
}

double TimePasses(Track& track, const std::string& graph, const std::vector<Trip>& trips,
                  PlannerKind planner) {
  const Clock::time_point start = Clock::now();
  size_t paths = 0;
  for (; Clock::now() - start < std::chrono::seconds(2); paths += trips.size()) {
    for (const Trip& trip : trips) track.Ask(QueryOn(track, graph, trip, planner));
  }
  return std::chrono::duration<double, std::micro>(Clock::now() - start).count() /
         static_cast<double>(paths);
}

void RequireSameCost(const PathReply& a, const PathReply& b) {
  if (a.outcome == b.outcome && std::abs(a.cost - b.cost) <= 1e-9 * b.cost) return;
  throw std::runtime_error(absl::StrCat("two planners gave ", a.cost, " and ", b.cost));
}

void CompareWith(PlannerKind planner, Track& track, const std::string& graph,
                 const std::vector<Trip>& trips) {
  for (const Trip& trip : trips) {
    // A query takes the version that is current as it starts, so the slow one goes second.
    const PathReply fast = track.Ask(QueryOn(track, graph, trip, PlannerKind::kAuto));
    const PathReply plain = track.Ask(QueryOn(track, graph, trip, planner));
    if (fast.graph_version == plain.graph_version) RequireSameCost(fast, plain);
  }
}

}  // namespace waypost::bench
