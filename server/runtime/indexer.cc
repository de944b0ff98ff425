#include "server/runtime/indexer.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "server/base/status_macros.h"

namespace waypost {
namespace {

using std::chrono::milliseconds;

// Queries come first, but a busy server must still get its indexes.
constexpr int kBuilderNiceness = 5;
constexpr size_t kLongLine = 256;
constexpr Clock::duration kLeastRest = milliseconds(50);
// How long edits must pause before a hierarchy that they re-weighted is built anew.
constexpr Clock::duration kQuiet = milliseconds(1000);
constexpr uint64_t kWorkDuringEdit = 2'000'000;
constexpr double kLeastLostSeconds = 0.01;

bool HoldsLandmarks(Line& line, const std::shared_ptr<Shelf>& shelf) {
  return line.has_landmark_shelf() && line.LandmarkShelf() == shelf;
}

// Nothing while the profile has to wait for it.
std::optional<IndexInfo> Finished(const Pinned& pinned) {
  const Indexes indexes = pinned.profile->indexes();
  const auto done = [&](const auto& built, bool exact) -> std::optional<IndexInfo> {
    const bool later =
        pinned.profile->shelf()->has_own_stock() && built.step >= pinned.snapshot->step();
    if (exact || later || built.info.state == IndexState::kOverBudget) return built.info;
    return std::nullopt;
  };
  if (HoldsLandmarks(pinned.snapshot->line(), pinned.profile->shelf())) {
    return done(indexes.stock().landmarks, indexes.landmarks() != nullptr);
  }
  return done(indexes.stock().hierarchy, indexes.hierarchy_info().state == IndexState::kReady);
}

}  // namespace

Indexer::Indexer(const IndexOptions& options)
    : builder_(options), threads_(options.threads, kBuilderNiceness) {}

void Indexer::ReweightNow(const Scene& before, const Profile& after, uint64_t step) {
  const std::shared_ptr<const Stock> stock = after.shelf()->stock();
  if (stock->hierarchy.index == nullptr) return;
  if (stock->hierarchy.index->local()) {
    builder_.ReweightLocally(after, step, kWorkDuringEdit);
    return;
  }
  if (after.shelf()->origin() != nullptr) return;
  // One that has fallen behind is left to the background, so that each edit does not try again.
  if (!Compare(stock->hierarchy.scene->view, before.view).empty()) return;
  IndexBuilder::Reweight(*after.shelf(), {after.scene(), step}, kWorkDuringEdit);
}

std::shared_ptr<const Hierarchy> Indexer::ExactHierarchy(const Pinned& pinned) {
  const Indexes indexes = pinned.profile->indexes();
  if (indexes.since_hierarchy().empty()) return indexes.stock().hierarchy.index;
  if (!indexes.hierarchy()->local()) return nullptr;
  return builder_.ReweightLocally(*pinned.profile, pinned.snapshot->step(), kWorkDuringEdit);
}

bool Indexer::crowded() const { return busy_shelves_ >= kLongLine; }

void Indexer::Refresh(const Pinned& pinned) {
  Request(pinned.snapshot->shared_line(), pinned.profile->shelf(), pinned.profile);
}

void Indexer::Suggest(const Pinned& pinned) {
  if (crowded()) return;
  const std::shared_ptr<Shelf>& origin = pinned.profile->shelf()->origin();
  if (origin != nullptr && !origin->retired() && !pinned.profile->shelf()->has_own_stock()) {
    Request(pinned.snapshot->line().root(), origin, pinned.profile);
  } else if (origin == nullptr || builder_.HasRoomForInstance()) {
    Refresh(pinned);
  }
}

void Indexer::NoteLoss(const Pinned& pinned, Clock::duration lost) {
  Shelf& shelf = *pinned.profile->shelf();
  std::atomic<uint64_t>& nanos = shelf.demand().nanos_lost_to_staleness;
  const uint64_t total = nanos += static_cast<uint64_t>(std::chrono::nanoseconds(lost).count());
  const std::shared_ptr<const Stock> stock = shelf.stock();
  const bool local = stock->hierarchy.index != nullptr && stock->hierarchy.index->local();
  const double price = std::max({local ? 0 : stock->hierarchy.info.build_seconds,
                                 stock->landmarks.info.build_seconds, kLeastLostSeconds});
  if (static_cast<double>(total) * 1e-9 < price || crowded()) return;
  nanos = 0;
  if (shelf.origin() == nullptr || shelf.has_own_stock() || builder_.HasRoomForInstance()) {
    Refresh(pinned);
  }
}

absl::StatusOr<IndexInfo> Indexer::Await(const Pinned& pinned, const KeepWaiting& keep_waiting) {
  while (true) {
    if (std::optional<IndexInfo> info = Finished(pinned)) return *std::move(info);
    Shelf& shelf = *pinned.profile->shelf();
    if (shelf.retired()) {
      return absl::AbortedError(
          "the index is no longer being built: the graph was replaced or deleted, or other agents "
          "took this one's place");
    }
    if (keep_waiting) RETURN_IF_ERROR(keep_waiting());
    const std::shared_ptr<const Stock> stock = shelf.stock();
    const bool shared_is_coming = shelf.origin() != nullptr && !shelf.origin()->retired() &&
                                  stock->hierarchy.index == nullptr &&
                                  stock->landmarks.index == nullptr;
    std::unique_lock lock(mutex_);
    shelf.schedule().awaited = !shared_is_coming;
    lock.unlock();
    shared_is_coming ? Suggest(pinned) : Refresh(pinned);
    lock.lock();
    progressed_.wait_for(lock, milliseconds(20));
  }
}

void Indexer::Request(const std::shared_ptr<Line>& line, const std::shared_ptr<Shelf>& shelf,
                      const std::shared_ptr<Profile>& profile) {
  const std::lock_guard lock(mutex_);
  Shelf::Schedule& schedule = shelf->schedule();
  schedule.again = true;
  if (std::exchange(schedule.busy, true)) return;
  ++busy_shelves_;
  threads_.PostAt(schedule.not_before,
                  [this, errand = Errand{line, shelf, profile}] { Run(errand); });
}

void Indexer::Run(const Errand& errand) {
  const std::shared_ptr<Line> line = errand.line.lock();
  const std::shared_ptr<Shelf> shelf = errand.shelf.lock();
  if (line == nullptr || shelf == nullptr || shelf->retired()) {
    --busy_shelves_;
    return;
  }
  Shelf::Schedule& schedule = shelf->schedule();
  std::unique_lock lock(mutex_);
  // A task that was not asked for again has come back after a quiet time.
  const bool quiet = !std::exchange(schedule.again, false);
  // The room that there was when it was asked for may have gone to those before it in line.
  const bool allowed = std::exchange(schedule.awaited, false) || !line->is_instance() ||
                       shelf->has_own_stock() || builder_.HasRoomForInstance();
  lock.unlock();

  const Clock::time_point start = Clock::now();
  const IndexBuilder::Sequel sequel =
      allowed ? builder_.Update(*line, *shelf, errand.profile, HoldsLandmarks(*line, shelf), quiet)
              : IndexBuilder::Sequel::kNothing;
  if (sequel == IndexBuilder::Sequel::kLandmarks) Request(line, line->LandmarkShelf(), nullptr);

  lock.lock();
  const Clock::time_point now = Clock::now();
  schedule.not_before = now + std::max(now - start, kLeastRest);
  if (schedule.again || sequel == IndexBuilder::Sequel::kAgainWhenQuiet) {
    threads_.PostAt(schedule.again ? schedule.not_before : now + kQuiet,
                    [this, errand] { Run(errand); });
  } else {
    schedule.busy = false;
    --busy_shelves_;
  }
  progressed_.notify_all();
}

}  // namespace waypost
