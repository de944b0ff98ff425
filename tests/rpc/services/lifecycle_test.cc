// Starting, being found by standard tools, and stopping.

#include <atomic>
#include <chrono>
#include <csignal>
#include <filesystem>
#include <mutex>
#include <thread>

#include "absl/strings/str_cat.h"
#include "tests/rpc/services/rpc_fixture.h"
#include "tests/support/public_data.h"

namespace waypost::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;

// Debian ships no stubs for gRPC's standard services, and their messages are simple enough to
// spell out: a request here has one short string field, and a health reply one enum.
std::string StringField(int number, const std::string& value) {
  return std::string{static_cast<char>(number << 3 | 2), static_cast<char>(value.size())} + value;
}
constexpr const char* kServing = "\x08\x01";
constexpr const char* kNotServing = "\x08\x02";
constexpr const char* kServiceUnknown = "\x08\x03";

// A square lattice as a DIMACS file, which METIS takes a while to order.
std::string LatticeFile(int side) {
  std::string file = absl::StrCat("p sp ", side * side, " ", 4 * side * (side - 1), "\n");
  for (int node = 1; node <= side * side; ++node) {
    for (const int next : {node % side == 0 ? 0 : node + 1, node + side}) {
      if (next == 0 || next > side * side) continue;
      absl::StrAppend(&file, "a ", node, " ", next, " 1\na ", next, " ", node, " 1\n");
    }
  }
  return file;
}

class LifecycleTest : public RpcTest {
 protected:
  Answer<std::vector<std::string>> Health(const std::string& service) {
    return client_->CallRaw("/grpc.health.v1.Health/Check", {StringField(1, service)});
  }

  void BeginDrain() {
    server_->Signal(SIGTERM);
    server_->WaitForLog("draining");
  }
};

TEST_F(LifecycleTest, ReportsHealthOfEachService) {
  Start();
  for (const char* service :
       {"", "waypost.v1.GraphService", "waypost.v1.PathService", "waypost.v1.PlanService"}) {
    EXPECT_THAT(Health(service).reply, ElementsAre(kServing)) << service;
  }
  EXPECT_EQ(Health("waypost.v1.Other").error_code(), grpc::NOT_FOUND);
}

TEST_F(LifecycleTest, TellsAWatcherOfHealthWhenItStops) {
  Start();
  const auto watch = [&](const std::string& service, const std::function<void()>& on_reply) {
    return client_->CallRaw("/grpc.health.v1.Health/Watch", {StringField(1, service)}, on_reply);
  };
  std::vector<std::string> of_whole;
  std::once_flag stopping;
  const auto stop = [&] { std::call_once(stopping, [&] { BeginDrain(); }); };
  EXPECT_THAT(watch("waypost.v1.Other", [&] { of_whole = watch("", stop).reply; }).reply,
              ElementsAre(kServiceUnknown));
  EXPECT_THAT(of_whole, ElementsAre(kServing, kNotServing));
  EXPECT_EQ(server_->Wait(), 0);
}

TEST_F(LifecycleTest, ReflectionListsServicesAndSendsTheirSchema) {
  Start();
  constexpr int kFileContainingSymbol = 4;
  constexpr int kListServices = 7;
  const auto replies =
      client_->CallRaw("/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo",
                       {StringField(kListServices, "*"),
                        StringField(kFileContainingSymbol, "waypost.v1.PathService"),
                        StringField(kFileContainingSymbol, "grpc.health.v1.Health")});
  EXPECT_THAT(
      replies.reply,
      ElementsAre(AllOf(HasSubstr("waypost.v1.GraphService"), HasSubstr("waypost.v1.PathService"),
                        HasSubstr("waypost.v1.PlanService")),
                  HasSubstr("StreamPaths"), HasSubstr("HealthCheckResponse")));
}

TEST_F(LifecycleTest, ABriefDescriptionHasLimitsAndNoCounters) {
  Start();
  v1::DescribeServerRequest request;
  EXPECT_TRUE(client_->DescribeServer(request).reply.has_store());
  request.set_brief(true);
  const v1::ServerInfo info = client_->DescribeServer(request).reply;
  EXPECT_GT(info.limits().max_batch_size(), 0);
  EXPECT_FALSE(info.has_store());
}

