// Engines that share one database, whose faults come exactly when a test says. tests/operations
// does the like with real servers and PostgreSQL.

#include <atomic>
#include <set>
#include <thread>

#include "tests/support/stored_worlds.h"

namespace waypost::testing {
namespace {

struct Wiring {
  std::unique_ptr<store::Database> database;
  std::atomic<bool> down = false;
  // While this is false, replicas neither hear of writes nor poll.
  std::atomic<bool> spreading = true;
  std::atomic<int> waiting_for_news = 0;
  std::atomic<bool> lose_next_acknowledgement = false;
  std::atomic<bool> holding_commits = false;
};

class WiredConnection final : public store::DatabaseConnection {
 public:
  explicit WiredConnection(Wiring& wiring)
      : wiring_(wiring), real_(wiring.database->Connect().value()) {}

  absl::Status Begin(Purpose purpose) override {
    writing_ = purpose == Purpose::kWrite;
    return wiring_.down ? absl::UnavailableError("down") : real_->Begin(purpose);
  }
  absl::StatusOr<store::Rows> Query(const char* sql,
                                    std::initializer_list<store::Parameter> values) override {
    if (!writing_ || std::string_view(sql) != "COMMIT") return real_->Query(sql, values);
    PollUntil([this] { return !wiring_.holding_commits; });
    absl::StatusOr<store::Rows> rows = real_->Query(sql, values);
    if (wiring_.lose_next_acknowledgement.exchange(false)) return absl::UnavailableError("cut");
    return rows;
  }
  absl::StatusOr<bool> HasTable(std::string_view name) override { return real_->HasTable(name); }
  absl::Status AwaitNews(std::chrono::milliseconds /*limit*/) override {
    if (wiring_.spreading) return absl::OkStatus();
    ++wiring_.waiting_for_news;
    PollUntil([this] { return wiring_.spreading.load(); });
    --wiring_.waiting_for_news;
    return absl::OkStatus();
  }

 private:
  Wiring& wiring_;
  std::unique_ptr<store::DatabaseConnection> real_;
  bool writing_ = false;
};

class WiredDatabase final : public store::Database {
 public:
  explicit WiredDatabase(Wiring& wiring) : wiring_(wiring) {}

  const char* kind() const override { return "wired"; }
  const std::string& location() const override { return wiring_.database->location(); }
  bool shared() const override { return true; }
  absl::StatusOr<std::unique_ptr<store::DatabaseConnection>> Connect() override {
    return std::make_unique<WiredConnection>(wiring_);
  }

 private:
  Wiring& wiring_;
};

class ThreadedReplicaTest : public ::testing::Test {
 protected:
  ThreadedReplicaTest() {
    first_->Put("world", Corridor()).value();
    second_->CatchUp();
  }
  ~ThreadedReplicaTest() override { wiring_.spreading = true; }

  void StopSpreading() {
    wiring_.spreading = false;
    PollUntil([this] { return wiring_.waiting_for_news == 2; });
  }

