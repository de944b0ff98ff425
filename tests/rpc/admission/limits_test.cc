// The limits on all clients together, and on memory.

#include <thread>

#include "absl/strings/str_cat.h"
#include "tests/support/server/guarded_server.h"

namespace waypost::testing {
namespace {

constexpr uint64_t kMemoryCap = 256 << 20;

class LimitsTest : public GuardedTest {
 protected:
  void StartCapped() {
    Start({absl::StrCat("--max-memory-bytes=", kMemoryCap), "--max-message-bytes=8MiB",
           "--max-grid-cells=2147483648"});
  }

  void ExpectUnharmed() {
    EXPECT_LT(PeakMemory(), kMemoryCap);
    EXPECT_EQ(Must(As(kEurope)->FindPath(AcrossYard())).cost(), 4);
    EXPECT_EQ(As(kEurope)->UploadGraph("eu/small", DrawGrid({".."})).status(), absl::OkStatus());
  }

  // With a limit of two, of which one client may hold half.
  void ExpectSharedLimit(const std::string& rpc, const std::string& flag, const char* gauge) {
    Start({flag + "=2", "--max-client-percent=50"});
    const auto becomes = [&](double held) {
      return PollUntil([&] { return Metric(gauge) == held; });
    };
    const RawCall first = Call(rpc, kEurope);
    ASSERT_TRUE(becomes(1));
    EXPECT_THAT(Call(rpc, kEurope).Finish(), IsRefused(Code::kResourceExhausted, "this client"));
    {
      const RawCall second = Call(rpc, kAmerica);
      ASSERT_TRUE(becomes(2));
      EXPECT_THAT(Call(rpc, kAdmin).Finish(), IsRefused(Code::kResourceExhausted, flag));
    }
    ASSERT_TRUE(becomes(1));
    const RawCall third = Call(rpc, kAdmin);
    EXPECT_TRUE(becomes(2));
  }
};

TEST_F(LimitsTest, StreamsAreSharedOut) {
  ExpectSharedLimit("StreamPaths", "--max-streams", "waypost_open_streams");
}

TEST_F(LimitsTest, UploadsAreSharedOut) {
  ExpectSharedLimit("UploadGraph", "--max-uploads", "waypost_uploads_under_way");
}

TEST_F(LimitsTest, AgentsAreSharedOut) {
  Start({"--max-agents=2", "--max-client-percent=50"});
  const auto start = [](RawCall& plans, int agent) {
    plans.Send(absl::StrCat("commands { agent_id: ", agent,
                            " start { graph: 'eu/yard' start { node: 0 } goal { node: 4 } } }"));
    return FromWire<v1::PlanReply>(plans.Receive().value()).updates().at(0).error().message();
  };
  RawCall europe = Call("StreamPlans", kEurope);
  RawCall reader = Call("StreamPlans", kReader);
  RawCall admin = Call("StreamPlans", kAdmin);
  EXPECT_EQ(start(europe, 1), "");
  EXPECT_EQ(start(europe, 1), "");
  EXPECT_THAT(start(europe, 2), HasSubstr("this client is at its limit of 1 agents"));
  EXPECT_EQ(start(reader, 1), "");
  EXPECT_THAT(start(admin, 1), HasSubstr("--max-agents"));
  europe.Send("commands { agent_id: 1 stop: true }");
  ASSERT_TRUE(PollUntil([&] { return Metric("waypost_plan_agents") == 1; }));
  EXPECT_EQ(start(admin, 1), "");
}

TEST_F(LimitsTest, ASmallMessageCannotAskForAHugeGraph) {
  StartCapped();
  const auto upload = [&](const char* side) {
    const auto graph = FromJson<v1::Graph>(
        absl::StrCat(R"({"grid":{"width":)", side, R"(,"height":)", side, "}}"));
    return As(kEurope)->UploadGraph("eu/huge", graph).status();
  };
  EXPECT_THAT(upload("4000000000"), IsRefused(Code::kResourceExhausted, "--max-grid-cells"));
  // At one bit for each cell, this takes all of the cap.
  EXPECT_THAT(upload("46340"), IsRefused(Code::kResourceExhausted, "--max-memory-bytes"));
  ExpectUnharmed();
}

TEST_F(LimitsTest, AnUploadLargerThanMemoryIsCutShort) {
  StartCapped();
  v1::UploadGraphRequest chunk;
  chunk.mutable_chunk()->set_data(std::string(1 << 20, '.'));
  const std::string bytes = chunk.SerializeAsString();
  RawCall upload = Call("UploadGraph", kEurope);
  upload.Send("header { name: 'eu/huge' }");
  upload.Send("chunk { file_name: 'huge.map' }");
  for (int i = 0; i < 1024; ++i) upload.SendBytes(bytes);
  upload.Close();
  EXPECT_THAT(upload.Finish(), IsRefused(Code::kResourceExhausted, "--max-memory-bytes"));
  ExpectUnharmed();
}

TEST_F(LimitsTest, OneMessageLargerThanMemoryIsRefused) {
  StartCapped();
  const std::string bytes(2 * kMemoryCap, 'a');
  for (const char* rpc : {"FindPath", "EditGraph", "UploadGraph"}) {
    RawCall call = Call(rpc, kEurope);
    call.SendBytes(bytes);
    call.Close();
    EXPECT_EQ(call.Finish().code(), Code::kResourceExhausted) << rpc;
  }
  ExpectUnharmed();
}

TEST_F(LimitsTest, AtTheMemoryLimitWritesAreRefusedAndQueriesAnswered) {
  Start({"--max-memory-bytes=96MiB", "--index-budget-bytes=0"});
  const auto client = As(kEurope);
  absl::Status refusal;
  for (int i = 0; refusal.ok() && i < 10'000; ++i) {
    refusal = client
                  ->UploadGraph(absl::StrCat("eu/", i),
                                FromJson<v1::Graph>(R"({"grid":{"width":1024,"height":1024}})"))
                  .status();
  }
  EXPECT_THAT(refusal, IsRefused(Code::kResourceExhausted, "--max-memory-bytes"));
  EXPECT_EQ(Must(client->FindPath(AcrossYard())).cost(), 4);
  for (const v1::GraphInfo& graph : Must(client->ListGraphs())) {
    EXPECT_EQ(client->DeleteGraph(graph.name()), absl::OkStatus());
  }
  EXPECT_TRUE(PollUntil([&] { return client->UploadGraph("eu/new", DrawGrid({".."})).ok(); }));
}

TEST_F(LimitsTest, AnIndexRefusedForWantOfMemoryIsBuiltOnceSomeIsFreed) {
  Start({"--max-memory-bytes=256MiB"});
  const auto client = As(kEurope);
  const auto state = [&] { return Must(client->DescribeGraph("eu/rough")).index().state(); };
  // Its build takes about 90 MiB: far more than the ballast leaves, and far less than the limit.
  constexpr int kSide = 130;
  v1::Graph rough = DrawGrid(std::vector(kSide, std::string(kSide, '.')));
  for (uint32_t cell = 0; v1::GridRow & row : *rough.mutable_grid()->mutable_rows()) {
    for (int x = 0; x < kSide; ++x) row.add_costs(1 + (++cell * 2654435761U >> 29));
  }
  // Tiles would be far smaller, but cannot hold costs so far apart.
  rough.mutable_grid()->mutable_rows(0)->set_costs(0, 1e-6);
  rough.mutable_grid()->mutable_rows(0)->set_costs(1, 1e6);
  {
    // An upload holds its files until it ends.
    RawCall ballast = Call("UploadGraph", kEurope);
    ballast.Send("header { name: 'eu/ballast' }");
    v1::UploadGraphRequest file;
    file.mutable_chunk()->set_file_name("part");
    file.mutable_chunk()->set_data(std::string(1 << 20, '.'));
    for (int i = 0; i < 160; ++i) ballast.SendBytes(file.SerializeAsString());
    ASSERT_TRUE(PollUntil([&] { return PeakMemory() > 180 << 20; }));
    Must(client->UploadGraph("eu/rough", rough));
    ASSERT_TRUE(PollUntil([&] { return state() != v1::INDEX_STATE_BUILDING; }));
    ASSERT_EQ(state(), v1::INDEX_STATE_OVER_BUDGET);
  }
  EXPECT_TRUE(PollUntil([&] { return state() == v1::INDEX_STATE_READY; }));
}

TEST_F(LimitsTest, AWatchOfManyGraphsKeepsEachMessageSmall) {
  // Their names alone pass 4 MiB.
  constexpr int kInstances = 33'000;
  Start();
  const auto client = As(kEurope);
  // Forks that come together share a commit.
  constexpr int kThreads = 8;
  std::vector<std::jthread> forkers;
  forkers.reserve(kThreads);
  for (int first = 0; first < kThreads; ++first) {
    forkers.emplace_back([&client, first] {
      for (int i = first; i < kInstances; i += kThreads) {
        std::string name = absl::StrCat("eu/party/", i);
        name.resize(128, 'x');
        EXPECT_EQ(client->Fork("eu/yard", name).status(), absl::OkStatus());
      }
    });
  }
  forkers.clear();
  RawCall watch = Call("WatchGraphs", kEurope);
  watch.Send("prefix: 'eu/party/'");
  int present = 0;
  for (bool more = true; more;) {
    const std::string bytes = watch.Receive().value();
    EXPECT_LT(bytes.size(), 4 << 20);
    const auto news = FromWire<v1::WatchGraphsResponse>(bytes);
    present += news.events_size();
    more = news.more_present();
  }
  EXPECT_EQ(present, kInstances);
  EXPECT_EQ(Must(Must(client->Watch({.prefix = "eu/party/"}))->Collect()).size(), kInstances);
}

}  // namespace
}  // namespace waypost::testing
