#include "server/pool/planner_pool.h"

#include <gtest/gtest.h>

#include <atomic>
#include <future>
#include <string>
#include <thread>

namespace waypost::testing {
namespace {

using Work = std::function<Job::Progress()>;

class ScriptedJob final : public Job {
 public:
  ScriptedJob(Caller caller, Work work) : Job(std::move(caller)), work_(std::move(work)) {}

  std::future<absl::Status> ending() { return ending_.get_future(); }
  Progress Run(Scratch& /*scratch*/, Clock::time_point /*pause_at*/) override {
    const Progress progress = work_();
    if (progress == Progress::kDone) ending_.set_value({});
    return progress;
  }
  void Restart() override {}
  void Fail(absl::Status status) override { ending_.set_value(std::move(status)); }

 private:
  Work work_;
  std::promise<absl::Status> ending_;
};

Job::Progress Endless() { return Job::Progress::kPaused; }
Job::Progress Quick() { return Job::Progress::kDone; }

class PlannerPoolTest : public ::testing::Test {
 protected:
  std::future<absl::Status> Submit(Work work, Caller caller = {},
                                   Clock::time_point inline_until = {}) {
    auto job = std::make_unique<ScriptedJob>(std::move(caller), std::move(work));
    std::future<absl::Status> ending = job->ending();
    pool.Submit(std::move(job), inline_until);
    return ending;
  }

  static Caller From(ClientId client, uint32_t connection = 0) {
    Caller caller;
    caller.share = MakeShare(client, connection);
    return caller;
  }

