#include "server/indexing/indexer.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "common/status_macros.h"
#include "server/indexing/repair_work.h"

namespace waypost {
namespace {

using std::chrono::milliseconds;

// Queries come first, but a busy server must still get its indexes.
constexpr int kBuilderNiceness = 5;
constexpr size_t kLongQueue = 256;
constexpr Clock::duration kLeastRest = milliseconds(50);
// How long edits must pause before a hierarchy that they re-weighted is built anew, and how often a
// build that ran out of memory looks for more.
constexpr Clock::duration kQuiet = milliseconds(1000);
// After this many edits without a query, an agent's next view is left for a query to make.
constexpr uint32_t kEditsUntilIdle = 64;
constexpr double kLeastLostSeconds = 0.01;

TaskQueue BuilderThreads(const IndexOptions& options) {
  return TaskQueue("waypost-index", options.threads, kBuilderNiceness);
}

// Null if the hierarchy, which is local, stays stale. `before` may be null.
std::shared_ptr<const Hierarchy> RepairNow(IndexBuilder& builder, const VersionedView* before,
                                           const IndexedView& after, uint64_t step) {
  const uint64_t work = WorkDuringEdit(before, after);
  if (work == 0) return nullptr;
  const Hierarchy* stale = after.indexes().hierarchy();
  std::shared_ptr<const Hierarchy> repaired = builder.ReweightLocally(after, step, work);
  after.index_cache()->demand().given_up_on = repaired == nullptr ? stale : nullptr;
  return repaired;
}

bool HoldsLandmarks(GraphHistory& history, const std::shared_ptr<AgentIndexCache>& index_cache) {
  return history.has_landmark_cache() && history.LandmarkCache() == index_cache;
}

// Nothing while the indexed view has to wait for it.
std::optional<IndexInfo> Finished(const Pinned& pinned) {
  const Indexes indexes = pinned.indexed->indexes();
  const auto done = [&](const auto& built, bool exact) -> std::optional<IndexInfo> {
    const bool later =
        pinned.indexed->index_cache()->has_own_indexes() && built.step >= pinned.snapshot->step();
    const bool refused = built.info.state == IndexState::kOverBudget;
    if (exact || (later && !refused) || !MayBuild(built.info.state, built.shortage))
      return built.info;
    return std::nullopt;
  };
  if (HoldsLandmarks(pinned.snapshot->history(), pinned.indexed->index_cache())) {
    return done(indexes.index_set().landmarks, indexes.landmarks() != nullptr);
  }
  return done(indexes.index_set().hierarchy, indexes.hierarchy_info().state == IndexState::kReady);
}

}  // namespace

Indexer::Indexer(const IndexOptions& options)
    : builder_(options),
      threads_{BuilderThreads(options), BuilderThreads(options), BuilderThreads(options),
               BuilderThreads(options)} {}

TaskQueue& Indexer::ThreadsFor(NodeId node_count) {
  // Each class reaches eight times as far as the last, so the builds under way together take
  // little more memory than the largest.
  size_t size_class = 0;
  for (uint64_t most = 1 << 15; node_count > most && size_class + 1 < threads_.size(); most *= 8) {
    ++size_class;
  }
  return threads_[size_class];
}

void Indexer::BeforePublishing(Snapshot& edited) {
  const GraphHistory& history = edited.history();
  for (const std::shared_ptr<AgentIndexCache>& index_cache : history.index_caches()) {
    const AgentIndexCache::Latest before = index_cache->latest();
    const bool idle = ++index_cache->demand().edits_since_query > kEditsUntilIdle;
    const bool by_default = index_cache == history.default_cache();
    const std::shared_ptr<const Hierarchy> hierarchy = index_cache->index_set()->hierarchy.index;
    const bool local = hierarchy != nullptr && hierarchy->local();
    const bool eager = local && hierarchy->repairs_eagerly();
    // An instance is often furnished before its first query, which is not to pay for all of that.
    const bool always = by_default && (eager || !history.is_instance());
    if ((before.versioned == nullptr && !(always && local)) || (idle && !always)) continue;
    const std::shared_ptr<IndexedView> indexed = edited.ViewIn(index_cache);
    if (!local) {
      ReweightNow(*before.versioned, *indexed, edited.step());
    } else if (eager || (!idle && indexed->indexes().since_hierarchy().lowered &&
                         (!history.is_instance() || builder_.HasRoomForInstance()))) {
      const auto repaired = RepairNow(builder_, before.versioned.get(), *indexed, edited.step());
      if ((repaired == nullptr ? eager : repaired->worn()) && !crowded()) {
        Request(edited.node_count(), edited.shared_history(), index_cache, indexed);
      }
    }
    indexed->indexes();
  }
}

void Indexer::BeforeReplacing(Snapshot& old, Snapshot& upload) {
  if (!upload.history().is_instance())
    builder_.Inherit(*old.history().default_cache(), upload.history());
}

void Indexer::AfterPublishing(const std::shared_ptr<Snapshot>& snapshot) {
  const GraphHistory& history = snapshot->history();
  if (!history.is_instance()) Refresh({snapshot, snapshot->ViewIn(history.default_cache())});
  for (const std::shared_ptr<AgentIndexCache>& index_cache : history.index_caches()) {
    if (index_cache->demand().keeps_any_angle) Refresh({snapshot, snapshot->ViewIn(index_cache)});
  }
}

void Indexer::ReweightNow(const VersionedView& before, const IndexedView& after, uint64_t step) {
  const std::shared_ptr<const IndexSet> index_set = after.index_cache()->index_set();
  if (index_set->hierarchy.index == nullptr) return;
  // An instance cannot afford a copy of the weights.
  if (after.index_cache()->origin() != nullptr) return;
  // One that has fallen behind is left to the background, so that each edit does not try again.
  if (!Compare(index_set->hierarchy.versioned->view, before.view).empty()) return;
  IndexBuilder::Reweight(*after.index_cache(), {after.versioned_view(), step}, kWorkDuringEdit);
}

std::shared_ptr<const Hierarchy> Indexer::ExactHierarchy(const Pinned& pinned) {
  const Indexes indexes = pinned.indexed->indexes();
  if (indexes.since_hierarchy().empty()) return indexes.index_set().hierarchy.index;
  if (!indexes.hierarchy()->repairs_eagerly()) return nullptr;
  const uint64_t step = pinned.snapshot->step();
  const uint64_t work = WorkDuringQuery(*pinned.indexed);
  if (pinned.indexed->for_one_query()) return builder_.ReweightLocally(*pinned.indexed, step, work);
  // Each query would otherwise try, and give up, until the background has caught up.
  if (const MutexLock lock(mutex_);
      MayOutlastQuery(*pinned.indexed) && tasks_.contains(pinned.indexed->index_cache()->id())) {
    return nullptr;
  }
  std::shared_ptr<const Hierarchy> exact = builder_.ReweightLocally(*pinned.indexed, step, work);
  if (exact == nullptr && !crowded()) Refresh(pinned);
  return exact;
}

bool Indexer::crowded() const { return task_count_ >= kLongQueue; }

void Indexer::Refresh(const Pinned& pinned, bool awaited) {
  Request(pinned.snapshot->node_count(), pinned.snapshot->shared_history(),
          pinned.indexed->index_cache(), pinned.indexed, awaited);
}

void Indexer::Suggest(const Pinned& pinned) {
  if (crowded()) return;
  const std::shared_ptr<AgentIndexCache>& origin = pinned.indexed->index_cache()->origin();
  if (origin != nullptr && !origin->retired() &&
      !pinned.indexed->index_cache()->has_own_indexes()) {
    Request(pinned.snapshot->node_count(), pinned.snapshot->history().root(), origin,
            pinned.indexed);
  } else if (origin == nullptr || builder_.HasRoomForInstance()) {
    Refresh(pinned);
  }
}

void Indexer::NoteLoss(const Pinned& pinned, Clock::duration lost) {
  AgentIndexCache& index_cache = *pinned.indexed->index_cache();
  std::atomic<uint64_t>& nanos = index_cache.demand().nanos_lost_to_staleness;
  const uint64_t total = nanos += static_cast<uint64_t>(std::chrono::nanoseconds(lost).count());
  const std::shared_ptr<const IndexSet> index_set = index_cache.index_set();
  const bool local = index_set->hierarchy.index != nullptr && index_set->hierarchy.index->local();
  const double price = std::max({local ? 0 : index_set->hierarchy.info.build_seconds,
                                 index_set->landmarks.info.build_seconds, kLeastLostSeconds});
  if (static_cast<double>(total) * 1e-9 < price || crowded()) return;
  nanos = 0;
  if (index_cache.origin() == nullptr || index_cache.has_own_indexes() ||
      builder_.HasRoomForInstance()) {
    Refresh(pinned);
  }
}

absl::StatusOr<IndexInfo> Indexer::Await(const Pinned& pinned, const KeepWaiting& keep_waiting) {
  while (true) {
    if (std::optional<IndexInfo> info = Finished(pinned)) return *std::move(info);
    AgentIndexCache& index_cache = *pinned.indexed->index_cache();
    const std::shared_ptr<const IndexSet> index_set = index_cache.index_set();
    const bool shared_is_coming =
        index_cache.origin() != nullptr && !index_cache.origin()->retired() &&
        index_set->hierarchy.index == nullptr && index_set->landmarks.index == nullptr;
    shared_is_coming ? Suggest(pinned) : Refresh(pinned, /*awaited=*/true);
    RETURN_IF_ERROR(Wait(index_cache, keep_waiting));
  }
}

absl::StatusOr<IndexInfo> Indexer::AwaitAnyAngle(const Pinned& pinned,
                                                 const KeepWaiting& keep_waiting) {
  AgentIndexCache& index_cache = *pinned.indexed->index_cache();
  index_cache.demand().keeps_any_angle = true;
  while (true) {
    const Indexes indexes = pinned.indexed->indexes();
    const Built<AnyAngleIndex>& built = indexes.index_set().any_angle;
    const bool tried = index_cache.has_own_indexes() && built.step >= pinned.snapshot->step();
    if (indexes.any_angle() != nullptr ||
        (tried && (built.index != nullptr || !MayBuild(built.info.state, built.shortage))))
      return built.info;
    index_cache.demand().any_angle_asked = true;
    Refresh(pinned, /*awaited=*/true);
    RETURN_IF_ERROR(Wait(index_cache, keep_waiting));
  }
}

absl::Status Indexer::Wait(AgentIndexCache& index_cache, const KeepWaiting& keep_waiting) {
  if (index_cache.retired()) {
    return absl::AbortedError(
        "the index is no longer being built: the graph was replaced or deleted, or other agents "
        "took this one's place");
  }
  if (keep_waiting) RETURN_IF_ERROR(keep_waiting());
  const MutexLock lock(mutex_);
  progressed_.WaitUntil(mutex_, Clock::now() + milliseconds(20));
  return absl::OkStatus();
}

void Indexer::Request(NodeId node_count, const std::shared_ptr<GraphHistory>& history,
                      const std::shared_ptr<AgentIndexCache>& index_cache,
                      const std::shared_ptr<IndexedView>& indexed, bool awaited) {
  const MutexLock lock(mutex_);
  const auto [requests, first] = tasks_.try_emplace(index_cache->id());
  requests->second = {true, requests->second.awaited || awaited};
  if (!first) return;
  ++task_count_;
  const Task task{index_cache->id(), node_count, history, index_cache, indexed};
  ThreadsFor(node_count).PostAt(index_cache->demand().rest_until, [this, task] { Run(task); });
}

void Indexer::Run(const Task& task) {
  const std::shared_ptr<GraphHistory> history = task.history.lock();
  const std::shared_ptr<AgentIndexCache> index_cache = task.index_cache.lock();
  MutexLock lock(mutex_);
  if (history == nullptr || index_cache == nullptr || index_cache->retired()) return EndTask(task);
  const Requests requests = std::exchange(tasks_.at(task.cache_id), {});
  lock.Unlock();

  // The room that there was when it was asked for may have gone to the tasks before it.
  const bool allowed = requests.awaited || !history->is_instance() ||
                       index_cache->has_own_indexes() || builder_.HasRoomForInstance();
  const Clock::time_point start = Clock::now();
  IndexBuilder::FollowUp follow_up;
  if (allowed) {
    // A task that nobody asked for has come back after a quiet time.
    follow_up = builder_.Update(*history, *index_cache, task.indexed,
                                HoldsLandmarks(*history, index_cache), /*quiet=*/!requests.any);
  }
  if (follow_up.landmarks) Request(task.node_count, history, history->LandmarkCache(), nullptr);
  const Clock::time_point now = Clock::now();
  const Clock::time_point rested = now + std::max(now - start, kLeastRest);
  index_cache->demand().rest_until = rested;

  lock.Lock();
  if (const bool asked = tasks_.at(task.cache_id).any; asked || follow_up.again) {
    ThreadsFor(task.node_count).PostAt(asked ? rested : now + kQuiet, [this, task] { Run(task); });
  } else {
    EndTask(task);
  }
  progressed_.NotifyAll();
}

void Indexer::EndTask(const Task& task) {
  tasks_.erase(task.cache_id);
  --task_count_;
}

}  // namespace waypost
