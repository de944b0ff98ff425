#include "server/runtime/indexer.h"

#include <chrono>
#include <new>
#include <utility>

#include "server/nav/status_macros.h"

namespace waypost {
namespace {

// Queries come first, but a busy server must still get its indexes.
constexpr int kBuilderNiceness = 5;
constexpr size_t kLongLine = 256;

template <typename Index>
absl::StatusOr<IndexInfo> Await(const IndexSlot<Index>& slot, const std::atomic<bool>& retired,
                                const Indexer::KeepWaiting& keep_waiting) {
  while (true) {
    IndexInfo info = slot.info(std::chrono::milliseconds(20));
    if (info.state != IndexState::kBuilding) return info;
    if (retired) {
      return absl::AbortedError(
          "the index is no longer being built: the graph was replaced or deleted, or other agents "
          "took this one's place");
    }
    if (keep_waiting) RETURN_IF_ERROR(keep_waiting());
  }
}

}  // namespace

Indexer::Indexer(IndexOptions options)
    : options_(std::move(options)), builders_(options_.threads, kBuilderNiceness) {}

void Indexer::SuggestHierarchy(const Pinned& pinned) {
  std::atomic<bool>& requested = pinned.profile->hierarchy().requested();
  if (!requested.exchange(true)) requested = builders_.Post(HierarchyTask(pinned), kLongLine);
}

void Indexer::SuggestLandmarks(const std::shared_ptr<Snapshot>& snapshot) {
  std::atomic<bool>& requested = snapshot->landmarks().requested();
  if (!requested.exchange(true)) requested = builders_.Post(LandmarksTask(snapshot), kLongLine);
}

void Indexer::StartHierarchy(const Pinned& pinned) {
  pinned.profile->hierarchy().requested() = true;
  builders_.Post(HierarchyTask(pinned));
}

absl::StatusOr<IndexInfo> Indexer::AwaitHierarchy(const Pinned& pinned,
                                                  const KeepWaiting& keep_waiting) {
  StartHierarchy(pinned);
  return Await(pinned.profile->hierarchy(), pinned.profile->retired(), keep_waiting);
}

absl::StatusOr<IndexInfo> Indexer::AwaitLandmarks(const std::shared_ptr<Snapshot>& snapshot,
                                                  const KeepWaiting& keep_waiting) {
  builders_.Post(LandmarksTask(snapshot));
  return Await(snapshot->landmarks(), snapshot->retired(), keep_waiting);
}

// A task that waits in line keeps no replaced graph alive.
std::function<void()> Indexer::HierarchyTask(const Pinned& pinned) {
  return [this, weak_snapshot = std::weak_ptr(pinned.snapshot),
          weak_profile = std::weak_ptr(pinned.profile)] {
    const std::shared_ptr<Snapshot> snapshot = weak_snapshot.lock();
    const std::shared_ptr<Profile> profile = weak_profile.lock();
    if (snapshot == nullptr || profile == nullptr) return;
    Fill(*snapshot, profile->hierarchy(), profile->retired(), [&](const BuildControl& control) {
      return snapshot->hierarchy_factory().Build(profile->view(), control);
    });
    if (profile->hierarchy().info().state == IndexState::kOverBudget) BuildLandmarks(*snapshot);
  };
}

std::function<void()> Indexer::LandmarksTask(const std::shared_ptr<Snapshot>& snapshot) {
  return [this, weak_snapshot = std::weak_ptr(snapshot)] {
    if (const std::shared_ptr<Snapshot> alive = weak_snapshot.lock()) BuildLandmarks(*alive);
  };
}

void Indexer::BuildLandmarks(Snapshot& snapshot) {
  Fill(snapshot, snapshot.landmarks(), snapshot.retired(),
       [&](const BuildControl& control) { return Landmarks::Build(snapshot.graph(), control); });
}

template <typename Index, typename Build>
void Indexer::Fill(const Snapshot& snapshot, IndexSlot<Index>& slot,
                   const std::atomic<bool>& retired, Build build) {
  if (retired || !slot.Claim()) return;
  const Clock::time_point start = Clock::now();
  absl::StatusOr<std::unique_ptr<const Index>> index;
  try {
    index = build(BuildControl{options_.budget_bytes, &retired});
  } catch (const std::bad_alloc&) {
    index = absl::ResourceExhaustedError("the machine has too little memory for the index");
  }
  if (absl::IsCancelled(index.status())) return;

  IndexInfo info;
  info.build_seconds = std::chrono::duration<double>(Clock::now() - start).count();
  info.state = index.ok() ? IndexState::kReady : IndexState::kOverBudget;
  info.detail = index.ok() ? (*index)->method() : std::string(index.status().message());
  info.bytes = index.ok() ? (*index)->bytes() : 0;
  slot.Fill(index.ok() ? *std::move(index) : nullptr, info);
  if (options_.on_built) options_.on_built(snapshot.name(), snapshot.version(), info);
}

}  // namespace waypost
