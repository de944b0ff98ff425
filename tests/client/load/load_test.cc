#include <cmath>
#include <csignal>
#include <set>
#include <thread>

#include "client/load/histogram.h"
#include "client/load/workload.h"
#include "tests/support/navmesh/square_mesh.h"
#include "tests/support/server/served_test.h"

namespace waypost::testing {
namespace {

using ::std::chrono::milliseconds;
using ::testing::HasSubstr;

TEST(HistogramTest, PercentilesAreWithinOnePercentAndNeverLow) {
  load::Histogram odd;
  load::Histogram all;
  for (uint64_t i = 1; i <= 1000; ++i) (i % 2 == 0 ? all : odd).Add(i * 1000);
  all.Merge(odd);
  for (const double percent : {0.1, 50.0, 99.0, 99.9}) {
    const auto value = static_cast<double>(all.Percentile(percent));
    EXPECT_GE(value, percent * 10'000 - 1e-6);
    EXPECT_LE(value, percent * 10'100);
  }
  EXPECT_EQ(all.Percentile(100), 1'000'000);
  EXPECT_EQ(load::Histogram().Percentile(50), 0);
}

TEST(WorkloadTest, MixChoosesTheKindsOfTrip) {
  const auto places = Must(load::Places::Create(DrawGrid(std::vector(500, std::string(500, '.')))));
  const auto survey = [&](load::Mix mix) {
    const load::Workload workload(*places, mix, 1);
    load::Random random(2);
    std::set<std::string> distinct;
    double widest = 0;
    v1::PathQuery query;
    for (int i = 0; i < 1000; ++i) {
      workload.Fill(query, random);
      distinct.insert(query.SerializeAsString());
      widest = std::max(widest, query.start().position().x() - query.goals(0).position().x());
    }
    return std::pair(distinct.size(), widest);
  };
  EXPECT_THAT(survey({1, 0, 0}), ::testing::Pair(1000, ::testing::Le(24)));
  EXPECT_THAT(survey({0, 1, 0}), ::testing::Pair(1000, ::testing::Gt(400)));
  EXPECT_EQ(survey({0, 0, 1}).first, load::Workload::kRepeatedTrips);
}

// Two halves of 200 by 400, with a gap between them.
v1::Graph SplitPlain(v1::UpAxis up) {
  return DrawMesh(std::vector(40, std::string(20, '.') + "#" + std::string(20, '.')), up);
}

class RangedLoadTest : public CommandTest {};

TEST_F(RangedLoadTest, TripsAreJoinedAndWithinTheirRange) {
  for (const v1::UpAxis up : {v1::UP_AXIS_Y, v1::UP_AXIS_Z}) {
    Must(client_.UploadGraph("plain", SplitPlain(up)));
    const auto places = Must(load::Places::Create(Must(client_.DownloadGraph("plain")).part()));
    const load::Workload workload(*places, {8, 1, 1}, 1,
                                  Must(load::RangedTrips::Create(*places, {15, 60})),
                                  Must(load::RangedTrips::Create(*places, {300, 1e9})));
    load::Random random(2);
    v1::PathQuery query;
    int near = 0;
    for (int i = 0; i < 1000; ++i) {
      workload.Fill(query, random);
      const v1::Point& from = query.start().position();
      const v1::Point& to = query.goals(0).position();
      const double apart = std::hypot(from.x() - to.x(), from.y() - to.y(), from.z() - to.z());
      ASSERT_TRUE((apart >= 15 && apart <= 60 + 1e-9) || apart >= 300 - 1e-9) << apart;
      ASSERT_EQ(from.x() < 205, to.x() < 205);
      near += apart < 100 ? 1 : 0;
    }
    EXPECT_NEAR(near, 800, 50);
  }
}

TEST_F(RangedLoadTest, EveryTripHasAPath) {
  Must(client_.UploadGraph("plain", SplitPlain(v1::UP_AXIS_Y)));
  const std::string json = Output(
      "load plain --clients 32 --seconds 0.3 --mix 95,5,0 --short-range 10,60 --long-range "
      "150,2500 --json");
  EXPECT_GT(JsonNumber(json, "paths"), 0);
  EXPECT_EQ(JsonNumber(json, "errors"), 0);
  EXPECT_THAT(json, ::testing::Not(HasSubstr("UNREACHABLE")));
}

TEST_F(RangedLoadTest, RefusesARangeThatCannotBeMet) {
  Must(client_.UploadGraph("plain", SplitPlain(v1::UP_AXIS_Z)));
  for (const auto& [words, cause] :
       {std::pair{"plain --long-range 1000,2000", "too few joined polygons lie 1000 to 2000 apart"},
        {"plain --short-range 1,2", "too few joined polygons"},
        {"harbor --short-range 10,60", "needs a navmesh"},
        {"plain --short-range 60,10", "the smaller first"},
        {"plain --short-range 60", "two distances"},
        {"plain --short-range nan,5", "two distances"},
        {"plain --mode shard --short-range 10,60", "excludes --short-range"}}) {
    const ProgramResult result = Waypost(std::string("load ") + words);
    EXPECT_NE(result.exit_status, 0) << words;
    EXPECT_THAT(result.err, HasSubstr(cause)) << words;
  }
}

class LoadTest : public ServedTest, public ::testing::WithParamInterface<std::string> {
 protected:
  LoadTest() {
    Must(client_.UploadFiles("harbor", {ExampleFile("harbor.map")}));
    Must(client_.UploadFiles("keep", {ExampleFile("keep.json")}));
  }

  static std::string Load(const std::string& words) {
    return "load --json --mode " + GetParam() + " " + words;
  }

  // Returns once the server has answered a query of a test under way.
  void AwaitTraffic() {
    while (Must(client_.DescribeServer()).cache().misses() == 0) {
      std::this_thread::sleep_for(milliseconds(5));
    }
  }
};

TEST_P(LoadTest, RunsFlatOutOnBothKindsOfGraph) {
  for (const std::string graph : {"harbor", "keep"}) {
    const std::string json =
        Output(Load(graph + " --clients 5 --threads 2 --in-flight 3 --seconds 0.5"));
    EXPECT_GT(JsonNumber(json, "paths"), 0);
    EXPECT_EQ(JsonNumber(json, "errors"), 0);
    EXPECT_GT(JsonNumber(json, "paths_per_second"), 0);
    EXPECT_LE(JsonNumber(json, "p50_micros"), JsonNumber(json, "p99_micros"));
    EXPECT_THAT(json, ::testing::Not(HasSubstr("OFF_GRAPH")));
  }
}

TEST_P(LoadTest, FixedRateAccountsForEveryQueryDue) {
  const std::string json =
      Output(Load("harbor --clients 4 --threads 2 --batch-size 10 --rate 400 --seconds 0.999"));
  EXPECT_EQ(JsonNumber(json, "paths") + JsonNumber(json, "unsent"), 400);
}

TEST_P(LoadTest, CountsErrorsByKind) {
  const ProgramResult result = Waypost(Load("keep --planner jps --clients 2 --seconds 0.5"));
  EXPECT_EQ(result.exit_status, 1);
  EXPECT_EQ(JsonNumber(result.out, "paths"), 0);
  EXPECT_THAT(result.out, HasSubstr(R"("errors_by_kind":{"FAILED_PRECONDITION":)"));
}

TEST_P(LoadTest, OutlivesTheServerAndReportsWhenInterrupted) {
  Process load(Command(Load("harbor --clients 4 --seconds 600 --planner astar")));
  AwaitTraffic();
  server_.Signal(SIGKILL);
  server_.Wait();
  EXPECT_THAT(load.WaitForLog(" paths, "), HasSubstr("p99"));
  load.Signal(SIGINT);
  EXPECT_EQ(load.Wait(), 1);
  EXPECT_THAT(load.out(), HasSubstr("\"UNAVAILABLE\":"));
}

TEST_P(LoadTest, EditsAnInstanceAndLeavesNothingBehind) {
  for (const std::string graph : {"harbor", "keep"}) {
    const uint64_t version = Must(client_.DescribeGraph(graph)).version();
    const std::string json = Output(Load(graph + " --clients 2 --edit-rate 200 --seconds 0.5"));
    EXPECT_GT(JsonNumber(json, "edits"), 0);
    EXPECT_GT(JsonNumber(json, "edit_p99_micros"), 0);
    EXPECT_EQ(JsonNumber(json, "errors"), 0);
    EXPECT_EQ(Must(client_.DescribeGraph(graph)).version(), version);
  }
  EXPECT_EQ(Must(client_.ListGraphs()).size(), 2);
}

INSTANTIATE_TEST_SUITE_P(Modes, LoadTest, ::testing::Values("unary", "batch", "stream"),
                         [](const auto& mode) { return mode.param; });

class ShardLoadTest : public CommandTest {
 protected:
  static std::string Load(const std::string& words) {
    return "load --mode shard --clients 2 --agents 40 --tick-rate 100 " + words;
  }

  bool AwaitAgents(uint64_t count) {
    return PollUntil([&] { return Must(client_.DescribeServer()).plans().agents() == count; });
  }
};

TEST_F(ShardLoadTest, EveryRoleGetsRoutesOnBothKindsOfGraphWhileDoorsShut) {
  for (const std::string words :
       {"harbor", "keep", "harbor --roles 1,0,0 --planner dstar-lite",
        "harbor --roles 0,1,0 --planner chase", "harbor --roles 0,0,1 --planner flow-field"}) {
    const std::string json = Output(Load(words + " --edit-rate 100 --seconds 0.3 --json"));
    EXPECT_GE(JsonNumber(json, "paths"), 40) << words;
    EXPECT_GE(JsonNumber(json, "commands"), JsonNumber(json, "paths")) << words;
    EXPECT_EQ(JsonNumber(json, "errors"), 0) << words;
    EXPECT_GT(JsonNumber(json, "p99_micros"), 0) << words;
    EXPECT_THAT(json, HasSubstr("PLAN_REASON_STARTED")) << words;
  }
}

TEST_F(ShardLoadTest, CountsRefusedPlans) {
  const ProgramResult result = Waypost(Load("harbor --radius -1 --seconds 0.1"));
  EXPECT_EQ(result.exit_status, 1);
  EXPECT_THAT(result.out, HasSubstr("INVALID_ARGUMENT"));
}

TEST_F(ShardLoadTest, InstanceWouldExpireAndGoesWhenInterrupted) {
  Process load(Command(Load("harbor --edit-rate 50 --seconds 600")));
  ASSERT_TRUE(AwaitAgents(40));
  EXPECT_GT(Must(client_.ListGraphs("load/")).at(0).expire_after_idle_seconds(), 0);
  load.Signal(SIGINT);
  EXPECT_EQ(load.Wait(), 0);
  EXPECT_THAT(load.out(), HasSubstr("40 agents on 2 shards"));
  EXPECT_TRUE(Must(client_.ListGraphs("load/")).empty());
  EXPECT_TRUE(AwaitAgents(0));
}

}  // namespace
}  // namespace waypost::testing
