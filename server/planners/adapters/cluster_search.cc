// Runs hpa for a query.

#include <utility>

#include "server/base/memory_limit.h"
#include "server/index/clusters/cluster_space.h"
#include "server/index/clusters/straightening.h"
#include "server/planners/adapters/coarse_route.h"
#include "server/planners/path_search.h"
#include "server/search/best_first/best_first.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

using MapPromise = std::promise<std::shared_ptr<const ClusterMap>>;

ClusterCache::Entry FirstClusters(const std::shared_ptr<const VersionedView>& versioned,
                                  const ClusterOptions& options, Indexer& indexer) {
  const auto promise = std::make_shared<MapPromise>();
  const auto divide = [promise, versioned, options, budget = indexer.budget_bytes()] {
    const auto within = [&](uint64_t bytes) {
      return std::make_shared<const ClusterMap>(
          Partition(versioned->view, options.size, options.levels, {bytes}), budget);
    };
    try {
      const BulkWork bulk;
      promise->set_value(within(budget));
    } catch (const std::bad_alloc&) {
      promise->set_value(within(0));
    }
  };
  ClusterCache::Entry entry{versioned, promise->get_future()};
  if (Partition::IsQuick(versioned->view)) {
    divide();
  } else {
    indexer.Post(std::visit([](const auto& kind) { return kind.node_count(); }, *versioned->graph),
                 divide);
  }
  return entry;
}

// Null if the graph is still being divided at `pause_at`.
std::shared_ptr<const ClusterMap> ClustersOf(const IndexedView& indexed,
                                             const ClusterOptions& options, Indexer& indexer,
                                             Clock::time_point pause_at) {
  constexpr std::chrono::milliseconds kLongestWait{10};
  AgentIndexCache& index_cache = *indexed.index_cache();
  const std::shared_ptr<const VersionedView>& versioned = indexed.versioned_view();
  const ClusterCache::Shape shape{options.size, options.levels};
  const ClusterCache::Entry relative = index_cache.clusters().Find(shape, [&] {
    const std::shared_ptr<AgentIndexCache>& origin = index_cache.origin();
    if (origin == nullptr) return FirstClusters(index_cache.SharedView(), options, indexer);
    return origin->clusters().Find(
        shape, [&] { return FirstClusters(origin->SharedView(), options, indexer); });
  });
  if (relative.map.wait_until(std::min(pause_at, Clock::now() + kLongestWait)) !=
      std::future_status::ready) {
    return nullptr;
  }
  if (relative.versioned == versioned) return relative.map.get();
  auto map = std::make_shared<const ClusterMap>(
      *relative.map.get(), Compare(relative.versioned->view, versioned->view), versioned->view);
  if (!indexed.for_one_query()) {
    MapPromise done;
    done.set_value(map);
    index_cache.clusters().Offer(shape, {versioned, done.get_future()});
  }
  return map;
}

class ClusterSearch final : public PathSearch {
 public:
  ClusterSearch(const Problem& problem, const Method& method)
      : problem_(problem),
        view_(problem.indexed.view()),
        options_(method.options->clusters.value_or(ClusterOptions()).WithDefaults()),
        indexer_(*method.indexer),
        query_graph_(MakeQueryGraph(view_, problem.ends)) {}

  std::optional<SearchResult> Continue(Scratch& scratch, Clock::time_point pause_at,
                                       uint64_t& expanded) override {
    while (true) {
      if (!Prepare(pause_at)) return std::nullopt;
      if (!std::exchange(begun_, true))
        BeginSearch(query_graph_->node_count(), query_graph_->start(), scratch);
      const uint64_t before = scratch.expanded;
      const SearchStatus status = Search(scratch, pause_at);
      expanded += scratch.expanded - before;
      if (status == SearchStatus::kPaused) return std::nullopt;
      if (status != SearchStatus::kFound) {
        return Finish(NoPathAfter(status, PlannerKind::kHpa), scratch);
      }
      if (wanted_.missing()) {
        const NodeTable::Record record = scratch.nodes[last_];
        scratch.nodes.Open(last_, record.cost, record.parent);
        scratch.open.Push(last_, record.cost + Estimate(last_));
      } else if (space_->estimates()) {
        space_->Confine(TraceNodes(last_, scratch.nodes));
        problem_.limits.max_expansions -= scratch.expanded;
        footprint_ = FootprintOf(scratch);
        begun_ = false;
      } else {
        return Finish(Refine(scratch), scratch);
      }
    }
  }

