#include "server/runtime/stored/follower.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "server/base/status_macros.h"

namespace waypost {
namespace {

constexpr std::chrono::milliseconds kRetryPause{100};
// Lets a burst of commits be read as one.
constexpr std::chrono::milliseconds kPollRest{2};

}  // namespace

Follower::~Follower() {
  if (const std::lock_guard lock(mutex_); true) stopping_ = true;
  changed_.notify_all();
  if (thread_.joinable()) thread_.join();
  AwaitRefreshes();
}

absl::Status Follower::Start() {
  store::Changes all;
  RETURN_IF_ERROR(mirror_.store().Read([&](store::Reader& reader) -> absl::Status {
    ASSIGN_OR_RETURN(all, reader.ReadChanges(std::nullopt));
    return absl::OkStatus();
  }));
  sequence_ = all.sequence;
  for (const store::Head& head : all.heads) mirror_.Note(head);
  for (const store::Head& head : all.heads) {
    if (mirror_.loads_all()) Refresh(head.name);
  }
  AwaitRefreshes();
  if (!mirror_.shared()) return absl::OkStatus();
  polled_at_ = Clock::now();
  thread_ = std::thread([this] { Follow(); });
  return absl::OkStatus();
}

void Follower::Follow() {
  while (true) {
    const bool listened = Poll().ok() && mirror_.store().AwaitNews(options_.poll_interval).ok();
    std::unique_lock lock(mutex_);
    if (changed_.wait_for(lock, listened ? kPollRest : kRetryPause, [this] { return stopping_; })) {
      return;
    }
  }
}

absl::Status Follower::Poll() {
  const std::lock_guard polling(poll_mutex_);
  const Clock::time_point start = Clock::now();
  std::unique_lock lock(mutex_);
  const bool unsure = unsure_since_.has_value();
  lock.unlock();
  store::Changes changes;
  absl::Status status = mirror_.store().Read([&](store::Reader& reader) -> absl::Status {
    ASSIGN_OR_RETURN(changes, reader.ReadChanges(unsure ? std::nullopt : std::optional(sequence_)));
    return absl::OkStatus();
  });
  mirror_.set_outage(status);
  lock.lock();
  if (!status.ok()) {
    unsure_since_ = unsure_since_.value_or(polled_at_);
    return status;
  }
  polled_at_ = start;
  if (unsure) unsure_since_.reset();
  lock.unlock();

  sequence_ = changes.sequence;
  absl::flat_hash_set<std::string> listed;
  for (const store::Head& head : changes.heads) {
    const HoldingPtr held = mirror_.Find(head.name);
    if (changes.complete) listed.insert(head.name);
    if (held == nullptr || held->head.sequence != head.sequence || held->head.line != head.line) {
      Refresh(head.name);
    }
  }
  // A name that is not held yet may be in the middle of being loaded.
  for (const std::string& name : changes.removed) Refresh(name);
  if (!changes.complete) return status;
  for (const std::string& name : mirror_.Names()) {
    if (!listed.contains(name)) Refresh(name);
  }
  return status;
}

void Follower::Refresh(const std::string& name) {
  std::unique_lock lock(mutex_);
  const uint64_t number = ++last_refresh_;
  refreshes_[number] = Clock::now();
  lock.unlock();
  fetcher_.Fetch(name, {.load = mirror_.loads_all()}, [this, number](const Fetched& fetched) {
    const std::lock_guard finishing(mutex_);
    if (!fetched.status.ok()) unsure_since_ = unsure_since_.value_or(refreshes_.at(number));
    refreshes_.erase(number);
    changed_.notify_all();
  });
}

void Follower::AwaitRefreshes() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this, last = last_refresh_] {
    return refreshes_.empty() || refreshes_.begin()->first > last;
  });
}

void Follower::CatchUp() {
  if (mirror_.shared() && mirror_.outage().ok() && Poll().ok()) AwaitRefreshes();
}

double Follower::LagSeconds() const {
  if (!mirror_.shared()) return 0;
  const std::lock_guard lock(mutex_);
  const Clock::time_point now = Clock::now();
  // A poll that hangs counts once it is overdue.
  Clock::time_point since =
      std::min(unsure_since_.value_or(now), polled_at_ + 2 * options_.poll_interval);
  if (!refreshes_.empty()) since = std::min(since, refreshes_.begin()->second);
  return std::chrono::duration<double>(now - std::min(since, now)).count();
}

}  // namespace waypost
