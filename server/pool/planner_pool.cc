#include "server/pool/planner_pool.h"

#include <pthread.h>

#include <algorithm>
#include <new>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"

namespace waypost {
namespace {

using Progress = Job::Progress;

// How long a queued job may outlive its caller's patience.
constexpr std::chrono::milliseconds kSweepInterval{5};
// A sweep holds the lock while it looks at every job, so a long queue is swept less often.
constexpr std::chrono::microseconds kSweepIntervalPerJob{2};
// A first slice is lost if the job then has to wait. So a share whose jobs are already waiting gets
// only a brief try, or under overload the pool would do little else.
constexpr int kBriefTriesPerSlice = 16;

absl::Status Stopping() { return absl::UnavailableError("the server is stopping"); }

absl::Status QueueFull(uint64_t capacity) {
  return absl::ResourceExhaustedError(absl::StrCat("the queue is full with ", capacity,
                                                   " searches; send fewer, or try again soon"));
}

// Destroys the job if it ends.
Progress Run(std::unique_ptr<Job>& job, Scratch& scratch, Clock::time_point now,
             Clock::time_point pause_at) {
  absl::Status status = job->caller().StillWaiting(now);
  Progress progress = Progress::kDone;
  try {
    if (status.ok()) progress = job->Run(scratch, pause_at);
  } catch (const std::bad_alloc&) {
    status = absl::ResourceExhaustedError("the server has too little memory for this search");
  }
  if (!status.ok()) job->Fail(std::move(status));
  if (progress == Progress::kDone) job.reset();
  return progress;
}

}  // namespace

PlannerPool::PlannerPool(const PoolOptions& options) : options_(options) {
  options_.workers = std::max(options_.workers, 1U);
  options_.long_searches = std::max(options_.long_searches, 1U);
  free_planners_.resize(options_.workers + options_.long_searches + options_.inline_searches);
  for (auto& planner : free_planners_) planner = std::make_unique<Scratch>();
  for (uint32_t i = 0; i < options_.workers; ++i) workers_.emplace_back([this] { Work(); });
}

void PlannerPool::Submit(std::unique_ptr<Job> job, Clock::time_point inline_until) {
  const Clock::time_point now = Clock::now();
  const uint64_t share = job->caller().share;
  job->set_standing({.arrival = now, .refusable = true});
  Lease lease{std::move(job), nullptr};
  Progress progress = Progress::kPaused;
  MutexLock lock(mutex_);
  if (now < inline_until && inline_searches_ < options_.inline_searches && !stopping_) {
    ++inline_searches_;
    lease.scratch = Borrow();
    const Clock::time_point pause_at = std::min(inline_until, now + FirstSlice(share));
    lock.Unlock();
    progress = Run(lease.job, *lease.scratch, now, pause_at);
    lock.Lock();
    --inline_searches_;
  }
  std::unique_ptr<Job> displaced;
  absl::Status refusal = progress == Progress::kDone ? absl::OkStatus() : Admit(share, displaced);
  if (progress != Progress::kDone && refusal.ok()) {
    Requeue(std::move(lease), progress);
    lock.Unlock();
    work_ready_.NotifyOne();
    if (displaced != nullptr) displaced->Fail(QueueFull(options_.queue_capacity));
    return;
  }
  if (lease.scratch != nullptr) free_planners_.push_back(std::move(lease.scratch));
  lock.Unlock();
  if (!refusal.ok()) lease.job->Fail(std::move(refusal));
}

void PlannerPool::Enlist(std::unique_ptr<Job> job) {
  job->set_standing({.arrival = Clock::now(), .refusable = false});
  MutexLock lock(mutex_);
  if (stopping_) {
    lock.Unlock();
    return job->Fail(Stopping());
  }
  pending_.Add(job->caller().share);
  fresh_.Push(std::move(job));
  lock.Unlock();
  work_ready_.NotifyOne();
}

Clock::duration PlannerPool::FirstSlice(uint64_t share) const {
  const Clock::duration whole = options_.slice;
  return waiting_.Has(share) ? whole / kBriefTriesPerSlice : whole;
}

absl::Status PlannerPool::Admit(uint64_t share, std::unique_ptr<Job>& displaced) {
  if (stopping_) return Stopping();
  if (pending_.total() >= options_.queue_capacity) {
    ++refused_;
    const std::optional<uint64_t> richer = pending_.FindRicher(share);
    for (FairQueue* queue : {&fresh_, &waiting_, &blocked_}) {
      if (richer && displaced == nullptr) displaced = queue->TakeRefusable(*richer);
    }
    if (displaced == nullptr) return QueueFull(options_.queue_capacity);
    pending_.Remove(displaced->caller().share);
  }
  pending_.Add(share);
  return absl::OkStatus();
}

std::unique_ptr<Scratch> PlannerPool::Borrow() {
  std::unique_ptr<Scratch> scratch = std::move(free_planners_.back());
  free_planners_.pop_back();
  return scratch;
}

void PlannerPool::Requeue(Lease lease, Progress progress) {
  if (lease.scratch == nullptr) {
    fresh_.Push(std::move(lease.job));
  } else if (progress == Progress::kBlocked) {
    (lease.job->blocked() ? blocked_ : fresh_).Push(std::move(lease.job));
  } else if (slots_.taken() < options_.long_searches && waiting_.empty()) {
    return Seat(std::move(lease));
  } else {
    lease.job->Restart();
    waiting_.Push(std::move(lease.job));
  }
  if (lease.scratch != nullptr) free_planners_.push_back(std::move(lease.scratch));
}

void PlannerPool::Seat(Lease lease) {
  slots_.Take(lease.scratch.get(), lease.job->caller().share);
  paused_.push_back(std::move(lease));
}

void PlannerPool::Unblock() {
  std::vector<std::unique_ptr<Job>> ready;
  const MutexLock lock(mutex_);
  blocked_.TakeIf([](const Job& job) { return !job.blocked(); }, ready);
  for (std::unique_ptr<Job>& job : ready) fresh_.Push(std::move(job));
  work_ready_.NotifyAll();
}

void PlannerPool::Work() {
  pthread_setname_np(pthread_self(), "waypost-search");
  Clock::time_point last_later_slice;
  MutexLock lock(mutex_);
  while (!stopping_) {
    const Clock::time_point now = Clock::now();
    while (slots_.taken() < options_.long_searches && !waiting_.empty()) {
      Seat({waiting_.Pop(now), Borrow()});
      work_ready_.NotifyOne();
    }
    if (fresh_.empty() && paused_.empty()) {
      work_ready_.Wait(mutex_);
    } else if (now >= next_sweep_) {
      FailAbandoned(now);
    } else if (paused_.empty() || (!fresh_.empty() && now < last_later_slice + options_.slice)) {
      RunSlice(true);
    } else {
      RunSlice(false);
      last_later_slice = Clock::now();
    }
  }
}

void PlannerPool::RunSlice(bool first) {
  Lease lease = first ? Lease{fresh_.Pop(Clock::now()), Borrow()} : std::move(paused_.front());
  if (!first) paused_.pop_front();
  const uint64_t share = lease.job->caller().share;
  const Clock::duration slice = first ? FirstSlice(share) : options_.slice;
  const Clock::time_point now = last_slice_start_ = Clock::now();
  ++busy_workers_;
  mutex_.Unlock();
  const Progress progress = Run(lease.job, *lease.scratch, now, now + slice);
  mutex_.Lock();
  --busy_workers_;
  std::optional<uint64_t> claimant;
  if (!first && progress == Progress::kPaused) {
    claimant = slots_.FindClaimant(lease.scratch.get(), waiting_);
    if (!claimant) return paused_.push_back(std::move(lease));
  }
  if (!first) slots_.Leave(lease.scratch.get());
  if (progress == Progress::kDone) {
    pending_.Remove(share);
    free_planners_.push_back(std::move(lease.scratch));
  } else {
    Requeue(std::move(lease), progress);
  }
  if (claimant) Seat({waiting_.PopFrom(*claimant, now), Borrow()});
}

void PlannerPool::FailAbandoned(Clock::time_point now) {
  std::vector<std::unique_ptr<Job>> abandoned;
  for (FairQueue* queue : {&fresh_, &waiting_, &blocked_}) {
    queue->TakeIf([now](const Job& job) { return !job.caller().StillWaiting(now).ok(); },
                  abandoned);
  }
  const auto queued = static_cast<int64_t>(pending_.total());
  next_sweep_ = Clock::now() + kSweepInterval + queued * kSweepIntervalPerJob;
  for (const auto& job : abandoned) pending_.Remove(job->caller().share);
  mutex_.Unlock();
  for (const auto& job : abandoned) job->Fail(job->caller().StillWaiting(now));
  abandoned.clear();
  mutex_.Lock();
}

void PlannerPool::Stop() {
  MutexLock lock(mutex_);
  if (std::exchange(stopping_, true)) return;
  lock.Unlock();
  work_ready_.NotifyAll();
  for (std::thread& worker : workers_) worker.join();

  std::vector<std::unique_ptr<Job>> left;
  lock.Lock();
  for (FairQueue* queue : {&fresh_, &waiting_, &blocked_}) {
    queue->TakeIf([](const Job& /*job*/) { return true; }, left);
  }
  for (Lease& lease : paused_) left.push_back(std::move(lease.job));
  paused_.clear();
  pending_ = {};
  lock.Unlock();
  for (const auto& job : left) job->Fail(Stopping());
}

Clock::duration PlannerPool::Stall() const {
  const MutexLock lock(mutex_);
  return busy_workers_ < options_.workers ? Clock::duration() : Clock::now() - last_slice_start_;
}

PoolStats PlannerPool::stats() const {
  const MutexLock lock(mutex_);
  return {options_.workers, options_.workers + options_.long_searches + options_.inline_searches,
          pending_.total(), options_.queue_capacity, refused_};
}

}  // namespace waypost
