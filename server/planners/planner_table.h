#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>

#include "absl/functional/function_ref.h"
#include "server/graph/graph.h"

namespace waypost {

// Numbered as Planner in proto/waypost/v1/path.proto.
enum class PlannerKind : uint8_t {
  kAuto,
  kDijkstra,
  kAStar,
  kJps,
  kHierarchical,
  kLpa,
  kDStarLite,
  kChase,
  kFlowField,
  kAnyAngle,
  kBfs,
  kDfs,
  kIda,
  kSma,
  kHpa,
  kSipp,
  kVehicle,
  kRta,
  kLrta,
  kMts,
};

// What a planner's path is. On a navmesh "cheapest" is to within the figures of
// docs/performance.md. Numbered as Guarantee in proto/waypost/v1/graph_service.proto.
enum class Guarantee : uint8_t {
  kCheapest = 1,
  // The shortest line as seen from above.
  kShortestLine,
  // The reply gives the bound that holds.
  kNearCheapest,
  kFewestMoves,
  kAnyPath,
  kEarliestArrival,
  // Each reply has only the next moves.
  kNextMoves,
};

// The options that only some planners take, as bits. options_check.cc says when each is set.
enum PlannerOption : uint16_t {
  kAnyHeuristic = 1 << 0,
  kZeroHeuristic = 1 << 1,
  kPartialPaths = 1 << 2,
  kReshaping = 1 << 3,
  kRangeOnMesh = 1 << 4,
  kHeldNodes = 1 << 5,
  kClusters = 1 << 6,
  kTiming = 1 << 7,
  kVehicles = 1 << 8,
  kRealTime = 1 << 9,
  kEscapeRegion = 1 << 10,
};
inline constexpr uint32_t kUsualOptions = kReshaping | kRangeOnMesh;
inline constexpr uint32_t kHeuristics = kAnyHeuristic | kZeroHeuristic;

struct Method;
struct Problem;
class PathSearch;

// Starts a planner's search. The problem has targets, and the method outlives the search.
using SearchFactory = std::unique_ptr<PathSearch>(const Problem&, const Method&);

SearchFactory MakeBestFirstSearch, MakeJumpSearch, MakeIndexedSearch, MakeBlindSearch,
    MakeBoundedSearch, MakeClusterSearch, MakeTimedSearch;

// What a planner serves and guarantees. Checks, errors, the cache and DescribeServer all read this.
struct PlannerInfo {
  bool takes(PlannerOption option) const { return (options & option) != 0; }

