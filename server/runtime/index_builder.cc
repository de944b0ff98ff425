#include "server/runtime/index_builder.h"

#include <malloc.h>

#include <chrono>
#include <new>
#include <utility>

#include "server/runtime/memory_limit.h"

namespace waypost {
namespace {

// About a tenth of a second. An edit that needs more has changed so much that a new build pays.
constexpr uint64_t kWorkInBackground = 30'000'000;
constexpr double kSecondsWorthTrimming = 0.02;

// An edit may have stocked a later index while this one was being built.
template <typename Index>
void Install(Shelf& shelf, Built<Index> Stock::*slot, Built<Index> built) {
  shelf.Restock([&](Stock& stock) {
    if (built.step >= (stock.*slot).step) stock.*slot = std::move(built);
  });
}

template <typename Index>
bool IsExact(const Built<Index>& built, const Scene& scene) {
  return built.index != nullptr && Compare(built.scene->view, scene.view).empty();
}

// Tells those who wait for this step that the index in stock serves it.
template <typename Index>
void Confirm(Shelf& shelf, Built<Index> Stock::*slot, const Stock& stock, uint64_t step) {
  Built<Index> built = stock.*slot;
  if (built.step == step || !shelf.has_own_stock()) return;
  built.step = step;
  Install(shelf, slot, std::move(built));
}

}  // namespace

bool IndexBuilder::Reweight(Shelf& shelf, const Shelf::Latest& target, uint64_t max_work) {
  Built<Hierarchy> built = shelf.stock()->hierarchy;
  if (built.index == nullptr) return false;
  const Delta delta = Compare(built.scene->view, target.scene->view);
  if (delta.empty()) return true;
  built.index = built.index->Reweighted(target.scene->view, delta, max_work);
  if (built.index == nullptr) return false;
  built.scene = target.scene;
  built.step = target.step;
  built.info.bytes = shelf.origin() != nullptr ? built.index->added_bytes() : built.index->bytes();
  Install(shelf, &Stock::hierarchy, std::move(built));
  return true;
}

std::shared_ptr<const Hierarchy> IndexBuilder::ReweightLocally(const Profile& profile,
                                                               uint64_t step, uint64_t max_work) {
  Shelf& shelf = *profile.shelf();
  const Indexes indexes = profile.indexes();
  Built<Hierarchy> built = indexes.stock().hierarchy;
  if (indexes.since_hierarchy().empty()) return built.index;
  built.index = built.index->Reweighted(profile.view(), indexes.since_hierarchy(), max_work);
  const bool instance = shelf.origin() != nullptr;
  if (built.index == nullptr || profile.for_one_query() || (instance && !HasRoomForInstance()))
    return built.index;
  built.scene = profile.scene();
  built.step = step;
  built.info.bytes = instance ? built.index->added_bytes() : built.index->bytes();
  Install(shelf, &Stock::hierarchy, built);
  if (instance) Charge(shelf);
  return built.index;
}

IndexBuilder::Sequel IndexBuilder::Update(Line& line, Shelf& shelf,
                                          const std::weak_ptr<Profile>& asker, bool landmarks,
                                          bool quiet) try {
  if (const std::shared_ptr<Profile> profile = asker.lock()) profile->scene();
  const Shelf::Latest target = shelf.latest();
  if (target.scene == nullptr) return Sequel::kNothing;
  const std::shared_ptr<const Stock> stock = shelf.stock();
  Sequel sequel = Sequel::kNothing;
  if (!landmarks) {
    const bool lasting = stock->components.index != nullptr && stock->components.index->lasting();
    if (!lasting && !IsExact(stock->components, *target.scene)) {
      Install(shelf, &Stock::components,
              {target.scene, Components::Quick(target.scene->view), {}, target.step});
    }
    sequel = UpdateHierarchy(line, shelf, target, quiet);
  } else if (Indexes::Fit(*stock, *target.scene).landmarks_hold) {
    Confirm(shelf, &Stock::landmarks, *stock, target.step);
  } else if (stock->landmarks.info.state != IndexState::kOverBudget) {
    BuildInto(&Stock::landmarks, line, shelf, target, [&](const BuildControl& control) {
      return Landmarks::Build(*target.scene->graph, control);
    });
  }
  if (line.is_instance()) Charge(shelf);
  return sequel;
} catch (const std::bad_alloc&) {
  // Queries are exact without it, and ask for it again.
  return Sequel::kNothing;
}

IndexBuilder::Sequel IndexBuilder::UpdateHierarchy(Line& line, Shelf& shelf,
                                                   const Shelf::Latest& target, bool quiet) {
  IndexState state = shelf.stock()->hierarchy.info.state;
  if (Reweight(shelf, target, kWorkInBackground)) {
    const std::shared_ptr<const Stock> stock = shelf.stock();
    if (stock->hierarchy.step < target.step) Confirm(shelf, &Stock::hierarchy, *stock, target.step);
    // An instance keeps a provisional one, since that shares its memory.
    if (!stock->hierarchy.index->provisional() || line.is_instance()) return Sequel::kNothing;
    if (!quiet || stock->hierarchy.step > target.step) return Sequel::kAgainWhenQuiet;
  }
  if (state != IndexState::kOverBudget) {
    state = BuildInto(&Stock::hierarchy, line, shelf, target, [&](const BuildControl& control) {
      return line.hierarchy_factory().Build(*target.scene->graph, target.scene->view, control);
    });
  }
  if (state != IndexState::kOverBudget || line.is_instance()) return Sequel::kNothing;
  line.LandmarkShelf()->SceneOf(target.scene->graph, target.step);
  return Sequel::kLandmarks;
}

template <typename Index, typename Build>
IndexState IndexBuilder::BuildInto(Built<Index> Stock::*slot, const Line& line, Shelf& shelf,
                                   const Shelf::Latest& target, Build build) {
  const Clock::time_point start = Clock::now();
  absl::StatusOr<std::unique_ptr<const Index>> index;
  try {
    const BulkWork bulk;
    index = build(BuildControl{options_.budget_bytes, &shelf.retired()});
  } catch (const std::bad_alloc&) {
    index = absl::ResourceExhaustedError(
        "the index does not fit in the machine's memory, or within --max-memory-bytes");
  }
  if (absl::IsCancelled(index.status())) return IndexState::kBuilding;

  IndexInfo info;
  info.build_seconds = std::chrono::duration<double>(Clock::now() - start).count();
  info.state = index.ok() ? IndexState::kReady : IndexState::kOverBudget;
  info.detail = index.ok() ? (*index)->method() : std::string(index.status().message());
  info.bytes = index.ok() ? (*index)->bytes() : 0;
  const bool news = ((*shelf.stock()).*slot).info.state != info.state;
  // Reading a graph and building its first index free much that would stay resident.
  if (news && info.build_seconds > kSecondsWorthTrimming) malloc_trim(0);

  Install(shelf, slot,
          index.ok() ? Built<Index>{target.scene, *std::move(index), info, target.step}
                     : Built<Index>{nullptr, nullptr, info, target.step});
  shelf.demand().nanos_lost_to_staleness = 0;
  if (news && options_.on_built) options_.on_built(line.name(), line.version(target.step), info);
  return info.state;
}

void IndexBuilder::Charge(Shelf& shelf) {
  if (!shelf.has_own_stock()) return;
  shelf.Restock([this](Stock& stock) {
    const uint64_t bytes = stock.hierarchy.info.bytes + stock.landmarks.info.bytes;
    *instance_bytes_ += bytes;
    stock.charge = {nullptr, [total = instance_bytes_, bytes](void* /*none*/) { *total -= bytes; }};
  });
}

}  // namespace waypost
