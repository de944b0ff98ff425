#include <memory>
#include <optional>
#include <utility>

#include "common/status_macros.h"
#include "server/graph/limits.h"
#include "server/planners/path_reply.h"
#include "server/planners/path_search.h"
#include "server/queries/jobs.h"
#include "server/queries/options_check.h"
#include "server/queries/route_key.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

// Places the ends, asks the components and the cache, searches, and shapes the reply.
class PathJob final : public QueryJob<PathQuery, PathReply> {
 public:
  using QueryJob::QueryJob;
  ~PathJob() override { EndSharing(nullptr); }

  void Restart() override {
    search_ = nullptr;
    if (stage_ == Stage::kSearch && caches_ && shared_ == nullptr) stage_ = Stage::kAskCache;
    // Thousands of jobs may wait, so none keeps a graph of its own meanwhile.
    if (shared_view_ == nullptr) return;
    pinned_.indexed = std::exchange(shared_view_, nullptr);
    stage_ = Stage::kBegin;
  }

  bool blocked() const override { return awaited_ != nullptr && !awaited_->ended; }

 private:
  // In order, but that a search which fails may go back to the cache with other ends.
  enum class Stage : uint8_t { kBegin, kLocate, kChoose, kAskCache, kSearch };

  // How the slice ends, or nothing if it goes on with `stage_`.
  using SliceEnd = std::optional<Progress>;

  absl::StatusOr<Progress> Advance(Scratch& scratch, Clock::time_point pause_at) override {
    while (true) {
      ASSIGN_OR_RETURN(const SliceEnd end, RunStage(scratch, pause_at));
      if (end) return *end;
    }
  }

  absl::StatusOr<SliceEnd> RunStage(Scratch& scratch, Clock::time_point pause_at) {
    switch (stage_) {
      case Stage::kBegin:
        return Begin();
      case Stage::kLocate:
        return Locate(pause_at);
      case Stage::kChoose:
        return Choose();
      case Stage::kAskCache:
        return AskCache();
      case Stage::kSearch:
        break;
    }
    return Search(scratch, pause_at);
  }

  SliceEnd GoTo(Stage stage) {
    stage_ = stage;
    return std::nullopt;
  }

  absl::StatusOr<SliceEnd> Begin() {
    FillInOptions(services_.limits, query_);
    caches_ = services_.cache.enabled() && MayBeCached(query_);
    may_reconnect_ = query_.prefer_connected;
    if (query_.changes_graph()) {
      shared_view_ = pinned_.indexed;
      RETURN_IF_ERROR(ApplyOwnZones());
      ends_.Clear();
    }
    tracer_ = Tracer::IfAsked(view(), query_.max_traced_nodes);
    return GoTo(Stage::kLocate);
  }

  absl::StatusOr<SliceEnd> Locate(Clock::time_point pause_at) {
    const uint64_t most = services_.limits.max_tree_nodes;
    if (!ContinueLocating(view(), query_, most, pause_at, ends_))
      return SliceEnd(Progress::kPaused);
    RETURN_IF_ERROR(
        CheckCount("nodes within goal_range", ends_.nodes_in_range, most, "--max-tree-nodes"));
    return GoTo(Stage::kChoose);
  }

  absl::StatusOr<SliceEnd> Choose() {
    ASSIGN_OR_RETURN(method_,
                     ChooseMethod(query_, ends_.targets.size(), pinned_, services_.indexer));
    failure_ = ProvenFailure(view(), ends_, method_);
    if (failure_ == Outcome::kUnreachable && Reconnects(/*searched=*/false)) failure_.reset();
    if (failure_ && (!query_.partial || failure_ == Outcome::kStartOffGraph)) {
      return Answer(SearchResult::NoPath(*failure_, method_.planner));
    }
    return WithEndsSettled();
  }

  SliceEnd WithEndsSettled() {
    if (!caches_) return GoTo(Stage::kSearch);
    key_ = MakeRouteKey(*pinned_.indexed, query_, ends_, method_);
    return GoTo(Stage::kAskCache);
  }

