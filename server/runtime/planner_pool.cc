#include "server/runtime/planner_pool.h"

#include <algorithm>
#include <new>
#include <utility>

#include "absl/strings/str_cat.h"

namespace waypost {
namespace {

using Progress = Job::Progress;

// How long a queued job may outlive its caller's patience.
constexpr std::chrono::milliseconds kSweepInterval{5};

absl::Status Stopping() { return absl::UnavailableError("the server is stopping"); }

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
  Lease lease{std::move(job), nullptr};
  Progress progress = Progress::kPaused;
  Lock lock(mutex_);
  if (now < inline_until && inline_searches_ < options_.inline_searches && !stopping_) {
    ++inline_searches_;
    lease.scratch = Borrow();
    lock.unlock();
    progress = Run(lease.job, *lease.scratch, now, std::min(inline_until, now + options_.slice));
    lock.lock();
    --inline_searches_;
  }
  absl::Status refusal = progress == Progress::kDone ? absl::OkStatus() : Admit();
  if (progress != Progress::kDone && refusal.ok()) {
    Requeue(std::move(lease), progress);
    lock.unlock();
    work_ready_.notify_one();
    return;
  }
  if (lease.scratch != nullptr) free_planners_.push_back(std::move(lease.scratch));
  lock.unlock();
  if (!refusal.ok()) lease.job->Fail(std::move(refusal));
}

void PlannerPool::Enlist(std::unique_ptr<Job> job) {
  Lock lock(mutex_);
  if (stopping_) {
    lock.unlock();
    return job->Fail(Stopping());
  }
  ++pending_;
  fresh_.Push(std::move(job));
  lock.unlock();
  work_ready_.notify_one();
}

absl::Status PlannerPool::Admit() {
  if (stopping_) return Stopping();
  if (pending_ >= options_.queue_capacity) {
    ++refused_;
    return absl::ResourceExhaustedError(absl::StrCat("the queue is full with ", pending_,
                                                     " searches; send fewer, or try again soon"));
  }
  ++pending_;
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
  } else if (long_searches_ < options_.long_searches && waiting_.empty()) {
    ++long_searches_;
    paused_.push_back({std::move(lease.job), std::move(lease.scratch)});
  } else {
    lease.job->Restart();
    waiting_.Push(std::move(lease.job));
  }
  if (lease.scratch != nullptr) free_planners_.push_back(std::move(lease.scratch));
}

void PlannerPool::Unblock() {
  std::vector<std::unique_ptr<Job>> ready;
  const Lock lock(mutex_);
  blocked_.TakeIf([](const Job& job) { return !job.blocked(); }, ready);
  for (std::unique_ptr<Job>& job : ready) fresh_.Push(std::move(job));
  work_ready_.notify_all();
}

void PlannerPool::Work() {
  Clock::time_point last_later_slice;
  Lock lock(mutex_);
  while (!stopping_) {
    while (long_searches_ < options_.long_searches && !waiting_.empty()) {
      ++long_searches_;
      paused_.push_back({waiting_.Pop(), Borrow()});
      work_ready_.notify_one();
    }
    const Clock::time_point now = Clock::now();
    if (fresh_.empty() && paused_.empty()) {
      work_ready_.wait(lock);
    } else if (now >= next_sweep_) {
      FailAbandoned(now, lock);
    } else if (paused_.empty() || (!fresh_.empty() && now < last_later_slice + options_.slice)) {
      RunSlice(true, lock);
    } else {
      RunSlice(false, lock);
      last_later_slice = Clock::now();
    }
  }
}

void PlannerPool::RunSlice(bool first, Lock& lock) {
  Lease lease = first ? Lease{fresh_.Pop(), Borrow()} : std::move(paused_.front());
  if (!first) paused_.pop_front();
  lock.unlock();
  const Clock::time_point now = Clock::now();
  const Progress progress = Run(lease.job, *lease.scratch, now, now + options_.slice);
  lock.lock();
  if (!first && progress == Progress::kPaused) {
    paused_.push_back(std::move(lease));
    return;
  }
  if (!first) --long_searches_;
  if (progress == Progress::kDone) {
    --pending_;
    free_planners_.push_back(std::move(lease.scratch));
  } else {
    Requeue(std::move(lease), progress);
  }
}

void PlannerPool::FailAbandoned(Clock::time_point now, Lock& lock) {
  std::vector<std::unique_ptr<Job>> abandoned;
  for (FairQueue* queue : {&fresh_, &waiting_, &blocked_}) {
    queue->TakeIf([now](const Job& job) { return !job.caller().StillWaiting(now).ok(); },
                  abandoned);
  }
  next_sweep_ = Clock::now() + kSweepInterval;
  pending_ -= abandoned.size();
  lock.unlock();
  for (const auto& job : abandoned) job->Fail(job->caller().StillWaiting(now));
  abandoned.clear();
  lock.lock();
}

void PlannerPool::Stop() {
  Lock lock(mutex_);
  if (std::exchange(stopping_, true)) return;
  lock.unlock();
  work_ready_.notify_all();
  for (std::thread& worker : workers_) worker.join();

  std::vector<std::unique_ptr<Job>> left;
  lock.lock();
  for (FairQueue* queue : {&fresh_, &waiting_, &blocked_}) {
    queue->TakeIf([](const Job& /*job*/) { return true; }, left);
  }
  for (Lease& lease : paused_) left.push_back(std::move(lease.job));
  paused_.clear();
  pending_ = 0;
  lock.unlock();
  for (const auto& job : left) job->Fail(Stopping());
}

PoolStats PlannerPool::stats() const {
  const Lock lock(mutex_);
  return {options_.workers, options_.workers + options_.long_searches + options_.inline_searches,
          pending_, options_.queue_capacity, refused_};
}

}  // namespace waypost
