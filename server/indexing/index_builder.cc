#include "server/indexing/index_builder.h"

#include <malloc.h>

#include <chrono>
#include <new>
#include <utility>

#include "server/base/memory_limit.h"

namespace waypost {
namespace {

// A few tenths of a second. An edit that needs more has changed so much that a new build pays.
constexpr uint64_t kWorkInBackground = 100'000'000;
constexpr int kMostCatchUps = 4;
// A smaller index is built in a moment.
constexpr size_t kLeastBytesToSave = 1 << 20;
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

size_t OwnBytes(const Built<Hierarchy>& built, const AgentIndexCache& index_cache) {
  const bool shares = index_cache.origin() != nullptr && !built.built_by_instance;
  return shares ? built.index->added_bytes() : built.index->bytes();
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

// Edits that came during a build have repaired the old hierarchy, so the new one would never take
// its place unless it took them in too.
void CatchUp(const AgentIndexCache& index_cache, AgentIndexCache::Latest& target,
             std::unique_ptr<const Hierarchy>& hierarchy) {
  for (int round = 0; round < kMostCatchUps && hierarchy->local(); ++round) {
    AgentIndexCache::Latest latest = index_cache.latest();
    if (latest.step <= target.step) return;
    const Delta delta = Compare(target.versioned->view, latest.versioned->view);
    auto repaired = hierarchy->Reweighted(latest.versioned->view, delta, 4 * kWorkInBackground);
    if (repaired == nullptr) return;
    hierarchy = std::move(repaired);
    target = std::move(latest);
  }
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
  built.info.bytes = OwnBytes(built, index_cache);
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
  built.info.bytes = OwnBytes(built, index_cache);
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
  index_cache.demand().unsaved = files_.enabled();
}

absl::StatusOr<std::unique_ptr<const Hierarchy>> IndexBuilder::LoadOrBuild(
    GraphHistory& history, const AgentIndexCache& index_cache, const VersionedView& versioned,
    const BuildControl& control) const {
  const bool has_file = !history.is_instance() && &index_cache == history.default_cache().get();
  absl::StatusOr<std::unique_ptr<const Hierarchy>> hierarchy;
  if (has_file && index_cache.index_set()->hierarchy.index == nullptr) {
    files_.Read(history.name(), [&](ArchiveReader& archive) {
      hierarchy = history.hierarchy_factory().Load(archive, versioned.view, control);
    });
    if (hierarchy.ok()) {
      if (options_.on_loaded) options_.on_loaded(history.name());
      return hierarchy;
    }
  }
  hierarchy = history.hierarchy_factory().Build(*versioned.graph, versioned.view, control);
  if (has_file && hierarchy.ok()) Save(history, **hierarchy, versioned.view);
  return hierarchy;
}

void IndexBuilder::Save(GraphHistory& history, const Hierarchy& hierarchy, const View& view) const {
  if (hierarchy.bytes() < kLeastBytesToSave) return;
  files_.Write(history.name(), hierarchy.bytes(), [&](ArchiveWriter& archive) {
    return history.hierarchy_factory().Save(hierarchy, view, archive);
  });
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
    follow_up.again |= UpdateAnyAngle(history, index_cache, quiet);
  } else if (Indexes::Fit(*index_set, *target.versioned).landmarks_hold) {
    Confirm(index_cache, &IndexSet::landmarks, *index_set, target.step);
  } else if (MayBuild(index_set->landmarks.info.state, index_set->landmarks.shortage)) {
    BuildInto(&IndexSet::landmarks, history, index_cache, target,
              [&](const BuildControl& control, AgentIndexCache::Latest& /*same*/) {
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
    if (index_cache.demand().unsaved) {
      if (!quiet) return {.again = true};
      index_cache.demand().unsaved = false;
      Save(history, *index_set->hierarchy.index, index_set->hierarchy.versioned->view);
    }
    // An instance keeps a provisional one, since that shares its memory.
    if (const Hierarchy& hierarchy = *index_set->hierarchy.index; !hierarchy.worn()) {
      if (!hierarchy.provisional() || history.is_instance()) return {};
      if (!quiet || index_set->hierarchy.step > target.step) return {.again = true};
    }
  }
  if (const auto before = index_cache.index_set();
      MayBuild(before->hierarchy.info.state, before->hierarchy.shortage)) {
    BuildInto(&IndexSet::hierarchy, history, index_cache, target,
              [&](const BuildControl& control, AgentIndexCache::Latest& latest) {
                auto built = LoadOrBuild(history, index_cache, *target.versioned, control);
                if (built.ok()) CatchUp(index_cache, latest, *built);
                return built;
              });
  }
  const std::shared_ptr<const IndexSet> after = index_cache.index_set();
  const FollowUp follow_up{.again = after->hierarchy.shortage.has_value(),
                           .landmarks = after->hierarchy.info.state == IndexState::kOverBudget &&
                                        !history.is_instance()};
  if (follow_up.landmarks) history.LandmarkCache()->ViewOf(target.versioned->graph, target.step);
  return follow_up;
}

bool IndexBuilder::UpdateAnyAngle(const GraphHistory& history, AgentIndexCache& index_cache,
                                  bool quiet) {
  if (!index_cache.demand().keeps_any_angle) return false;
  const bool asked = index_cache.demand().any_angle_asked.exchange(false);
  const AgentIndexCache::Latest target = index_cache.latest();
  const std::shared_ptr<const IndexSet> index_set = index_cache.index_set();
  const Built<AnyAngleIndex>& built = index_set->any_angle;
  if (IsExact(built, *target.versioned)) {
    Confirm(index_cache, &IndexSet::any_angle, *index_set, target.step);
    return false;
  }
  // One that was refused is tried again only if something has changed.
  if (built.step >= target.step && index_cache.has_own_indexes() &&
      !MayBuild(built.info.state, built.shortage))
    return false;
  if (!asked && !quiet) return true;
  BuildInto(&IndexSet::any_angle, history, index_cache, target,
            [&](const BuildControl& control, AgentIndexCache::Latest& /*same*/) {
              return AnyAngleIndex::Build(target.versioned->view, control);
            });
  return false;
}

template <typename Index, typename Build>
void IndexBuilder::BuildInto(Built<Index> IndexSet::*slot, const GraphHistory& history,
                             AgentIndexCache& index_cache, AgentIndexCache::Latest target,
                             Build build) {
  const Clock::time_point start = Clock::now();
  const uint64_t resident = ResidentMemory();
  absl::StatusOr<std::unique_ptr<const Index>> index;
  std::optional<MemoryShortage> shortage;
  try {
    const BulkWork bulk;
    index = build(BuildControl{options_.budget_bytes, &index_cache.retired()}, target);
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
          index.ok() ? Built<Index>{target.versioned,
                                    *std::move(index),
                                    info,
                                    target.step,
                                    {},
                                    history.is_instance()}
                     : Built<Index>{nullptr, nullptr, info, target.step, shortage});
  index_cache.demand().nanos_lost_to_staleness = 0;
  index_cache.demand().given_up_on = nullptr;
  if (news && options_.on_built)
    options_.on_built(history.name(), history.version(target.step), info);
}

void IndexBuilder::Charge(AgentIndexCache& index_cache) {
  if (!index_cache.has_own_indexes()) return;
  index_cache.UpdateIndexes([this](IndexSet& index_set) {
    const uint64_t bytes = index_set.hierarchy.info.bytes + index_set.landmarks.info.bytes +
                           (index_set.any_angle.step > 0 ? index_set.any_angle.info.bytes : 0);
    *instance_bytes_ += bytes;
    index_set.charge = {nullptr,
                        [total = instance_bytes_, bytes](void* /*none*/) { *total -= bytes; }};
  });
}

}  // namespace waypost
