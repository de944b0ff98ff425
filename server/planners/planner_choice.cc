#include "server/planners/planner_choice.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "common/status_macros.h"

namespace waypost {
namespace {

// A hierarchy pays for each target, and an online search hardly does.
constexpr size_t kMostTargetsForHierarchy = 256;
// An agent seen only now and then is not worth a hierarchy.
constexpr uint32_t kQueriesBeforeHierarchy = 8;
// While a stale hierarchy is out of credit, auto tries it on one query in this many.
constexpr uint32_t kQueriesPerProbe = 16;

bool Serves(const PlannerInfo& planner, const VersionedView& versioned) {
  return IsIn(planner.graphs, *versioned.graph) &&
         (!planner.needs_even_cost || HasEvenCost(versioned.view));
}

// Names the planners that take a plain query on the graph, and for which `matches` holds.
absl::Status Unfit(const std::string& reason, absl::FunctionRef<bool(const PlannerInfo&)> matches) {
  return absl::FailedPreconditionError(
      absl::StrCat(reason, "; choose ", ListPlanners([&](const PlannerInfo& other) {
                     return other.serves_queries &&
                            other.guarantee != Guarantee::kEarliestArrival && matches(other);
                   })));
}

PlannerKind FastestOnline(const VersionedView& versioned) {
  return Serves(InfoOf(PlannerKind::kJps), versioned) ? PlannerKind::kJps : PlannerKind::kAStar;
}

Metric MetricOf(HeuristicKind heuristic, const View& view) {
  if (heuristic == HeuristicKind::kEuclidean) return Metric::kEuclidean;
  if (heuristic == HeuristicKind::kOctile) return Metric::kOctile;
  if (heuristic == HeuristicKind::kManhattan) return Metric::kManhattan;
  return std::visit([](const auto& kind) { return kind.cost_floor().metric; }, view);
}

// Whether the query is to try the hierarchy, which it has built if that is missing.
bool TriesHierarchy(bool named, const Indexes& indexes, const Pinned& pinned, Indexer& indexer) {
  AgentIndexCache::Demand& demand = pinned.indexed->index_cache()->demand();
  if (indexes.hierarchy() != nullptr) {
    const bool catches_up =
        !TraitsOf(pinned.indexed->view()).continuous && indexes.hierarchy()->repairs_eagerly();
    return named || catches_up || indexes.since_hierarchy().empty() || demand.stale_credit > 0 ||
           ++demand.queries_without_index % kQueriesPerProbe == 0;
  }
  if (indexes.index_set().hierarchy.info.state == IndexState::kBuilding &&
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
  GraphHistory& history = pinned.snapshot->history();
  if (!named && !history.has_landmark_cache()) return;
  const Pinned able{pinned.snapshot, pinned.snapshot->ViewIn(history.LandmarkCache())};
  const std::shared_ptr<const IndexSet> index_set = able.indexed->index_cache()->index_set();
  if (index_set->landmarks.index != nullptr) {
    if (const Indexes indexes = able.indexed->indexes(); indexes.landmarks() != nullptr) {
      method.landmarks = indexes.index_set().landmarks.index;
      return;
    }
    if (!method.on_loss) method.on_loss = LossReporter(able, indexer);
  } else if (named && index_set->landmarks.info.state == IndexState::kBuilding) {
    indexer.Suggest(able);
  }
  method.index_missing = method.index_missing || named;
}

}  // namespace

absl::Status CheckServes(const PlannerInfo& planner, const Graph& graph) {
  if (IsIn(planner.graphs, graph)) return absl::OkStatus();
  std::vector<std::string> kinds;
  ForEachKind(planner.graphs, [&]<typename Kind>(std::type_identity<Kind> /*kind*/) {
    kinds.emplace_back(Kind::kTraits.plural);
  });
  return Unfit(absl::StrCat(planner.name, " serves only ", absl::StrJoin(kinds, " and ")),
               [&](const PlannerInfo& other) { return IsIn(other.graphs, graph); });
}

absl::Status CheckServes(const PlannerInfo& planner, const VersionedView& versioned) {
  if (Serves(planner, versioned)) return absl::OkStatus();
  RETURN_IF_ERROR(CheckServes(planner, *versioned.graph));
  return Unfit(
      absl::StrCat(planner.name, " needs all the ground to cost this agent the same, in zones too"),
      [&](const PlannerInfo& other) { return Serves(other, versioned); });
}

absl::StatusOr<Method> ChooseMethod(const PathOptions& options, size_t target_count,
                                    const Pinned& pinned, Indexer& indexer) {
  const VersionedView& versioned = *pinned.indexed->versioned_view();
  const View& view = versioned.view;
  const PlannerInfo& planner = InfoOf(options.planner);
  RETURN_IF_ERROR(CheckServes(planner, versioned));
  const bool named = options.planner == PlannerKind::kHierarchical;
  const bool open = options.planner == PlannerKind::kAuto;
  Method method;
  method.indexes = pinned.indexed->indexes();
  method.metric = MetricOf(options.heuristic, view);
  method.online_planner = options.planner;
  if (!method.indexes.since_hierarchy().empty() && method.indexes.hierarchy()->repairs_eagerly()) {
    method.catch_up = [pinned, &indexer] { return indexer.ExactHierarchy(pinned); };
  }
  method.options = &options;
  method.indexer = &indexer;
  if (options.timing != nullptr)
    RETURN_IF_ERROR(PrepareTiming(view, *options.timing, method.timed_moves));
  if (open || named) {
    method.online_planner =
        options.heuristic == HeuristicKind::kAuto ? FastestOnline(versioned) : PlannerKind::kAStar;
  }
  method.planner = method.online_planner;

  if (named || (open && options.heuristic == HeuristicKind::kAuto &&
                target_count <= kMostTargetsForHierarchy)) {
    const bool tries = TriesHierarchy(named, method.indexes, pinned, indexer);
    const bool stale = !method.indexes.since_hierarchy().empty();
    if (tries) method.planner = PlannerKind::kHierarchical;
    if (tries && !stale) return method;
    if (stale && !pinned.indexed->for_one_query()) method.on_loss = LossReporter(pinned, indexer);
    method.index_missing = named && !tries;
  }

  method.estimates =
      method.planner != PlannerKind::kDijkstra && options.heuristic != HeuristicKind::kZero;
  if (!method.estimates || !InfoOf(method.online_planner).takes(kAnyHeuristic)) return method;
  if (method.online_planner == PlannerKind::kAStar && !named) {
    method.weight = std::max(options.weight, 1.0);
  }
  if (TraitsOf(view).continuous) return method;
  if (options.heuristic == HeuristicKind::kAuto || options.heuristic == HeuristicKind::kLandmarks) {
    FindLandmarks(options.heuristic == HeuristicKind::kLandmarks, pinned, indexer, method);
  }
  return method;
}

}  // namespace waypost
