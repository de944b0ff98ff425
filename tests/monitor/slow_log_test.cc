// The slow-query log, and the command that asks its queries again.

#include <csignal>
#include <filesystem>

#include "tests/support/public_data.h"
#include "tests/support/server/guarded_server.h"
#include "waypost/v1/slow_query.pb.h"

namespace waypost::testing {
namespace {

class SlowLogTest : public GuardedTest {
 protected:
  std::vector<std::string> AwaitEntries(int count) const {
    PollUntil([&] { return Metric("waypost_slow_queries_logged_total") >= count; });
    return Lines(ReadFile(file_));
  }

  const std::string file_ = folder_.path() / "slow.jsonl";
};

TEST_F(SlowLogTest, EveryKindOfQueryIsLoggedAndCanBeRunAgain) {
  Start({"--slow-query-log", file_, "--slow-query-millis=0"});
  const auto client = As(kEurope);
  v1::PathBatch batch;
  *batch.add_spatial_queries() = spatial::Raycast("eu/yard", At(0, 0), Xyz(4, 0));
  *batch.add_queries() = MakeQuery("eu/yard", At(0, 0), At(0, 2));
  Must(client->FindPaths(batch));
  Must(client->FindPath(AcrossYard()));
  Must(client->GetCostTree(
      FromJson<v1::CostTreeQuery>(R"({"graph":"eu/yard","source":{"node":0}})")));
  Must(client->GetFlowField(
      FromJson<v1::FlowFieldQuery>(R"({"graph":"eu/yard","goal":{"node":0}})")));
  Must(client->GetCostTable(FromJson<v1::CostTableQuery>(
      R"({"graph":"eu/yard","sources":[{"node":0}],"targets":[{"node":4}]})")));
  const std::vector<std::string> logged = AwaitEntries(6);
  ASSERT_EQ(logged.size(), 6);
  EXPECT_THAT(ReadFile(file_),
              AllOf(HasSubstr("OUTCOME_UNREACHABLE"), Not(HasSubstr("secret-of"))));

  const std::string copy = folder_.Write("copy", ReadFile(file_));
  const ProgramResult rerun = Waypost(kReader, {"rerun", copy, "--json"});
  ASSERT_EQ(rerun.exit_status, 0) << rerun.err;
  ASSERT_EQ(Lines(rerun.out).size(), logged.size());
  for (size_t i = 0; i < logged.size(); ++i) {
    auto then = FromJson<v1::SlowQuery>(logged[i]);
    auto now = FromJson<v1::SlowQuery>(Lines(rerun.out)[i]);
    EXPECT_EQ(then.client(), "europe");
    EXPECT_EQ(now.query_case(), then.query_case());
    EXPECT_EQ(now.outcome(), then.outcome());
    EXPECT_EQ(now.graph_version(), then.graph_version());
    now.mutable_path()->clear_no_cache();
    EXPECT_EQ(now.path().DebugString(), then.path().DebugString());
  }
  EXPECT_THAT(Waypost(kReader, {"rerun", copy}).out,
              ::testing::ContainsRegex("now +path .* unreachable"));
  EXPECT_EQ(Waypost(kAmerica, {"rerun", copy}).exit_status, 1);
}

TEST_F(SlowLogTest, QuickQueriesAreLeftOut) {
  Start({"--slow-query-log", file_, "--slow-query-millis=86400000"});
  Must(As(kEurope)->FindPath(AcrossYard()));
  EXPECT_EQ(Metric("waypost_slow_queries_total"), 0);
  EXPECT_EQ(ReadFile(file_), "");
}

TEST_F(SlowLogTest, SighupStartsANewFileAfterARename) {
  Start({"--slow-query-log", file_, "--slow-query-millis=0"});
  Must(As(kEurope)->FindPath(AcrossYard()));
  AwaitEntries(1);
  std::filesystem::rename(file_, file_ + ".1");
  server_->Signal(SIGHUP);
  server_->WaitForLog("reopened the slow-query log");
  Must(As(kReader)->FindPath(AcrossYard()));
  EXPECT_THAT(AwaitEntries(2), ::testing::ElementsAre(HasSubstr("reader")));
}

TEST_F(SlowLogTest, AFullDiskCostsNoQuery) {
  Start({"--slow-query-log=/dev/full", "--slow-query-millis=0"});
  Must(As(kEurope)->FindPath(AcrossYard()));
  EXPECT_THAT(server_->WaitForLog("cannot write to --slow-query-log"), HasSubstr("No space"));
  EXPECT_EQ(Must(As(kEurope)->FindPath(AcrossYard())).cost(), 4);
}

TEST_F(SlowLogTest, TheCommandNamesALineThatIsNoEntry) {
  Start();
  const auto rerun = [&](const std::string& text) {
    return Waypost(kReader, {"rerun", folder_.Write("log", text)});
  };
  EXPECT_THAT(rerun("{\"path\":{}}\r\n\r\n{\"path\":\n"), Fails(1, "line 3 is not an entry"));
  EXPECT_THAT(rerun("{}"), Fails(1, "holds no query"));
}

}  // namespace
}  // namespace waypost::testing