 private:
  // Gives false if it paused.
  bool Prepare(Clock::time_point pause_at) {
    if (map_ != nullptr && !wanted_.missing()) return true;
    const Clock::time_point start = Clock::now();
    if (map_ == nullptr) {
      map_ = ClustersOf(problem_.indexed, options_, indexer_, pause_at);
      if (map_ != nullptr) OpenEnds();
    }
    for (bool in_time = true; wanted_.missing() && in_time; in_time = Clock::now() < pause_at) {
      map_->BuildToward(wanted_.id, wanted_.level, view_, building_);
      wanted_.cluster = map_->Find(wanted_.id);
      ++work_.clusters_built;
    }
    work_.time += Clock::now() - start;
    return map_ != nullptr && !wanted_.missing();
  }

  void OpenEnds() {
    space_.emplace(*query_graph_, view_, *map_, options_.cost);
    space_->Open(problem_.ends.start.node);
    for (const Target& target : problem_.ends.targets.all()) space_->Open(target.node);
  }

  // An estimate between clusters may be less than the distance, which then bounds nothing.
  double Estimate(NodeId node) const {
    return space_->estimates() ? 0 : query_graph_->Estimate(node);
  }

  // It also stops at a node whose cluster is missing.
  SearchStatus Search(Scratch& scratch, Clock::time_point pause_at) {
    SearchLimits limits = problem_.limits;
    if (space_->estimates()) limits.max_cost = kInfinity;
    const auto stops_at = [this](NodeId node) {
      TraceExpansion(node);
      last_ = node;
      wanted_ = space_->SettingOf(node);
      return wanted_.missing() || query_graph_->IsEnd(node);
    };
    return ContinueSearch(
        *space_, [this](NodeId node) { return Estimate(node); }, {limits, 1, 1}, stops_at, pause_at,
        scratch);
  }

  SearchResult Refine(const Scratch& scratch) const {
    std::vector<CoarseRoute::Hop> hops;
    ClusterSpace::Setting before;
    for (const NodeId node : TraceNodes(last_, scratch.nodes)) {
      const ClusterSpace::Setting setting = space_->SettingOf(node);
      const bool crossed = std::exchange(before, setting).id == setting.id;
      hops.push_back({node, crossed ? setting.level : 0, scratch.nodes[node].cost});
    }
    auto coarse_route = std::make_shared<CoarseRoute>(map_, std::move(hops));
    SearchResult result = options_.leg_by_leg ? coarse_route->RefineLeg(*query_graph_, view_)
                                              : coarse_route->RefineAll(*query_graph_);
    if (result.outcome == Outcome::kPartial) {
      result.goal = problem_.ends.targets.Find(last_)->goal;
      result.coarse_route = std::move(coarse_route);
      return result;
    }
    if (!options_.leg_by_leg) {
      std::visit(
          [&result](const auto& kind) {
            result.route = Straighten(kind, result.route);
            result.cost = RouteCost(kind, result.route);
          },
          view_);
    }
    const bool exact = options_.cost == ClusterCost::kExact &&
                       map_->partition().every_move_is_a_gate() && !TraitsOf(view_).continuous;
    result.bound =
        exact ? 1 : BoundOver(query_graph_->Estimate(query_graph_->start()), result.cost);
    return result;
  }

  SearchResult Finish(SearchResult result, const Scratch& scratch) const {
    result.footprint = FootprintOf(scratch);
    result.footprint.Raise(footprint_.nodes, footprint_.bytes);
    result.preparation = work_;
    return result;
  }

  Problem problem_;
  const View& view_;
  const ClusterOptions options_;
  Indexer& indexer_;
  std::unique_ptr<QueryGraph> query_graph_;
  std::shared_ptr<const ClusterMap> map_;
  std::optional<ClusterSpace> space_;
  bool begun_ = false;
  NodeId last_ = kNoNode;
  ClusterSpace::Setting wanted_;
  // The search's own scratch is in use meanwhile.
  Scratch building_;
  Preparation work_;
  Footprint footprint_;
};

}  // namespace

std::unique_ptr<PathSearch> MakeClusterSearch(const Problem& problem, const Method& method) {
  return MakeRefinedSearch(problem, method, MakeSearchOfType<ClusterSearch>, kCapAllowance);
}

}  // namespace waypost