TEST_F(LifecycleTest, SecondServerOnThePortExitsWithError) {
  Start();
  for (const char* host : {"127.0.0.1:", "localhost:"}) {
    const std::string address = absl::StrCat(host, server_->port());
    const ProgramResult second =
        RunProgram({ProgramPath("waypost-server"), "--in-memory", "--listen", address});
    EXPECT_EQ(second.exit_status, 1);
    EXPECT_THAT(second.err, AllOf(HasSubstr(address), HasSubstr("already in use")));
  }
  EXPECT_EQ(YardCost(), 8);
}

TEST_F(LifecycleTest, RestartsOnTheSamePortWithNoGraphs) {
  Start({"--in-memory"});
  EXPECT_THAT(server_->log(), HasSubstr("memory only"));
  server_->Signal(SIGINT);
  ASSERT_EQ(server_->Wait(), 0);
  const ServerProcess next({.port = server_->port()});
  EXPECT_THAT(Connection(next.address()).Describe("yard"), FailsWith(grpc::NOT_FOUND, "yard"));
}

TEST_F(LifecycleTest, IdleStreamSurvivesPingsEveryTenSeconds) {
  Start();
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 10'000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  Connection pinging(server_->address(), arguments);
  PathStream stream(pinging);
  // With gRPC's defaults, the server would hang up at the fourth ping.
  std::jthread later([&] {
    std::this_thread::sleep_for(std::chrono::seconds(45));
    stream.Send(BatchOf(5, {}));
  });
  EXPECT_EQ(stream.Receive().id(), 5);
}

TEST_F(LifecycleTest, DrainAnswersWhatWasTakenAndEndsIdleStreams) {
  Start({"--drain-seconds=3600"});
  UploadPlain();
  PathStream idle(*client_);
  ASSERT_TRUE(idle.Send(BatchOf(1, {})));
  idle.Receive();
  PathStream busy(*client_);
  ASSERT_TRUE(busy.Send(BatchOf(1, std::vector(4, SlowQuery()))));
  ASSERT_TRUE(busy.Send(BatchOf(2, {})));
  // Batches are read in order, so any reply shows that the first was taken.
  v1::PathBatchReply results = busy.Receive();

  BeginDrain();
  EXPECT_THAT(idle.Finish(), FailsWith(grpc::UNAVAILABLE, "shutting down"));
  const auto rest = busy.Finish();
  EXPECT_THAT(rest, FailsWith(grpc::UNAVAILABLE, "shutting down"));
  for (const v1::PathBatchReply& reply : rest.reply) results.MergeFrom(reply);
  EXPECT_EQ(results.results_size(), 4);
  for (const v1::PathResult& result : results.results()) {
    EXPECT_EQ(result.reply().outcome(), v1::OUTCOME_FOUND);
  }
  EXPECT_EQ(server_->Wait(), 0);
  EXPECT_THAT(server_->log(), HasSubstr("stopped\n"));
}

TEST_F(LifecycleTest, DrainEndsWatchesAndPlans) {
  Start({"--drain-seconds=3600"});
  GraphWatch watch(*client_);
  watch.Receive();
  PlanStream plans(*client_);
  ASSERT_TRUE(plans.Send(PlanTo(1, "yard", 4, 0)));
  plans.Receive();

  BeginDrain();
  EXPECT_THAT(watch.Finish(), FailsWith(grpc::UNAVAILABLE, "shutting down"));
  EXPECT_THAT(plans.Finish(), FailsWith(grpc::UNAVAILABLE, "shutting down"));
  EXPECT_EQ(server_->Wait(), 0);
}

TEST_F(LifecycleTest, DrainDoesNotWaitForWatcherThatReadsNothing) {
  Start({"--drain-seconds=3600"});
  Connection slow(server_->address(), SmallWindow());
  GraphWatch watch(slow);
  watch.Receive();
  for (int i = 0; i < 1000; ++i) {
    ASSERT_THAT(Fork("yard", absl::StrCat(std::string(120, 'a'), i)), Succeeds());
  }
  BeginDrain();
  EXPECT_EQ(server_->Wait(), 0);
  EXPECT_THAT(watch.Finish(), FailsWith(grpc::UNAVAILABLE, ""));
}

