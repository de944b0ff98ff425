// Servers that share a real PostgreSQL.

#include <csignal>

#include "absl/strings/str_cat.h"
#include "tests/operations/cluster.h"
#include "tests/operations/name_server.h"
#include "tests/support/navmesh/square_mesh.h"

namespace waypost::testing {
namespace {

using ::testing::Not;

class PostgresReplicaTest : public ::testing::Test {
 protected:
  PostgresReplicaTest() { Must(first_.client.UploadGraph("hall", DrawGrid({"....."}))); }

  static v1::PathQuery AlongHall() { return MakeQuery("hall", At(0, 0), At(4, 0)); }
  static v1::Edit Toll(double cost) { return edits::SetCost(edits::Cells(2, 0), cost); }

  Postgres database_;
  Node first_{{"--store", database_.Url()}};
  Node second_{{"--store", database_.Url()}};
};

TEST_F(PostgresReplicaTest, WritesReachWatchesAndPlansOnAnotherReplica) {
  const std::unique_ptr<Plans> plans = second_.client.OpenPlans();
  Must(plans->Start(1, MakePlan("hall", At(0, 0), At(4, 0))));
  EXPECT_EQ(plans->WaitAndCollect(kPatience).at(0).reply().cost(), 4);
  const std::unique_ptr<GraphWatch> watch = Must(second_.client.Watch());
  EXPECT_EQ(Must(watch->WaitAndCollect(kPatience)).at(0).version(), 1);

  Must(first_.client.Edit("hall", {Toll(5)}));
  EXPECT_EQ(Must(watch->WaitAndCollect(kPatience)).at(0).version(), 2);
  EXPECT_EQ(plans->WaitAndCollect(kPatience).at(0).reply().cost(), 8);

  ASSERT_TRUE(first_.client.DeleteGraph("hall").ok());
  EXPECT_TRUE(
      PollUntil([&] { return absl::IsNotFound(second_.client.FindPath(AlongHall()).status()); }));
}

TEST_F(PostgresReplicaTest, CutsUpdatesAndRebasesReachAnotherReplica) {
  const TemporaryFolder files;
  const std::string level = files.Write("level.obj", SquareLevel(36));
  const auto cost_on = [](Node& node, const auto& written, const char* name) {
    v1::PathQuery query = MakeQuery(name, At(3, 0, 3), At(33, 0, 3));
    query.set_min_version(Must(written).version());
    query.set_snap_distance(1);
    return Must(node.client.FindPath(query)).cost();
  };
  EXPECT_NEAR(cost_on(second_, first_.client.UploadFiles("level", {level}), "level"), 30, 1e-3);
  Must(first_.client.Fork("level", "party"));
  const v1::Edit crate = edits::PutObstacle("crate", shapes::Box(Xyz(6, -1, -1), Xyz(30, 1, 7)));
  EXPECT_NEAR(cost_on(second_, first_.client.Edit("party", {crate}), "party"), 34, 1e-3);

  UploadOptions options{.update = v1::TileUpdate()};
  options.update->add_remove()->set_column(1);
  EXPECT_EQ(cost_on(first_, second_.client.UploadFiles("level", {}, options), "level"), 0);
  EXPECT_EQ(cost_on(second_, first_.client.Rebase("party"), "party"), 0);
  options.update->Clear();
  EXPECT_NEAR(cost_on(second_, first_.client.UploadFiles("level", {level}, options), "level"), 30,
              1e-3);
  EXPECT_NEAR(cost_on(first_, second_.client.Rebase("party"), "party"), 34, 1e-3);
}

TEST_F(PostgresReplicaTest, RoundRobinClientReadsItsOwnEditsOnEitherReplica) {
  Client client(PatientOptions(
      absl::StrCat("ipv4:", first_.server.address(), ",", second_.server.address())));
  for (int toll = 2; toll < 60; ++toll) {
    Must(client.Edit("hall", {Toll(toll)}));
    if (toll % 2 == 0) {
      EXPECT_EQ(Must(client.FindPath(AlongHall())).cost(), 3 + toll);
    }
    Must(client.Submit(AlongHall()));
    EXPECT_EQ(Must(client.WaitAndCollect().at(0).reply).cost(), 3 + toll);
  }
  for (Node* node : {&first_, &second_}) {
    const v1::CacheStats cache = Must(node->client.DescribeServer()).cache();
    EXPECT_GT(cache.hits() + cache.misses(), 0);
  }
}

TEST_F(PostgresReplicaTest, WithTheDatabaseDownQueriesGoOnAndWritesAreRefused) {
  Must(second_.client.FindPath(AlongHall()));
  database_.Crash();
  EXPECT_TRUE(absl::IsUnavailable(first_.client.Edit("hall", {Toll(5)}).status()));
  EXPECT_TRUE(absl::IsUnavailable(first_.client.Fork("hall", "party").status()));
  EXPECT_TRUE(absl::IsUnavailable(first_.client.DeleteGraph("hall")));
  EXPECT_TRUE(absl::IsUnavailable(first_.client.UploadGraph("hall", DrawGrid({"."})).status()));
  for (Node* node : {&first_, &second_}) {
    EXPECT_EQ(Must(node->client.FindPath(AlongHall())).cost(), 4);
    EXPECT_TRUE(node->client.CheckHealth().ok());
    const v1::StoreStats store = Must(node->client.DescribeServer()).store();
    EXPECT_FALSE(store.reachable());
    EXPECT_GT(store.lag_seconds(), 0);
  }

  database_.Start();
  first_.server.WaitForLog("the store is back");
  EXPECT_EQ(Must(first_.client.Edit("hall", {Toll(5)})).version(), 2);
  EXPECT_TRUE(PollUntil([&] { return Must(second_.client.FindPath(AlongHall())).cost() == 8; }));
  EXPECT_THAT(first_.server.log(), Not(::testing::HasSubstr(Postgres::kPassword)));
}

TEST_F(PostgresReplicaTest, DatabaseThatFreezesCountsAsDown) {
  database_.SignalAll(SIGSTOP);
  EXPECT_EQ(Must(first_.client.FindPath(AlongHall())).cost(), 4);
  first_.server.WaitForLog("the store cannot be reached");
  EXPECT_TRUE(absl::IsUnavailable(first_.client.Edit("hall", {Toll(5)}).status()));
  EXPECT_EQ(Must(first_.client.DescribeGraph("hall")).version(), 1);
  database_.SignalAll(SIGCONT);
  first_.server.WaitForLog("the store is back");
  EXPECT_EQ(Must(first_.client.Edit("hall", {Toll(5)})).version(), 2);
}

TEST_F(PostgresReplicaTest, ReplicaThatJoinsInDnsGetsQueries) {
  const int port = FreePort();
  const auto flags = [&](int host) {
    return std::vector<std::string>{"--store", database_.Url(), "--max-connection-age-seconds=1",
                                    absl::StrCat("--listen=", OwnHost(host), ":", port)};
  };
  NameServer names;
  const Node elder(flags(1));
  Client client(PatientOptions(names.Target(port)));
  Must(client.FindPath(AlongHall()));

  Node newcomer(flags(2));
  names.set_count(2);
  EXPECT_TRUE(PollUntil([&] {
    Must(client.Submit(AlongHall()));
    EXPECT_EQ(Must(client.WaitAndCollect().at(0).reply).cost(), 4);
    return Must(newcomer.client.DescribeServer()).cache().misses() > 0;
  }));
}

TEST_F(PostgresReplicaTest, ReplicaThatLagsTooFarIsNotReady) {
  Node strict({"--store", database_.Url(), "--max-lag-seconds=1"});
  database_.Crash();
  EXPECT_TRUE(PollUntil([&] { return !strict.client.CheckHealth().ok(); }));
  database_.Start();
  EXPECT_TRUE(PollUntil([&] { return strict.client.CheckHealth().ok(); }));
}

TEST_F(PostgresReplicaTest, WrongUrlStopsTheServerWithoutShowingThePassword) {
  for (const char* password : {"mistaken-secret", "mistaken@secret", "mistaken/secret"}) {
    const ProgramResult result = TryToStart({"--store", database_.Url(password)});
    EXPECT_NE(result.exit_status, 0);
    EXPECT_THAT(result.err, ::testing::HasSubstr("password"));
    EXPECT_THAT(result.err, Not(::testing::ContainsRegex("mistaken|secret")));
  }
}

TEST_F(PostgresReplicaTest, AUrlMayHaveAnAtSignInItsQuery) {
  Node node({"--store", database_.Url() + "?application_name=shard@eu"});
  EXPECT_EQ(Must(node.client.FindPath(AlongHall())).cost(), 4);
}

TEST_F(PostgresReplicaTest, TheVariablesOfLibpqAreObeyed) {
  const auto start_with = [&](const std::string& variable) {
    return RunProgram(
        {ProgramPath("waypost-server"), "--listen=127.0.0.1:0", "--store", database_.Url()},
        {variable});
  };
  EXPECT_THAT(start_with("PGTARGETSESSIONATTRS=standby"), Fails(1, "not in hot standby mode"));
  EXPECT_THAT(start_with("PGCONNECT_TIMEOUT=soon"), Fails(1, "connect_timeout"));
}

TEST_F(PostgresReplicaTest, AFailoverToAStandbyThatLagsIsForeseenAndTold) {
  database_.AddStandby();
  EXPECT_THAT(Node({"--store", database_.Url()}).server.log(),
              ::testing::HasSubstr("synchronous_standby_names"));
  database_.CutOffStandby();
  Must(first_.client.Edit("hall", {Toll(5)}));
  Must(first_.client.UploadGraph("annex", DrawGrid({"."})));
  database_.FailOver();

  first_.server.WaitForLog("the store has lost version 2 of \"hall\", and now has version 1");
  first_.server.WaitForLog("the store has lost version 1 of \"annex\"");
  EXPECT_GT(Must(first_.client.DescribeServer()).store().lost_writes(), 0);
  Client fresh(PatientOptions(first_.server.address()));
  EXPECT_EQ(Must(fresh.DescribeGraph("hall")).version(), 1);
  EXPECT_EQ(Must(fresh.FindPath(AlongHall())).cost(), 4);
}

TEST_F(PostgresReplicaTest, AReplicaDoesNotBuildOnAnEditThatAFailoverLost) {
  database_.AddStandby();
  database_.CutOffStandby();
  // Only the first replica hears of this edit, and it hears nothing of the next two.
  Freeze(second_.server);
  Must(first_.client.Edit("hall", {edits::SetCost(edits::Cells(1, 0), 9)}));
  Freeze(first_.server);
  database_.FailOver();
  second_.server.Signal(SIGCONT);
  EXPECT_TRUE(PollUntil([&] { return second_.client.Edit("hall", {Toll(2)}).ok(); }));
  EXPECT_EQ(Must(second_.client.Edit("hall", {Toll(3)})).version(), 3);

  first_.server.Signal(SIGCONT);
  PollUntil([&] { return Must(first_.client.FindPath(AlongHall())).graph_version() == 3; });
  EXPECT_EQ(Must(first_.client.FindPath(AlongHall())).cost(), 6);
  EXPECT_THAT(first_.server.log(),
              ::testing::HasSubstr("the store has lost version 2 of \"hall\""));
}

TEST_F(PostgresReplicaTest, AFailoverIsNoticedThoughNoPollFailsAndTheNumbersAreTheSame) {
  const auto portal = [](double cost) {
    auto made = FromJson<v1::Portal>(
        R"({"name": "p", "source": {"graph": "hall", "place": {"node": 0}}, "target": {"graph": "hall", "place": {"node": 4}}})");
    made.set_cost(cost);
    return made;
  };
  database_.AddStandby();
  database_.CutOffStandby();
  Freeze(second_.server);
  Must(first_.client.Edit("hall", {Toll(9)}));
  ASSERT_TRUE(first_.client.PutPortal(portal(1)).ok());
  const std::unique_ptr<GraphWatch> watch = Must(first_.client.Watch());
  EXPECT_EQ(Must(watch->WaitAndCollect(kPatience)).at(0).version(), 2);
  Freeze(first_.server);
  database_.FailOver();
  second_.server.Signal(SIGCONT);
  EXPECT_TRUE(PollUntil([&] { return second_.client.Edit("hall", {Toll(2)}).ok(); }));
  ASSERT_TRUE(second_.client.PutPortal(portal(3)).ok());

  first_.server.Signal(SIGCONT);
  const v1::GraphEvent event = Must(watch->WaitAndCollect(kPatience)).at(0);
  EXPECT_EQ(event.change(), v1::GRAPH_CHANGE_EDITED);
  EXPECT_EQ(event.version(), 2);
  EXPECT_EQ(Must(first_.client.FindPath(AlongHall())).cost(), 5);
  EXPECT_EQ(Must(first_.client.ListPortals()).portals(0).cost(), 3);
}

}  // namespace
}  // namespace waypost::testing
