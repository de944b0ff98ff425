// Runs hpa for a query.

#include <utility>

#include "server/index/clusters/cluster_space.h"
#include "server/index/clusters/straightening.h"
#include "server/runtime/memory_limit.h"
#include "server/runtime/toolbox/itinerary.h"
#include "server/runtime/toolbox/toolbox.h"
#include "server/search/best_first.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

using MapPromise = std::promise<std::shared_ptr<const ClusterMap>>;

ClusterStock::Entry FirstClusters(const std::shared_ptr<const Scene>& scene,
                                  const ClusterOptions& options, Indexer& indexer) {
  const auto promise = std::make_shared<MapPromise>();
  const auto divide = [promise, scene, options, budget = indexer.budget_bytes()] {
    const auto within = [&](uint64_t bytes) {
      return std::make_shared<const ClusterMap>(
          Partition(scene->view, options.size, options.levels, {bytes}), budget);
    };
    try {
      const BulkWork bulk;
      promise->set_value(within(budget));
    } catch (const std::bad_alloc&) {
      promise->set_value(within(0));
    }
  };
  ClusterStock::Entry entry{scene, promise->get_future()};
  if (std::holds_alternative<GridView>(scene->view)) {
    divide();
  } else {
    indexer.Post(divide);
  }
  return entry;
}

// Null if the graph is still being divided at `pause_at`.
std::shared_ptr<const ClusterMap> ClustersOf(const Profile& profile, const ClusterOptions& options,
                                             Indexer& indexer, Clock::time_point pause_at) {
  constexpr std::chrono::milliseconds kLongestWait{10};
  Shelf& shelf = *profile.shelf();
  const std::shared_ptr<const Scene>& scene = profile.scene();
  const auto first = [&] { return FirstClusters(scene, options, indexer); };
  const ClusterStock::Entry relative = shelf.clusters().Find(options, [&] {
    return shelf.origin() == nullptr ? first() : shelf.origin()->clusters().Find(options, first);
  });
  if (relative.map.wait_until(std::min(pause_at, Clock::now() + kLongestWait)) !=
      std::future_status::ready) {
    return nullptr;
  }
  if (relative.scene == scene) return relative.map.get();
  auto map = std::make_shared<const ClusterMap>(
      *relative.map.get(), Compare(relative.scene->view, scene->view), scene->view);
  if (!profile.for_one_query()) {
    MapPromise done;
    done.set_value(map);
    shelf.clusters().Offer(options, {scene, done.get_future()});
  }
  return map;
}

class ClusterSearch final : public PathSearch {
 public:
  ClusterSearch(const Problem& problem, const Method& method)
      : problem_(problem),
        view_(problem.profile.view()),
        options_(method.query->clusters.value_or(ClusterOptions()).WithDefaults()),
        indexer_(*method.indexer),
        arena_(MakeArena(view_, problem.ends)) {}

  std::optional<Plan> Continue(Scratch& scratch, Clock::time_point pause_at,
                               uint64_t& expanded) override {
    while (true) {
      if (!Prepare(pause_at)) return std::nullopt;
      if (!std::exchange(begun_, true)) BeginSearch(arena_->node_count(), arena_->start(), scratch);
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
      map_ = ClustersOf(problem_.profile, options_, indexer_, pause_at);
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
    space_.emplace(*arena_, view_, *map_, options_.cost);
    space_->Open(problem_.ends.start.node);
    for (const Target& target : problem_.ends.targets.all()) space_->Open(target.node);
  }

  // An estimate between clusters may be less than the distance, which then bounds nothing.
  double Estimate(NodeId node) const { return space_->estimates() ? 0 : arena_->Estimate(node); }

  // It also stops at a node whose cluster is missing.
  SearchStatus Search(Scratch& scratch, Clock::time_point pause_at) {
    SearchLimits limits = problem_.limits;
    if (space_->estimates()) limits.max_cost = kInfinity;
    const auto stops_at = [this](NodeId node) {
      TraceExpansion(node);
      last_ = node;
      wanted_ = space_->SettingOf(node);
      return wanted_.missing() || arena_->IsEnd(node);
    };
    return ContinueSearch(
        *space_, [this](NodeId node) { return Estimate(node); }, {limits, 1, 1}, stops_at, pause_at,
        scratch);
  }

  Plan Refine(const Scratch& scratch) const {
    std::vector<Itinerary::Hop> hops;
    ClusterSpace::Setting before;
    for (const NodeId node : TraceNodes(last_, scratch.nodes)) {
      const ClusterSpace::Setting setting = space_->SettingOf(node);
      const bool crossed = std::exchange(before, setting).id == setting.id;
      hops.push_back({node, crossed ? setting.level : 0, scratch.nodes[node].cost});
    }
    auto itinerary = std::make_shared<Itinerary>(map_, std::move(hops));
    Plan plan =
        options_.leg_by_leg ? itinerary->RefineLeg(*arena_, view_) : itinerary->RefineAll(*arena_);
    if (plan.outcome == Outcome::kPartial) {
      plan.goal = problem_.ends.targets.Find(last_)->goal;
      plan.itinerary = std::move(itinerary);
      return plan;
    }
    if (const auto* cells = std::get_if<GridView>(&view_); cells && !options_.leg_by_leg) {
      plan.route = Straighten(*cells, plan.route);
      plan.cost = RouteCost(*cells, plan.route);
    }
    const bool exact =
        options_.cost == ClusterCost::kExact && std::holds_alternative<WaypointView>(view_);
    plan.bound = exact ? 1 : BoundOver(arena_->Estimate(arena_->start()), plan.cost);
    return plan;
  }

  Plan Finish(Plan plan, const Scratch& scratch) const {
    plan.footprint = FootprintOf(scratch);
    plan.footprint.Raise(footprint_.nodes, footprint_.bytes);
    plan.preparation = work_;
    return plan;
  }

  Problem problem_;
  const View& view_;
  const ClusterOptions options_;
  Indexer& indexer_;
  std::unique_ptr<Arena> arena_;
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
  return std::make_unique<ClusterSearch>(problem, method);
}

}  // namespace waypost
