#include "server/runtime/planner_choice.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "server/runtime/toolbox/toolbox.h"

namespace waypost {
namespace {

// A hierarchy pays for each target, and an online search hardly does.
constexpr size_t kMostTargetsForHierarchy = 256;
// An agent seen only now and then is not worth a hierarchy.
constexpr uint32_t kQueriesBeforeHierarchy = 8;
// While a stale hierarchy is out of credit, auto tries it on one query in this many.
constexpr uint32_t kQueriesPerProbe = 16;

// Null unless the view is of the one kind that a planner serves, and costs the same everywhere.
template <typename Served>
const Served* Even(const View& view) {
  const auto* served = std::get_if<Served>(&view);
  return served != nullptr && served->uniform() ? served : nullptr;
}
bool TakesAnyAngle(const View& view) { return Even<MeshView>(view) != nullptr; }
bool TakesJumps(const View& view) { return Even<GridView>(view) != nullptr; }

absl::Status Unfit(const char* reason, const View& view) {
  return absl::FailedPreconditionError(absl::StrCat(
      reason, "; choose auto, hierarchical, ", TakesJumps(view) ? "jps, " : "",
      TakesAnyAngle(view) ? "any-angle, " : "", "astar, dijkstra, hpa, bfs, dfs, ida or sma"));
}

absl::Status CheckAnyAngle(const View& view) {
  if (TakesAnyAngle(view)) return absl::OkStatus();
  return Unfit(!TraitsOf(view).continuous
                   ? "any-angle serves only navmeshes"
                   : "any-angle needs every polygon to cost this agent the same",
               view);
}

PlannerKind FastestOnline(const View& view) {
  return TakesJumps(view) ? PlannerKind::kJps : PlannerKind::kAStar;
}

Metric MetricOf(HeuristicKind heuristic, const View& view) {
  if (heuristic == HeuristicKind::kEuclidean) return Metric::kEuclidean;
  if (heuristic == HeuristicKind::kOctile) return Metric::kOctile;
  if (heuristic == HeuristicKind::kManhattan) return Metric::kManhattan;
  return std::visit([](const auto& kind) { return kind.cost_floor().metric; }, view);
}

// Whether the query is to try the hierarchy, which it has built if that is missing.
bool TriesHierarchy(const PathQuery& query, const Indexes& indexes, const Pinned& pinned,
                    Indexer& indexer) {
  const bool named = query.planner == PlannerKind::kHierarchical;
  Shelf::Demand& demand = pinned.profile->shelf()->demand();
  if (indexes.hierarchy() != nullptr) {
    return named || indexes.since_hierarchy().empty() || demand.stale_credit > 0 ||
           ++demand.queries_without_index % kQueriesPerProbe == 0;
  }
  if (indexes.stock().hierarchy.info.state == IndexState::kBuilding &&
      (named || ++demand.queries_without_index >= kQueriesBeforeHierarchy)) {
    indexer.Suggest(pinned);
  }
  return false;
}

std::function<void(Clock::duration)> LossReporter(const Pinned& pinned, Indexer& indexer) {
  return [pinned, &indexer](Clock::duration lost) { indexer.NoteLoss(pinned, lost); };
}

// A query's zones only add to costs, so they leave landmarks true.
void FindLandmarks(bool named, const Pinned& pinned, Indexer& indexer, Method& method) {
  Line& line = pinned.snapshot->line();
  if (!named && !line.has_landmark_shelf()) return;
  const Pinned able{pinned.snapshot, pinned.snapshot->ProfileOn(line.LandmarkShelf())};
  const std::shared_ptr<const Stock> stock = able.profile->shelf()->stock();
  if (stock->landmarks.index != nullptr) {
    if (const Indexes indexes = able.profile->indexes(); indexes.landmarks() != nullptr) {
      method.landmarks = indexes.stock().landmarks.index;
      return;
    }
    if (!method.on_loss) method.on_loss = LossReporter(able, indexer);
  } else if (named && stock->landmarks.info.state == IndexState::kBuilding) {
    indexer.Suggest(able);
  }
  method.index_missing = method.index_missing || named;
}

}  // namespace

absl::Status CheckJumps(const View& view) {
  if (TakesJumps(view)) return absl::OkStatus();
  return Unfit(std::holds_alternative<GridView>(view)
                   ? "jps needs every cell to cost this agent the same, in zones too"
                   : "jps serves only grids",
               view);
}

absl::StatusOr<Method> ChooseMethod(const PathQuery& query, size_t target_count,
                                    const Pinned& pinned, Indexer& indexer) {
  const View& view = pinned.profile->view();
  const bool named = query.planner == PlannerKind::kHierarchical;
  const bool open = query.planner == PlannerKind::kAuto;
  Method method;
  method.indexes = pinned.profile->indexes();
  method.metric = MetricOf(query.heuristic, view);
  method.online_planner = query.planner;
  if (!method.indexes.since_hierarchy().empty() && method.indexes.hierarchy()->local()) {
    method.catch_up = [pinned, &indexer] { return indexer.ExactHierarchy(pinned); };
  }
  if (InToolbox(query.planner)) {
    if (absl::Status status = CheckTimingOn(view, query); !status.ok()) return status;
    method.planner = query.planner;
    method.estimates = query.heuristic != HeuristicKind::kZero;
    method.query = &query;
    method.indexer = &indexer;
    return method;
  }
  if (query.planner == PlannerKind::kJps) {
    if (absl::Status status = CheckJumps(view); !status.ok()) return status;
  } else if (query.planner == PlannerKind::kAnyAngle) {
    if (absl::Status status = CheckAnyAngle(view); !status.ok()) return status;
  } else if (open || named) {
    method.online_planner =
        query.heuristic == HeuristicKind::kAuto ? FastestOnline(view) : PlannerKind::kAStar;
  }
  method.planner = method.online_planner;

  if (named || (open && query.heuristic == HeuristicKind::kAuto &&
                target_count <= kMostTargetsForHierarchy)) {
    const bool tries = TriesHierarchy(query, method.indexes, pinned, indexer);
    const bool stale = !method.indexes.since_hierarchy().empty();
    if (tries) method.planner = PlannerKind::kHierarchical;
    if (tries && !stale) return method;
    if (stale && !pinned.profile->for_one_query()) method.on_loss = LossReporter(pinned, indexer);
    method.index_missing = named && !tries;
  }

  method.estimates =
      method.planner != PlannerKind::kDijkstra && query.heuristic != HeuristicKind::kZero;
  if (!method.estimates) return method;
  if (method.online_planner == PlannerKind::kAStar && !named) {
    method.weight = std::max(query.weight, 1.0);
  }
  if (TraitsOf(view).continuous) return method;
  if (query.heuristic == HeuristicKind::kAuto || query.heuristic == HeuristicKind::kLandmarks) {
    FindLandmarks(query.heuristic == HeuristicKind::kLandmarks, pinned, indexer, method);
  }
  return method;
}

}  // namespace waypost
