// The metrics, and the log as JSON.

#include "absl/strings/str_cat.h"
#include "tests/support/server/guarded_server.h"

namespace waypost::testing {
namespace {

using MetricsTest = GuardedTest;

std::string QueryCount(const char* kind, const char* outcome, const char* planner) {
  return absl::StrCat("waypost_query_duration_seconds_count{kind=\"", kind, "\",outcome=\"",
                      outcome, "\",planner=\"", planner, "\"}");
}

TEST_F(MetricsTest, TimesEachQueryByPlannerAndOutcome) {
  Start();
  const auto client = As(kEurope);
  v1::PathQuery query = AcrossYard();
  query.set_planner(v1::PLANNER_ASTAR);
  query.set_no_cache(true);
  v1::PathBatch batch;
  *batch.add_queries() = query;
  *batch.add_queries() = query;
  query.set_planner(v1::PLANNER_DIJKSTRA);
  query.set_max_expansions(1);
  *batch.add_queries() = query;
  *batch.add_spatial_queries() = spatial::Raycast("eu/yard", At(0, 0), Xyz(4, 0));
  Must(client->FindPaths(batch));
  query.set_graph("eu/missing");
  EXPECT_FALSE(client->FindPath(query).ok());

  EXPECT_EQ(Metric(QueryCount("path", "found", "astar")), 2);
  EXPECT_EQ(Metric(QueryCount("path", "budget_exhausted", "dijkstra")), 1);
  EXPECT_EQ(Metric(QueryCount("path", "not_found", "none")), 1);
  EXPECT_EQ(Metric(QueryCount("spatial", "found", "none")), 1);
  EXPECT_EQ(Metric(R"(waypost_calls_total{code="ok",method="FindPaths"})"), 1);
  EXPECT_EQ(Metric(R"(waypost_calls_total{code="not_found",method="FindPath"})"), 1);
}

TEST_F(MetricsTest, ShowsTheCacheTheIndexesTheQueueAndMemory) {
  Start({"--max-memory-bytes=1GB", "--workers=1"});
  const auto client = As(kAdmin);
  EXPECT_TRUE(PollUntil([&] { return Metric(R"(waypost_graphs{index="ready"})") == 1; }));
  EXPECT_GT(Metric("waypost_index_bytes"), 0);
  v1::PathQuery query = AcrossYard();
  query.set_planner(v1::PLANNER_ASTAR);
  for (int i = 0; i < 3; ++i) Must(client->FindPath(query));
  EXPECT_EQ(Metric(R"(waypost_cache_lookups_total{result="hit"})"), 2);
  EXPECT_EQ(Metric(R"(waypost_cache_lookups_total{result="miss"})"), 1);
  EXPECT_EQ(Metric("waypost_memory_limit_bytes"), 1e9);
  EXPECT_GT(Metric("process_resident_memory_bytes"), 1e6);

  Must(client->UploadGraph("plain",
                           FromJson<v1::Graph>(R"({"grid":{"width":1024,"height":1024}})")));
  query = MakeQuery("plain", At(0, 0), At(1023, 1023));
  query.set_planner(v1::PLANNER_DIJKSTRA);
  query.set_no_cache(true);
  for (int i = 0; i < 1000; ++i) Must(client->Submit(query));
  EXPECT_TRUE(PollUntil([&] { return Metric("waypost_queue_depth") > 100; }));
}

TEST_F(MetricsTest, CountsPlanUpdates) {
  Start();
  const auto client = As(kEurope);
  EXPECT_EQ(Metric("waypost_plan_updates_total"), 0);
  const auto plans = client->OpenPlans();
  Must(plans->Start(1, MakePlan("eu/yard", At(0, 0), At(4, 0))));
  ASSERT_EQ(plans->WaitAndCollect(kPatience).size(), 1);
  EXPECT_EQ(Metric("waypost_plan_updates_total"), 1);
}

TEST_F(MetricsTest, CallersCannotAddSeries) {
  Start();
  const auto client = As(kAdmin);
  const auto series_after = [&](int first, int last) {
    for (int i = first; i <= last; ++i) {
      const std::string name = absl::StrCat("invented", i);
      Must(client->Fork("eu/yard", name));
      EXPECT_FALSE(client->FindPath(MakeQuery(name + "x", At(0, 0), At(1, 0))).ok());
      EXPECT_EQ(Call("/waypost.v1.PathService/" + name, kAdmin).Finish().code(),
                Code::kUnimplemented);
      EXPECT_EQ(Get("/" + name, kAdmin).status, 404);
    }
    return Lines(Get("/metrics", kAdmin).body).size();
  };
  const size_t after_one = series_after(0, 0);
  EXPECT_EQ(series_after(1, 20), after_one);
  EXPECT_THAT(Get("/metrics", kAdmin).body, Not(HasSubstr("invented")));
}

TEST(JsonLogTest, EveryLineIsAnObjectWhateverCallersSend) {
  ServerProcess server({.flags = {"--log-format=json"}});
  const std::string& address = server.address();
  RawCall upload(address.substr(0, address.find('"')), "UploadGraph", "");
  upload.Send("header { name: 'a' }");
  upload.Send(R"(chunk { file_name: '"}\n\\{é' data: 'no map' })");
  upload.Close();
  EXPECT_EQ(upload.Finish().code(), Code::kInvalidArgument);
  server.WaitForLog("failed");

  std::string messages;
  for (const std::string& line : Lines(server.log())) {
    const auto entry = FromJson<google::protobuf::Struct>(line);
    EXPECT_THAT(entry.fields().at("time").string_value(), ::testing::MatchesRegex("2.*T.*Z"));
    EXPECT_THAT(entry.fields().at("level").string_value(), ::testing::AnyOf("info", "warning"));
    messages += entry.fields().at("message").string_value();
  }
  EXPECT_THAT(messages, AllOf(HasSubstr("upload of \"a\""), HasSubstr("{é")));
}

}  // namespace
}  // namespace waypost::testing