TEST_F(LifecycleTest, DrainRefusesNewCallsAndReportsNotServing) {
  Start({"--drain-seconds=3600"});
  UploadPlain();
  PathStream stream(*client_);
  ASSERT_TRUE(stream.Send(EndlessBatch()));
  ASSERT_TRUE(PoolBecomesBusy());

  BeginDrain();
  const auto refused = FailsWith(grpc::UNAVAILABLE, "shutting down");
  EXPECT_THAT(Health("").reply, ElementsAre(kNotServing));
  EXPECT_THAT(client_->FindPath(QueryTo("yard", 4, 0)), refused);
  EXPECT_THAT(PathStream(*client_).Finish(), refused);
  EXPECT_THAT(PlanStream(*client_).Finish(), refused);
  EXPECT_THAT(GraphWatch(*client_).Finish(), refused);
  EXPECT_THAT(client_->GetFlowField({}), refused);
  EXPECT_THAT(Edit("yard", ""), refused);
  EXPECT_THAT(Fork("yard", "late"), refused);
  EXPECT_THAT(client_->Upload("late", {OpenGrid(2)}), refused);
  stream.Cancel();
  EXPECT_EQ(server_->Wait(), 0);
}

TEST_F(LifecycleTest, DrainUnderLoadFailsCallsOnlyAsUnavailable) {
  Start({"--inline-micros=0"});
  std::atomic<int> answered = 0;
  std::vector<std::jthread> callers(8);
  for (std::jthread& caller : callers) {
    caller = std::jthread([&] {
      Connection connection(server_->address());
      Answer<v1::PathReply> path;
      while ((path = connection.FindPath(QueryTo("yard", 4, 0))).ok()) ++answered;
      EXPECT_THAT(path, FailsWith(grpc::UNAVAILABLE, ""));
    });
  }
  EXPECT_TRUE(PollUntil([&] { return answered > 500; }));
  server_->Signal(SIGTERM);
  EXPECT_EQ(server_->Wait(), 0);
}

TEST_F(LifecycleTest, DrainDropsWhatOutlastsIt) {
  Start({"--drain-seconds=0"});
  UploadPlain();
  PathStream stream(*client_);
  ASSERT_TRUE(stream.Send(EndlessBatch()));
  ASSERT_TRUE(PoolBecomesBusy());
  BeginDrain();
  EXPECT_THAT(stream.Finish(), FailsWith(grpc::UNAVAILABLE, ""));
  EXPECT_EQ(server_->Wait(), 0);
}

TEST_F(LifecycleTest, SecondSignalStopsAtOnce) {
  Start({"--drain-seconds=3600"});
  UploadPlain();
  PathStream stream(*client_);
  ASSERT_TRUE(stream.Send(EndlessBatch()));
  ASSERT_TRUE(PoolBecomesBusy());
  BeginDrain();
  server_->Signal(SIGTERM);
  EXPECT_EQ(server_->Wait(), 0);
  EXPECT_THAT(server_->log(), HasSubstr("second signal"));
}

TEST_F(LifecycleTest, StopsCleanlyWhileIndexIsBuilt) {
  Start();
  ASSERT_THAT(client_->UploadFile("lattice", "lattice.gr", LatticeFile(700)), Succeeds());
  // METIS's handler would run on any thread that took the signal.
  const std::string main_thread = std::to_string(server_->pid());
  for (const auto& task : std::filesystem::directory_iterator("/proc/" + main_thread + "/task")) {
    const std::string status = ReadFile(task.path() / "status");
    const size_t field = status.find("SigBlk:");
    const bool ended =
        field == std::string::npos || status.find("Threads:\t0") != std::string::npos;
    if (ended || task.path().filename() == main_thread) continue;
    const uint64_t blocked = std::stoull(status.substr(field + 7), nullptr, 16);
    EXPECT_NE(blocked & (uint64_t{1} << (SIGTERM - 1)), 0) << status;
  }
  server_->Signal(SIGTERM);
  EXPECT_EQ(server_->Wait(), 0);
  EXPECT_THAT(server_->log(), HasSubstr("stopped"));
}

}  // namespace
}  // namespace waypost::testing