  PlannerPool pool{{.workers = 1, .long_searches = 2, .inline_searches = 1, .queue_capacity = 10}};
};

TEST_F(PlannerPoolTest, AShortJobPassesMoreEndlessOnesThanThereArePlanners) {
  for (int i = 0; i < 8; ++i) Submit(Endless);
  EXPECT_TRUE(Submit(Quick).get().ok());
}

TEST_F(PlannerPoolTest, AFullQueueRefusesButCheapQueriesAreStillAnsweredInline) {
  for (int i = 0; i < 10; ++i) Submit(Endless);
  EXPECT_TRUE(absl::IsResourceExhausted(Submit(Quick).get()));
  EXPECT_TRUE(absl::IsResourceExhausted(Submit(Endless, {}, Clock::time_point::max()).get()));
  std::thread::id ran_on;
  const auto note_thread = [&] {
    ran_on = std::this_thread::get_id();
    return Quick();
  };
  EXPECT_TRUE(Submit(note_thread, {}, Clock::time_point::max()).get().ok());
  EXPECT_EQ(ran_on, std::this_thread::get_id());
  EXPECT_EQ(pool.stats().refused, 2);
  EXPECT_EQ(pool.stats().pending, 10);
}

TEST_F(PlannerPoolTest, DeadlinesAndCancellationEndJobsThatRunAndJobsThatWait) {
  const auto cancelled = std::make_shared<std::atomic<bool>>(false);
  Caller fickle;
  fickle.cancelled = cancelled;
  Caller hurried;
  hurried.deadline = Clock::now() + std::chrono::milliseconds(20);
  std::future<absl::Status> running = Submit(Endless, fickle);
  Submit(Endless);
  EXPECT_TRUE(absl::IsDeadlineExceeded(Submit(Endless, hurried).get()));
  *cancelled = true;
  EXPECT_TRUE(absl::IsCancelled(running.get()));
}

TEST_F(PlannerPoolTest, CallersTakeTurns) {
  std::promise<void> held;
  std::promise<void> release;
  Submit([&] {
    held.set_value();
    release.get_future().wait();
    return Quick();
  });
  held.get_future().wait();
  std::string order;
  std::vector<std::future<absl::Status>> endings;
  for (const char name : std::string("aaaabbc")) {
    Caller caller;
    caller.share = static_cast<unsigned char>(name);
    const auto sign = [&order, name] {
      order += name;
      return Quick();
    };
    endings.push_back(Submit(sign, caller));
  }
  release.set_value();
  for (auto& ending : endings) ending.wait();
  EXPECT_EQ(order, "abcabaa");
}

TEST_F(PlannerPoolTest, AFullQueueMakesRoomAtTheCostOfWhoeverFillsIt) {
  for (uint32_t connection = 0; connection < 10; ++connection)
    Submit(Endless, From(1, connection % 2));
  EXPECT_TRUE(absl::IsResourceExhausted(Submit(Quick, From(1)).get()));
  EXPECT_TRUE(Submit(Quick, From(2)).get().ok());
  EXPECT_EQ(pool.stats().refused, 2);
}

TEST_F(PlannerPoolTest, OneClientCannotKeepAllThePlacesForLongJobs) {
  for (uint32_t connection = 0; connection < 8; ++connection) Submit(Endless, From(1, connection));
  const auto long_job = [slices = 50]() mutable { return --slices > 0 ? Endless() : Quick(); };
  EXPECT_TRUE(Submit(long_job, From(2)).get().ok());
}

TEST_F(PlannerPoolTest, MoreConnectionsWinAClientNoMoreTurns) {
  FairQueue queue;
  for (const Caller& caller : {From(1, 1), From(1, 2), From(1, 3), From(2), From(2)}) {
    queue.Push(std::make_unique<ScriptedJob>(caller, Quick));
  }
  std::string order;
  while (!queue.empty()) order += std::to_string(ClientOf(queue.Pop(Clock::now())->caller().share));
  EXPECT_EQ(order, "12121");
}

TEST_F(PlannerPoolTest, ALineThatIsTooLateServesItsNewestJob) {
  using std::chrono::seconds;
  const Clock::time_point start = Clock::now();
  FairQueue queue;
  for (const int arrival : {0, 1, 2}) {
    Caller caller;
    caller.deadline = start + seconds(arrival + 10);
    auto job = std::make_unique<ScriptedJob>(caller, Quick);
    job->set_standing({.arrival = start + seconds(arrival), .refusable = true});
    queue.Push(std::move(job));
  }
  EXPECT_EQ(queue.Pop(start + seconds(3))->standing().arrival, start);
  EXPECT_EQ(queue.Pop(start + seconds(8))->standing().arrival, start + seconds(2));
}

TEST_F(PlannerPoolTest, EveryLongJobGetsItsTurn) {
  std::vector<std::future<absl::Status>> endings;
  for (int i = 0; i < 10; ++i) {
    endings.push_back(
        Submit([slices = 50]() mutable { return --slices > 0 ? Endless() : Quick(); }));
  }
  for (auto& ending : endings) EXPECT_TRUE(ending.get().ok());
}

TEST_F(PlannerPoolTest, StoppingFailsWhatIsLeftAndWhatComesLater) {
  std::vector<std::future<absl::Status>> endings;
  for (int i = 0; i < 5; ++i) endings.push_back(Submit(Endless));
  pool.Stop();
  endings.push_back(Submit(Quick, {}, Clock::time_point::max()));
  for (auto& ending : endings) EXPECT_TRUE(absl::IsUnavailable(ending.get()));
}

TEST_F(PlannerPoolTest, IsStalledOnlyWhileEveryWorkerIsInOneSlice) {
  EXPECT_EQ(pool.Stall(), Clock::duration());
  std::promise<void> entered;
  std::promise<void> released;
  std::future<absl::Status> stuck = Submit([&] {
    entered.set_value();
    released.get_future().wait();
    return Quick();
  });
  entered.get_future().wait();
  constexpr std::chrono::milliseconds kWhile{20};
  std::this_thread::sleep_for(kWhile);
  EXPECT_GE(pool.Stall(), kWhile);
  released.set_value();
  EXPECT_TRUE(stuck.get().ok());
  while (pool.stats().pending != 0) std::this_thread::yield();
  EXPECT_EQ(pool.Stall(), Clock::duration());
}

}  // namespace
}  // namespace waypost::testing
