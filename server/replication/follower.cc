#include "server/replication/follower.h"

#include <pthread.h>

#include <algorithm>
#include <chrono>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "common/status_macros.h"

namespace waypost {
namespace {

constexpr std::chrono::milliseconds kRetryPause{100};
// Lets a burst of commits be read as one.
constexpr std::chrono::milliseconds kPollRest{2};

}  // namespace

Follower::~Follower() {
  if (const MutexLock lock(mutex_); true) stopping_ = true;
  changed_.NotifyAll();
  if (thread_.joinable()) thread_.join();
  AwaitRefreshes();
}

absl::Status Follower::Start() {
  store::Changes all;
  RETURN_IF_ERROR(updater_.store()->Read([&](store::Reader& reader) -> absl::Status {
    ASSIGN_OR_RETURN(all, reader.ReadChanges(std::nullopt));
    return absl::OkStatus();
  }));
  if (const MutexLock lock(poll_mutex_); true) sequence_ = all.sequence;
  updater_.NoteSequence(all.sequence);
  for (const store::Head& head : all.heads) updater_.Note(head);
  for (const store::Head& head : all.heads) {
    if (updater_.loads_all()) Refresh(head.name);
  }
  AwaitRefreshes();
  if (!updater_.shared()) return absl::OkStatus();
  if (const MutexLock lock(mutex_); true) polled_at_ = Clock::now();
  thread_ = std::thread([this] {
    pthread_setname_np(pthread_self(), "waypost-follow");
    Follow();
  });
  return absl::OkStatus();
}

void Follower::Follow() {
  while (true) {
    const bool listened = Poll().ok() && updater_.store()->AwaitNews(options_.poll_interval).ok();
    MutexLock lock(mutex_);
    if (changed_.WaitFor(mutex_, listened ? kPollRest : kRetryPause,
                         [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return stopping_; })) {
      return;
    }
  }
}

absl::Status Follower::Poll() {
  const MutexLock polling(poll_mutex_);
  const Clock::time_point start = Clock::now();
  // A connection that is lost during this poll is acted on by the next.
  const uint64_t lost_connections = updater_.store()->lost_connections();
  MutexLock lock(mutex_);
  const bool unsure = unsure_since_.has_value() || lost_connections != lost_connections_;
  lock.Unlock();
  const std::optional<uint64_t> after = unsure ? std::nullopt : std::optional(sequence_);
  store::Changes changes;
  absl::Status status = updater_.store()->Read([&](store::Reader& reader) -> absl::Status {
    ASSIGN_OR_RETURN(changes, reader.ReadChanges(after));
    return absl::OkStatus();
  });
  updater_.set_outage(status);
  lock.Lock();
  if (!status.ok()) {
    unsure_since_ = unsure_since_.value_or(polled_at_);
    return status;
  }
  polled_at_ = start;
  if (unsure) unsure_since_.reset();
  lock.Unlock();

  lost_connections_ = lost_connections;
  sequence_ = changes.sequence;
  updater_.NoteSequence(sequence_);
  absl::flat_hash_set<std::string> listed;
  for (const store::Head& head : changes.heads) {
    const EntryPtr held = updater_.Find(head.name);
    if (changes.complete) listed.insert(head.name);
    // After a failover a head may be another write's, with the same numbers.
    if (unsure || held == nullptr || held->head.sequence != head.sequence ||
        held->head.history != head.history) {
      Refresh(head.name);
    }
  }
  // A name that is not held yet may be in the middle of being loaded.
  for (const std::string& name : changes.removed) Refresh(name);
  if (!changes.complete) return status;
  for (const std::string& name : updater_.Names()) {
    if (!listed.contains(name)) Refresh(name);
  }
  return status;
}

void Follower::Refresh(const std::string& name) {
  MutexLock lock(mutex_);
  const uint64_t number = ++last_refresh_;
  refreshes_[number] = Clock::now();
  lock.Unlock();
  fetcher_.Fetch(name, {.load = updater_.loads_all()}, [this, number](const Fetched& fetched) {
    const MutexLock finishing(mutex_);
    if (!fetched.status.ok()) unsure_since_ = unsure_since_.value_or(refreshes_.at(number));
    refreshes_.erase(number);
    changed_.NotifyAll();
  });
}

void Follower::AwaitRefreshes() {
  MutexLock lock(mutex_);
  changed_.Wait(mutex_, [this, last = last_refresh_]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    return refreshes_.empty() || refreshes_.begin()->first > last;
  });
}

void Follower::CatchUp() {
  if (!updater_.shared() || !updater_.outage().ok()) return;
  const uint64_t lost_connections = updater_.store()->lost_connections();
  if (!Poll().ok()) return;
  // A poll that had to reconnect may have missed a failover, which only the next one acts on.
  if (updater_.store()->lost_connections() == lost_connections || Poll().ok()) AwaitRefreshes();
}

double Follower::LagSeconds() const {
  if (!updater_.shared()) return 0;
  const MutexLock lock(mutex_);
  const Clock::time_point now = Clock::now();
  // A poll that hangs counts once it is overdue.
  Clock::time_point since =
      std::min(unsure_since_.value_or(now), polled_at_ + 2 * options_.poll_interval);
  if (!refreshes_.empty()) since = std::min(since, refreshes_.begin()->second);
  return std::chrono::duration<double>(now - std::min(since, now)).count();
}

}  // namespace waypost