  SliceEnd AskCache() {
    RouteCache::Lookup lookup{awaited_ == nullptr ? nullptr : awaited_->result, nullptr};
    if (lookup.result == nullptr)
      lookup = services_.cache.Find(key_, versioned_view(), ends_.targets);
    awaited_ = std::move(lookup.under_way);
    if (awaited_ != nullptr) return Progress::kBlocked;
    if (lookup.result == nullptr) return GoTo(Stage::kSearch);
    reply_.cached = true;
    reply_.stats.expanded = 0;
    return Answer(*lookup.result);
  }

  SliceEnd Search(Scratch& scratch, Clock::time_point pause_at) {
    std::optional<SearchResult> result = ContinueSearching(scratch, pause_at);
    if (!result) {
      // Only a search that outlasts a slice is worth waiting for. If another got there first, this
      // one waits for that.
      if (caches_ && shared_ == nullptr) shared_ = services_.cache.Share(key_, versioned_view());
      if (caches_ && shared_ == nullptr) Restart();
      return Progress::kPaused;
    }
    if (result->partial_reason.value_or(result->outcome) == Outcome::kUnreachable &&
        Reconnects(/*searched=*/true)) {
      EndSharing(nullptr);
      search_ = nullptr;
      failure_.reset();
      return WithEndsSettled();
    }
    if (!caches_) return Answer(*result);
    result->route.shrink_to_fit();
    const auto kept = std::make_shared<const SearchResult>(*std::move(result));
    // The next such query may find the hierarchy that it names rebuilt.
    if (!MissedNamedIndex(*kept)) services_.cache.Insert(key_, versioned_view(), kept);
    EndSharing(kept);
    return Answer(*kept);
  }

  // Without a hierarchy, only a search that has failed is worth a pass over the graph for labels.
  bool Reconnects(bool searched) {
    if (!may_reconnect_) return false;
    KnownParts known{method_.ExactHierarchy()};
    may_reconnect_ = !searched && known.hierarchy == nullptr;
    if (searched && known.hierarchy == nullptr) known.components = &pinned_.indexed->components();
    return ConnectEnds(view(), query_, known, ends_);
  }

  std::optional<SearchResult> ContinueSearching(Scratch& scratch, Clock::time_point pause_at) {
    const Tracer::Scope tracing(tracer_.get());
    if (search_ == nullptr) {
      Problem problem{*pinned_.indexed, ends_, cost_limit(), query_.shape != PathShape::kCostOnly};
      if (query_.max_expansions != 0) problem.limits.max_expansions = query_.max_expansions;
      search_ = query_.partial ? MakeWholeOrPartialSearch(problem, method_, failure_)
                               : MakePathSearch(problem, method_);
    }
    return search_->Continue(scratch, pause_at, reply_.stats.expanded);
  }

  void EndSharing(std::shared_ptr<const SearchResult> result) {
    if (shared_ == nullptr) return;
    services_.cache.EndSharing(key_, versioned_view(), *shared_, std::move(result));
    if (shared_.use_count() > 1) services_.pool.Unblock();
    shared_ = nullptr;
  }

  SliceEnd Answer(const SearchResult& result) {
    DescribeResult(view(), query_, ends_, result, reply_);
    if (tracer_ != nullptr) reply_.trace = tracer_->Copy();
    reply_.index_missing = method_.index_missing || MissedNamedIndex(result);
    return Progress::kDone;
  }

  const VersionedView& versioned_view() const { return *pinned_.indexed->versioned_view(); }
  bool MissedNamedIndex(const SearchResult& result) const {
    return result.index_too_old && query_.planner == PlannerKind::kHierarchical;
  }

  Stage stage_ = Stage::kBegin;
  bool caches_ = false;
  bool may_reconnect_ = false;
  // Set while `pinned_` has a view for this query alone.
  std::shared_ptr<IndexedView> shared_view_;
  EndPoints ends_;
  Method method_;
  // Why no goal is reached, once that is known.
  std::optional<Outcome> failure_;
  RouteKey key_;
  std::unique_ptr<Tracer> tracer_;
  std::unique_ptr<PathSearch> search_;
  // This job's search, if identical queries may wait for it; or the one that this job waits for.
  std::shared_ptr<SharedSearch> shared_;
  std::shared_ptr<const SharedSearch> awaited_;
};

}  // namespace

std::unique_ptr<Job> MakeJob(Request<PathQuery, PathReply> request, const JobServices& services) {
  return std::make_unique<PathJob>(std::move(request), services);
}

}  // namespace waypost