  TemporaryFolder folder_;
  Wiring wiring_{store::OpenSqlite(folder_.path()).value()};
  std::unique_ptr<Engine> first_ = EngineOn(std::make_unique<WiredDatabase>(wiring_));
  std::unique_ptr<Engine> second_ = EngineOn(std::make_unique<WiredDatabase>(wiring_));
};

TEST_F(ThreadedReplicaTest, MinimumVersionMakesALaggingReplicaCatchUp) {
  StopSpreading();
  const uint64_t version = first_->Edit(SetMiddle("world", false)).value().version;
  EXPECT_EQ(Ask(*second_, AlongCorridor("world")).value().outcome, Outcome::kFound);
  EXPECT_EQ(Ask(*second_, AlongCorridor("world", version)).value().outcome, Outcome::kUnreachable);
  EXPECT_TRUE(absl::IsOutOfRange(Ask(*second_, AlongCorridor("world", version + 1)).status()));

  first_->Fork({"world", "party", {}, 0}).value();
  EXPECT_EQ(Ask(*second_, AlongCorridor("party")).value().outcome, Outcome::kUnreachable);
}

TEST_F(ThreadedReplicaTest, LaggingReplicaWithoutItsDatabaseGivesNoOldAnswerForANewVersion) {
  StopSpreading();
  const uint64_t version = first_->Edit(SetMiddle("world", false)).value().version;
  wiring_.down = true;
  EXPECT_TRUE(absl::IsUnavailable(Ask(*second_, AlongCorridor("world", version)).status()));
  EXPECT_TRUE(absl::IsUnavailable(second_->Edit(SetMiddle("world", true)).status()));
  EXPECT_EQ(Ask(*second_, AlongCorridor("world")).value().graph_version, version - 1);
}

TEST_F(ThreadedReplicaTest, EditWhoseAcknowledgementIsLostAppliesOnce) {
  wiring_.lose_next_acknowledgement = true;
  EXPECT_TRUE(absl::IsUnavailable(first_->Edit(SetMiddle("world", false, "key")).status()));
  for (Engine* engine : {second_.get(), first_.get()}) {
    const EditReport again = engine->Edit(SetMiddle("world", false, "key")).value();
    EXPECT_TRUE(again.already_applied);
    EXPECT_EQ(again.version, 2);
  }
}

TEST_F(ThreadedReplicaTest, EditsThatWaitTogetherShareCommits) {
  constexpr int kEdits = 32;
  const uint64_t before = first_->store_stats().commits;
  wiring_.holding_commits = true;
  std::atomic<int> started = 0;
  std::vector<std::jthread> editors(kEdits);
  for (std::jthread& editor : editors) {
    editor = std::jthread([&] { first_->Edit(SetMiddle("world", ++started % 2 == 0)).value(); });
  }
  PollUntil([&] { return started == kEdits; });
  wiring_.holding_commits = false;
  editors.clear();
  EXPECT_EQ(first_->Describe("world").value().version, 1 + kEdits);
  EXPECT_LT(first_->store_stats().commits - before, kEdits / 2);
}

TEST_F(ThreadedReplicaTest, RacingEditorsLoseNoEdit) {
  constexpr uint32_t kEach = 40;
  first_->Put("yard", DrawGrid(std::vector(4, std::string(kEach, '.')))).value();
  std::vector<std::vector<uint64_t>> versions(4);
  std::vector<std::jthread> editors(4);
  for (uint32_t row = 0; row < 4; ++row) {
    editors[row] = std::jthread([&, row] {
      for (uint32_t x = 0; x < kEach; ++x) {
        const EditRequest block{"yard", {PaintCells{{x, row, 1, 1}, false, {}, {}}}, {}, "", 0};
        versions[row].push_back((row < 2 ? first_ : second_)->Edit(block).value().version);
      }
    });
  }
  editors.clear();
  std::set<uint64_t> distinct;
  for (const std::vector<uint64_t>& row : versions) distinct.insert(row.begin(), row.end());
  EXPECT_EQ(distinct.size(), 4 * kEach);

  Engine expected;
  expected.Put("yard", DrawGrid(std::vector(4, std::string(kEach, '#')))).value();
  const std::string content = std::to_string(1 + 4 * kEach) + ContentOf(expected, "yard").substr(1);
  EXPECT_EQ(ContentOf(*first_, "yard"), content);
  EXPECT_EQ(ContentOf(*second_, "yard"), content);
}

TEST_F(ThreadedReplicaTest, EitherReplicaAnswersForEditsMadeOnTheOther) {
  for (uint64_t seed = 1; seed <= 15; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const auto either = [&]() -> Engine& { return dice.Chance(0.5) ? *first_ : *second_; };
    const Graph graph = AnyWorld(dice);
    EditModel model(graph);
    either().Put("world", graph).value();
    std::string name = "world";
    for (int step = 0; step < 20; ++step) {
      if (step == 10) name = either().Fork({name, std::to_string(seed), {}, 0}).value().name;
      if (dice.Chance(0.3)) either().BuildHierarchy(name).value();
      const EditRequest request{name, model.EditAtRandom(dice), {}, "", 0};
      const uint64_t version = either().Edit(request).value().version;
      ASSERT_NO_FATAL_FAILURE(ExpectAnswersOf(model, *first_, name, dice, version));
      ASSERT_NO_FATAL_FAILURE(ExpectAnswersOf(model, *second_, name, dice, version));
    }
  }
}

TEST_F(ThreadedReplicaTest, InstanceInUseOnOneReplicaDoesNotExpireOnTheOther) {
  first_->Fork({"world", "busy", {}, 3}).value();
  first_->Fork({"world", "idle", {}, 3}).value();
  ASSERT_TRUE(PollUntil([this] {
    Ask(*second_, AlongCorridor("busy")).value();
    return first_->List("idle", "", 1).empty();
  }));
  EXPECT_TRUE(first_->Describe("busy").ok());
  EXPECT_TRUE(PollUntil([this] { return first_->List("busy", "", 1).empty(); }));
}

}  // namespace
}  // namespace waypost::testing
