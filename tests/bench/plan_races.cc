// What plans save over separate A* searches.

#include <algorithm>
#include <cmath>
#include <iterator>
#include <stdexcept>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "server/formats/graph_files.h"
#include "tests/bench/races.h"
#include "tests/bench/track.h"
#include "tests/support/blocking_engine.h"
#include "tests/support/blocking_plans.h"
#include "tests/support/worlds.h"

namespace waypost::bench {
namespace {

using testing::BlockingPlans;
using testing::Dice;
using testing::PlanBetween;

constexpr int kWalks = 40;
constexpr int kRepairsPerTrip = 5;
constexpr int kCrowds = 9;
constexpr size_t kCrowdSize = 1000;
constexpr double kCrowdRange = 100;

double Median(std::vector<double> values) {
  std::ranges::sort(values);
  return values.at(values.size() / 2);
}

void RequireSame(double cost, double cheapest) {
  if (std::abs(cost - cheapest) <= 1e-9 * cheapest) return;
  throw std::runtime_error(absl::StrFormat("a plan cost %f where A* found %f", cost, cheapest));
}

double MicrosSince(Clock::time_point start) {
  return std::chrono::duration<double, std::micro>(Clock::now() - start).count();
}

// One map in an engine with no cache and no hierarchy, so that nothing is built in the background.
class PlanBench {
 public:
  explicit PlanBench(const std::string& map) : engine_(Options()) {
    const std::string name = "grids/" + map + ".map";
    std::vector<GraphFile> files{{name, ReadData(name)}};
    graph_ = engine_.Put("world", ReadGraphFiles(std::move(files), {}, {}).value()).value().graph;
    engine_.BuildHierarchy("world").value();
  }

  Engine& engine() { return engine_; }

  uint64_t AnyOpenCell(Dice& dice) const {
    const Grid& grid = std::get<Grid>(*graph_);
    while (true) {
      const Cell cell = grid.cell(dice.Node(grid.node_count()));
      if (grid.open().Get(cell.x, cell.y)) return grid.node(cell);
    }
  }

  // On the calling thread.
  PathReply AStar(const Location& start, const Location& goal) {
    PathQuery query = testing::Between(start, goal, PlannerKind::kAStar);
    query.heuristic = HeuristicKind::kOctile;
    PathReply reply;
    engine_.FindPath(
        std::move(query), {}, Clock::time_point::max(),
        [&reply](absl::StatusOr<PathReply> found) { reply = std::move(found).value(); });
    return reply;
  }

  // Of five cells in a line across the move from `from` to `to`, those open on the map.
  std::vector<Point> WallAcross(const Point& from, const Point& to) const {
    const Grid& grid = std::get<Grid>(*graph_);
    const Cell centre{static_cast<int>(from.x), static_cast<int>(from.y)};
    const Cell across{static_cast<int>(from.y - to.y), static_cast<int>(to.x - from.x)};
    const CellBox map{{0, 0}, {grid.width() - 1, grid.height() - 1}};
    std::vector<Point> wall;
    for (int i = -2; i <= 2; ++i) {
      const Cell cell = centre + across * i;
      if (map.Contains(cell) && grid.open().Get(cell.x, cell.y))
        wall.push_back(grid.position(cell));
    }
    return wall;
  }

 private:
  static EngineOptions Options() {
    EngineOptions options;
    options.cache_bytes = 0;
    options.index.budget_bytes = 0;
    options.pool.slice = std::chrono::hours(1);
    return options;
  }

