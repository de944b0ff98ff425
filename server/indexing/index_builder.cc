#include "server/indexing/index_builder.h"

#include <malloc.h>

#include <chrono>
#include <new>
#include <utility>

#include "server/base/memory_limit.h"

namespace waypost {
namespace {

// About a tenth of a second. An edit that needs more has changed so much that a new build pays.
constexpr uint64_t kWorkInBackground = 30'000'000;
constexpr double kSecondsWorthTrimming = 0.02;

// A build that keeps running out of memory takes about a twentieth of one thread's time.
constexpr Clock::duration kLeastRetryPause = std::chrono::minutes(1);
constexpr int kRetryPausePerBuild = 20;

// An edit may have installed a later index while this one was being built.
template <typename Index>
void Install(AgentIndexCache& index_cache, Built<Index> IndexSet::*slot, Built<Index> built) {
  index_cache.UpdateIndexes([&](IndexSet& index_set) {
    if (built.step >= (index_set.*slot).step) index_set.*slot = std::move(built);
  });
}

template <typename Index>
bool IsExact(const Built<Index>& built, const VersionedView& versioned) {
  return built.index != nullptr && Compare(built.versioned->view, versioned.view).empty();
}

// Tells those who wait for this step that the installed index serves it.
template <typename Index>
void Confirm(AgentIndexCache& index_cache, Built<Index> IndexSet::*slot, const IndexSet& index_set,
             uint64_t step) {
  Built<Index> built = index_set.*slot;
  if (built.step == step || !index_cache.has_own_indexes()) return;
  built.step = step;
  Install(index_cache, slot, std::move(built));
}

}  // namespace

bool MayBuild(IndexState state, const std::optional<MemoryShortage>& shortage) {
  if (state != IndexState::kOverBudget) return true;
  if (!shortage) return false;
  const uint64_t enough_freed = shortage->resident_bytes / 16;
  return Clock::now() >= shortage->retry_at ||
         TrimmedResidentMemory() + enough_freed <= shortage->resident_bytes;
}

bool IndexBuilder::Reweight(AgentIndexCache& index_cache, const AgentIndexCache::Latest& target,
                            uint64_t max_work) {
  Built<Hierarchy> built = index_cache.index_set()->hierarchy;
  if (built.index == nullptr) return false;
  const Delta delta = Compare(built.versioned->view, target.versioned->view);
  if (delta.empty()) return true;
  built.index = built.index->Reweighted(target.versioned->view, delta, max_work);
  if (built.index == nullptr) return false;
  built.versioned = target.versioned;
  built.step = target.step;
  built.info.bytes =
      index_cache.origin() != nullptr ? built.index->added_bytes() : built.index->bytes();
  Install(index_cache, &IndexSet::hierarchy, std::move(built));
  return true;
}

std::shared_ptr<const Hierarchy> IndexBuilder::ReweightLocally(const IndexedView& indexed,
                                                               uint64_t step, uint64_t max_work) {
  AgentIndexCache& index_cache = *indexed.index_cache();
  const Indexes indexes = indexed.indexes();
  Built<Hierarchy> built = indexes.index_set().hierarchy;
  if (indexes.since_hierarchy().empty()) return built.index;
  built.index = built.index->Reweighted(indexed.view(), indexes.since_hierarchy(), max_work);
  const bool instance = index_cache.origin() != nullptr;
  if (built.index == nullptr || indexed.for_one_query() || (instance && !HasRoomForInstance()))
    return built.index;
  built.versioned = indexed.versioned_view();
  built.step = step;
  built.info.bytes = instance ? built.index->added_bytes() : built.index->bytes();
  Install(index_cache, &IndexSet::hierarchy, built);
  if (instance) Charge(index_cache);
  return built.index;
}

void IndexBuilder::Inherit(const AgentIndexCache& old, GraphHistory& history) const {
  const Clock::time_point start = Clock::now();
  Built<Hierarchy> built = old.index_set()->hierarchy;
  AgentIndexCache& index_cache = *history.default_cache();
  const AgentIndexCache::Latest target = index_cache.latest();
  if (built.index == nullptr || index_cache.index_set()->hierarchy.index != nullptr) return;
  const BulkWork bulk;
  built.index = history.hierarchy_factory().Inherit(
      *built.index, built.versioned->view, target.versioned->view, {options_.budget_bytes});
  if (built.index == nullptr) return;
  built.versioned = target.versioned;
  built.step = target.step;
  built.info.bytes = built.index->bytes();
  built.info.build_seconds = std::chrono::duration<double>(Clock::now() - start).count();
  Install(index_cache, &IndexSet::hierarchy, std::move(built));
}

IndexBuilder::FollowUp IndexBuilder::Update(GraphHistory& history, AgentIndexCache& index_cache,
                                            const std::weak_ptr<IndexedView>& asker, bool landmarks,
                                            bool quiet) try {
  if (const std::shared_ptr<IndexedView> indexed = asker.lock()) indexed->versioned_view();
  const AgentIndexCache::Latest target = index_cache.latest();
  if (target.versioned == nullptr) return {};
  const std::shared_ptr<const IndexSet> index_set = index_cache.index_set();
  FollowUp follow_up;
  if (!landmarks) {
    const bool lasting =
        index_set->components.index != nullptr && index_set->components.index->lasting();
    if (!lasting && !IsExact(index_set->components, *target.versioned)) {
      Install(index_cache, &IndexSet::components,
              {target.versioned, Components::Quick(target.versioned->view), {}, target.step});
    }
    follow_up = UpdateHierarchy(history, index_cache, target, quiet);
  } else if (Indexes::Fit(*index_set, *target.versioned).landmarks_hold) {
    Confirm(index_cache, &IndexSet::landmarks, *index_set, target.step);
  } else if (MayBuild(index_set->landmarks.info.state, index_set->landmarks.shortage)) {
    BuildInto(&IndexSet::landmarks, history, index_cache, target, [&](const BuildControl& control) {
      return Landmarks::Build(*target.versioned->graph, control);
    });
  }
  if (landmarks) follow_up.again = index_cache.index_set()->landmarks.shortage.has_value();
  if (history.is_instance()) Charge(index_cache);
  return follow_up;
} catch (const std::bad_alloc&) {
  // Queries are exact without it.
  return {.again = true};
}

IndexBuilder::FollowUp IndexBuilder::UpdateHierarchy(GraphHistory& history,
                                                     AgentIndexCache& index_cache,
                                                     const AgentIndexCache::Latest& target,
                                                     bool quiet) {
  if (Reweight(index_cache, target, kWorkInBackground)) {
    const std::shared_ptr<const IndexSet> index_set = index_cache.index_set();
    if (index_set->hierarchy.step < target.step)
      Confirm(index_cache, &IndexSet::hierarchy, *index_set, target.step);
    // An instance keeps a provisional one, since that shares its memory.
    if (!index_set->hierarchy.index->provisional() || history.is_instance()) return {};
    if (!quiet || index_set->hierarchy.step > target.step) return {.again = true};
  }
  if (const auto before = index_cache.index_set();
      MayBuild(before->hierarchy.info.state, before->hierarchy.shortage)) {
    BuildInto(&IndexSet::hierarchy, history, index_cache, target, [&](const BuildControl& control) {
      return history.hierarchy_factory().Build(*target.versioned->graph, target.versioned->view,
                                               control);
    });
  }
  const std::shared_ptr<const IndexSet> after = index_cache.index_set();
  const FollowUp follow_up{.again = after->hierarchy.shortage.has_value(),
                           .landmarks = after->hierarchy.info.state == IndexState::kOverBudget &&
                                        !history.is_instance()};
  if (follow_up.landmarks) history.LandmarkCache()->ViewOf(target.versioned->graph, target.step);
  return follow_up;
}

template <typename Index, typename Build>
void IndexBuilder::BuildInto(Built<Index> IndexSet::*slot, const GraphHistory& history,
                             AgentIndexCache& index_cache, const AgentIndexCache::Latest& target,
                             Build build) {
  const Clock::time_point start = Clock::now();
  const uint64_t resident = ResidentMemory();
  absl::StatusOr<std::unique_ptr<const Index>> index;
  std::optional<MemoryShortage> shortage;
  try {
    const BulkWork bulk;
    index = build(BuildControl{options_.budget_bytes, &index_cache.retired()});
  } catch (const std::bad_alloc&) {
    index = absl::ResourceExhaustedError(
        "the index does not fit in the machine's memory, or within --max-memory-bytes; it is tried "
        "again once memory is freed");
    const Clock::time_point now = Clock::now();
    shortage = {std::max(resident, TrimmedResidentMemory()),
                now + std::max(kLeastRetryPause, kRetryPausePerBuild * (now - start))};
  }
  if (absl::IsCancelled(index.status())) return;

  IndexInfo info;
  info.build_seconds = std::chrono::duration<double>(Clock::now() - start).count();
  info.state = index.ok() ? IndexState::kReady : IndexState::kOverBudget;
  info.detail = index.ok() ? (*index)->method() : std::string(index.status().message());
  info.bytes = index.ok() ? (*index)->bytes() : 0;
  const bool news = ((*index_cache.index_set()).*slot).info.state != info.state;
  // Reading a graph and building its first index free much that would stay resident.
  if (news && info.build_seconds > kSecondsWorthTrimming) malloc_trim(0);

  Install(index_cache, slot,
          index.ok() ? Built<Index>{target.versioned, *std::move(index), info, target.step}
                     : Built<Index>{nullptr, nullptr, info, target.step, shortage});
  index_cache.demand().nanos_lost_to_staleness = 0;
  if (news && options_.on_built)
    options_.on_built(history.name(), history.version(target.step), info);
}

void IndexBuilder::Charge(AgentIndexCache& index_cache) {
  if (!index_cache.has_own_indexes()) return;
  index_cache.UpdateIndexes([this](IndexSet& index_set) {
    const uint64_t bytes = index_set.hierarchy.info.bytes + index_set.landmarks.info.bytes;
    *instance_bytes_ += bytes;
    index_set.charge = {nullptr,
                        [total = instance_bytes_, bytes](void* /*none*/) { *total -= bytes; }};
  });
}

}  // namespace waypost