  PlannerKind kind;
  // As the command has it, and for people.
  const char* name;
  const char* title;
  Guarantee guarantee;
  // Null for `auto`, and for a planner that keeps its state between moves and so serves only plans.
  SearchFactory* search = nullptr;
  uint32_t options = kUsualOptions;
  KindSet graphs = kEveryKind;
  // Every place must cost the agent the same.
  bool needs_even_cost = false;
  bool serves_queries = true;
  bool serves_plans = true;
  // Only a promise that edits and later starts leave true may be cached.
  bool cached = false;
};

// In the order of PlannerKind.
inline constexpr auto kPlanners = [] {
  using enum PlannerKind;
  using enum Guarantee;
  return std::to_array<PlannerInfo>({
      {.kind = kAuto,
       .name = "auto",
       .title = "Automatic",
       .guarantee = kCheapest,
       .options = kUsualOptions | kPartialPaths | kHeuristics | kTiming | kVehicles,
       .cached = true},
      {.kind = kDijkstra,
       .name = "dijkstra",
       .title = "Dijkstra",
       .guarantee = kCheapest,
       .search = MakeBestFirstSearch,
       .options = kUsualOptions | kPartialPaths,
       .cached = true},
      {.kind = kAStar,
       .name = "astar",
       .title = "A*",
       .guarantee = kCheapest,
       .search = MakeBestFirstSearch,
       .options = kUsualOptions | kPartialPaths | kHeuristics,
       .cached = true},
      {.kind = kJps,
       .name = "jps",
       .title = "Jump point search",
       .guarantee = kCheapest,
       .search = MakeJumpSearch,
       .options = kUsualOptions | kPartialPaths | kHeuristics,
       .graphs = kOnly<Grid>,
       .needs_even_cost = true,
       .cached = true},
      {.kind = kHierarchical,
       .name = "hierarchical",
       .title = "Hierarchy",
       .guarantee = kCheapest,
       .search = MakeIndexedSearch,
       .options = kUsualOptions | kPartialPaths,
       .cached = true},
      {.kind = kLpa,
       .name = "lpa",
       .title = "LPA*",
       .guarantee = kCheapest,
       .serves_queries = false},
      {.kind = kDStarLite,
       .name = "dstar-lite",
       .title = "D* Lite",
       .guarantee = kCheapest,
       .serves_queries = false},
      {.kind = kChase,
       .name = "chase",
       .title = "Chase",
       .guarantee = kNearCheapest,
       .serves_queries = false},
      {.kind = kFlowField,
       .name = "flow-field",
       .title = "Flow field",
       .guarantee = kCheapest,
       .serves_queries = false},
      {.kind = kAnyAngle,
       .name = "any-angle",
       .title = "Any-angle",
       .guarantee = kShortestLine,
       .search = MakeBestFirstSearch,
       .options = kUsualOptions | kPartialPaths,
       .graphs = kOnly<Navmesh>,
       .needs_even_cost = true,
       .cached = true},
      {.kind = kBfs,
       .name = "bfs",
       .title = "Breadth-first",
       .guarantee = kFewestMoves,
       .search = MakeBlindSearch,
       .options = kUsualOptions | kPartialPaths},
      {.kind = kDfs,
       .name = "dfs",
       .title = "Depth-first",
       .guarantee = kAnyPath,
       .search = MakeBlindSearch,
       .options = kUsualOptions | kPartialPaths},
      {.kind = kIda,
       .name = "ida",
       .title = "IDA*",
       .guarantee = kCheapest,
       .search = MakeBoundedSearch,
       .options = kUsualOptions | kHeldNodes | kZeroHeuristic},
      {.kind = kSma,
       .name = "sma",
       .title = "SMA*",
       .guarantee = kCheapest,
       .search = MakeBoundedSearch,
       .options = kUsualOptions | kHeldNodes | kZeroHeuristic},
      {.kind = kHpa,
       .name = "hpa",
       .title = "HPA*",
       .guarantee = kNearCheapest,
       .search = MakeClusterSearch,
       .options = kUsualOptions | kPartialPaths | kClusters},
      {.kind = kSipp,
       .name = "sipp",
       .title = "Safe intervals",
       .guarantee = kEarliestArrival,
       .search = MakeTimedSearch,
       .options = kHeldNodes | kTiming},
      {.kind = kVehicle,
       .name = "vehicle",
       .title = "Vehicle",
       .guarantee = kEarliestArrival,
       .search = MakeTimedSearch,
       .options = kHeldNodes | kTiming | kVehicles,
       .graphs = kOnly<Grid>,
       .serves_plans = false},
      {.kind = kRta,
       .name = "rta",
       .title = "RTA*",
       .guarantee = kNextMoves,
       .options = kUsualOptions | kRealTime,
       .serves_queries = false},
      {.kind = kLrta,
       .name = "lrta",
       .title = "LRTA*",
       .guarantee = kNextMoves,
       .options = kUsualOptions | kRealTime | kEscapeRegion,
       .serves_queries = false},
      {.kind = kMts,
       .name = "mts",
       .title = "Moving-target search",
       .guarantee = kNextMoves,
       .options = kUsualOptions | kRealTime | kEscapeRegion,
       .serves_queries = false},
  });
}();

inline const PlannerInfo& InfoOf(PlannerKind planner) {
  return kPlanners[static_cast<size_t>(planner)];
}

// The planners for which `matches` holds, as in "auto, astar or jps".
std::string ListPlanners(absl::FunctionRef<bool(const PlannerInfo&)> matches);

}  // namespace waypost