  Engine engine_;
  std::shared_ptr<const Graph> graph_;
};

void SetOpen(Engine& engine, const std::vector<Point>& cells, bool open) {
  EditRequest request;
  request.name = "world";
  for (const Point& cell : cells) {
    PaintCells paint;
    paint.cells = {static_cast<uint32_t>(cell.x), static_cast<uint32_t>(cell.y), 1, 1};
    paint.open = open;
    request.edits.emplace_back(paint);
  }
  engine.Edit(request).value();
}

// Agents walk between random cells. Now and then a wall, five cells wide, rises across the route
// five moves ahead. Gives each repair's nodes as a percentage of a new search's.
std::vector<double> MeasureRepairs(const std::string& map) {
  constexpr size_t kAhead = 5;
  PlanBench bench(map);
  Dice dice(1);
  BlockingPlans plans(bench.engine());
  std::vector<double> repaired;
  std::vector<double> fresh;
  std::vector<double> shares;
  for (int trip = 0; trip < kWalks; ++trip) {
    const uint64_t start = bench.AnyOpenCell(dice);
    PlanSpec spec = PlanBetween(start, bench.AnyOpenCell(dice), PlannerKind::kDStarLite);
    spec.shape = PathShape::kEveryNode;
    plans.Send(1, spec);
    PathReply route = plans.Settle().at(0).result.value();
    const size_t stride = route.points.size() / (kRepairsPerTrip + 1);
    std::vector<Point> walls;
    for (int repair = 0; repair < kRepairsPerTrip; ++repair) {
      if (stride + 2 * kAhead >= route.points.size()) break;
      const Point here = route.points[stride].position;
      plans.Send(1, PlanCommand::Move{here});
      const std::vector<Point> wall = bench.WallAcross(route.points[stride + kAhead].position,
                                                       route.points[stride + kAhead + 1].position);
      walls.insert(walls.end(), wall.begin(), wall.end());
      SetOpen(bench.engine(), wall, false);
      route = plans.Settle().at(0).result.value();
      const PathReply anew = bench.AStar(here, spec.goal);
      RequireSame(route.cost, anew.cost);
      if (route.outcome != Outcome::kFound) break;
      repaired.push_back(static_cast<double>(route.stats.expanded));
      fresh.push_back(static_cast<double>(anew.stats.expanded));
      shares.push_back(100 * repaired.back() / fresh.back());
    }
    plans.Send(1, PlanCommand::Stop());
    if (!walls.empty()) SetOpen(bench.engine(), walls, true);
  }
  absl::PrintF("%-16s %10d %10.0f %10.0f %8.1f\n", map, shares.size(), Median(repaired),
               Median(fresh), Median(shares));
  return shares;
}

// The time from handing the engine every start to holding every route.
double TimeCrowd(Engine& engine, const std::vector<CostTreeNode>& starts, uint64_t goal,
                 PlannerKind planner) {
  BlockingPlans plans(engine);
  std::vector<PlanCommand> commands;
  for (const CostTreeNode& start : starts) {
    commands.push_back({commands.size(), 1, PlanBetween(start.node, goal, planner)});
  }
  const Clock::time_point begin = Clock::now();
  if (!plans.session().Apply(std::move(commands)).ok()) throw std::runtime_error("plans refused");
  const std::vector<PlanUpdate> updates = plans.Settle();
  const double micros = MicrosSince(begin);
  if (updates.size() != starts.size()) throw std::runtime_error("an agent was not answered");
  for (const PlanUpdate& update : updates) {
    RequireSame(update.result.value().cost, starts[update.agent_id].cost);
  }
  return micros;
}

enum class Range : uint8_t { kStraight, kByPath };

// The cells in range of the goal that have a path to it.
std::vector<CostTreeNode> CellsNear(Engine& engine, uint64_t goal, Range range) {
  CostTreeQuery query;
  query.graph = "world";
  query.root = goal;
  if (range == Range::kByPath) query.max_cost = kCrowdRange;
  std::vector<CostTreeNode> cells = testing::Ask(engine, query).value().nodes;
  std::erase_if(cells, [centre = cells.at(0).position](const CostTreeNode& cell) {
    return Distance(cell.position, centre) > kCrowdRange;
  });
  return cells;
}

// Agents stand at random in range of a random goal. Gives how many times as fast the field is.
double MeasureCrowds(const std::string& map, Range range) {
  PlanBench bench(map);
  Dice dice(2);
  std::vector<double> apart;
  std::vector<double> field;
  std::vector<double> automatic;
  std::vector<double> ratios;
  while (ratios.size() < kCrowds) {
    const uint64_t goal = bench.AnyOpenCell(dice);
    const std::vector<CostTreeNode> near = CellsNear(bench.engine(), goal, range);
    if (near.size() < kCrowdSize) continue;
    std::vector<CostTreeNode> starts(kCrowdSize);
    for (CostTreeNode& start : starts) start = near[dice.Node(static_cast<NodeId>(near.size()))];

    const Clock::time_point begin = Clock::now();
    for (const CostTreeNode& start : starts) {
      RequireSame(bench.AStar(start.node, goal).cost, start.cost);
    }
    apart.push_back(MicrosSince(begin));
    field.push_back(TimeCrowd(bench.engine(), starts, goal, PlannerKind::kFlowField));
    automatic.push_back(TimeCrowd(bench.engine(), starts, goal, PlannerKind::kAuto));
    ratios.push_back(apart.back() / field.back());
  }
  absl::PrintF("%-16s %10.0f %10.0f %10.0f %8.1f\n", map, Median(apart), Median(field),
               Median(automatic), Median(ratios));
  return Median(ratios);
}

}  // namespace

void RacePlans(Verdicts& verdicts) {
  const std::vector<std::string> maps{"den520d", "brc202d", "AcrosstheCape", "TheFrozenSea",
                                      "8room_000"};
  absl::PrintF("Median nodes expanded after a wall rises near the agent\n");
  absl::PrintF("%-16s %10s %10s %10s %8s\n", "", "repairs", "dstar-lite", "astar", "%");
  std::vector<double> shares;
  for (const std::string& map : maps) {
    std::ranges::copy(MeasureRepairs(map), std::back_inserter(shares));
  }
  verdicts.AtMost("D* Lite repair, median % of A*'s nodes", Median(shares), 10);

  for (const Range range : {Range::kStraight, Range::kByPath}) {
    const std::string within = range == Range::kByPath ? "100 by path" : "100 cells";
    absl::PrintF("\nMedian us for 1,000 agents within %s of one goal\n", within);
    absl::PrintF("%-16s %10s %10s %10s %8s\n", "", "astar", "flow-field", "auto", "times");
    double mean = 1;
    for (const std::string& map : maps) {
      mean *= std::pow(MeasureCrowds(map, range), 1 / static_cast<double>(maps.size()));
    }
    absl::PrintF("%-16s %41.1f\n", "geometric mean", mean);
    // The second table leaves out the agents behind walls, whose searches are the dear ones.
    if (range == Range::kStraight) verdicts.AtLeast("crowd, times as fast as A*", mean, 10);
  }
  absl::PrintF("\n");
}

}  // namespace waypost::bench
