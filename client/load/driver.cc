#include "client/load/driver.h"

#include <sys/prctl.h>

#include <algorithm>
#include <utility>

#include "common/status_macros.h"

namespace waypost::load {
namespace {

// How often callers that wait only for time to pass, such as after a failure, are looked at.
constexpr std::chrono::milliseconds kIdleTick{10};
// At higher rates calls go out in small groups, so that the clock does not starve the handler.
constexpr std::chrono::microseconds kShortestSleep{20};

}  // namespace

Driver::Driver(const LoadOptions& options, const Workload& workload, uint32_t index)
    : index_(index),
      context_{
          .options = options, .workload = workload, .random = Random(options.seed + 1 + index)} {}

Driver::~Driver() {
  if (timekeeper_.joinable()) timekeeper_.join();
  context_.queue.Shutdown();
  if (handler_.joinable()) {
    handler_.join();
  } else {
    HandleEvents();  // A queue must be drained even if it was never used.
  }
}

absl::Status Driver::AddClient() {
  auto caller = context_.options.mode == Mode::kStream ? MakeStreamCaller(context_)
                                                       : MakeUnaryCaller(context_);
  RETURN_IF_ERROR(caller->Connect());
  const MutexLock lock(mutex_);
  callers_.push_back(std::move(caller));
  return absl::OkStatus();
}

void Driver::Start(Clock::time_point start, Clock::time_point end) {
  const MutexLock lock(mutex_);
  const LoadOptions& options = context_.options;
  context_.end = end;
  if (options.rate > 0) {
    const Schedule all(start, Schedule::Seconds(options.queries_per_call() / options.rate));
    const double share = static_cast<double>(callers_.size()) / options.clients;
    schedule_.emplace(all.Due(index_),
                      Schedule::Seconds(options.queries_per_call() / (options.rate * share)));
    for (size_t i = 0; i < callers_.size(); ++i) {
      callers_[i]->Follow(schedule_->Share(i, callers_.size()));
    }
  }
  handler_ = std::thread([this] { HandleEvents(); });
  timekeeper_ = std::thread([this] { KeepTime(); });
}

void Driver::StopSending() {
  const MutexLock lock(mutex_);
  context_.end = std::min(context_.end, Clock::now());
}

bool Driver::AwaitEnd(Clock::duration limit) {
  MutexLock lock(mutex_);
  return end_of_answers_.WaitFor(mutex_, limit,
                                 [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return ended_; });
}

void Driver::AddTo(LoadReport& report) const {
  const MutexLock lock(mutex_);
  report.tally.Merge(context_.tally);
  for (const auto& caller : callers_) {
    report.unsent += caller->CallsBehind() * context_.options.queries_per_call();
  }
}

void Driver::KeepTime() {
  prctl(PR_SET_TIMERSLACK, 1);  // By default Linux lets a sleep run 50 microseconds over.
  uint64_t next_call = 0;
  Clock::time_point next_tick = Clock::now();
  MutexLock lock(mutex_);
  while (true) {
    const Clock::time_point now = Clock::now();
    if (schedule_) {
      const uint64_t due = schedule_->DueBefore(now);
      for (uint64_t call = next_call; call < std::min(due, next_call + callers_.size()); ++call) {
        callers_[call % callers_.size()]->Advance();
      }
      next_call = due;
    }
    if (now >= next_tick || now >= context_.end) {
      for (const auto& caller : callers_) caller->Advance();
      next_tick = now + kIdleTick;
    }
    if (now >= context_.end && std::ranges::all_of(callers_, &Caller::IsIdle)) break;

    Clock::time_point wake = std::min(next_tick, std::max(context_.end, now + kIdleTick / 10));
    if (schedule_ && now < context_.end) wake = std::min(wake, schedule_->Due(next_call));
    lock.Unlock();
    std::this_thread::sleep_until(std::max(wake, Clock::now() + kShortestSleep));
    lock.Lock();
  }
  ended_ = true;
  end_of_answers_.NotifyAll();
}

void Driver::HandleEvents() {
  void* tag = nullptr;
  bool ok = false;
  while (context_.queue.Next(&tag, &ok)) {
    const MutexLock lock(mutex_);
    (*static_cast<Event*>(tag))(ok);
  }
}

}  // namespace waypost::load
