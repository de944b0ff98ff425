// The folder format-1 holds a store and a backup that release 0.1.0 made with Populate. Users have
// the like, so those files must never be made again. A new format gets a folder of its own.

#include <csignal>
#include <cstdlib>
#include <optional>

#include "tests/operations/cluster.h"
#include "tests/operations/frozen_navmeshes.h"
#include "tests/support/navmesh/square_mesh.h"
#include "tests/support/public_data.h"

namespace waypost::testing {
namespace {

constexpr char kYard[] = R"({
  "area_types": [{"id": 1, "name": "pond", "cost": 2, "needs": 1}],
  "doors": [{"name": "gate", "cells": [{"x": 1, "y": 0}]}],
  "grid": {"width": 5, "height": 3, "connectivity": "CONNECTIVITY_FOUR_WAY", "cell_size": 2,
    "origin": {"x": 100, "y": -4},
    "rows": [{"cells": "....."}, {"cells": ".#.#.", "areas": [0, 0, 1, 0, 0]},
             {"cells": ".....", "costs": [1, 1.5, 1, 1, 1]}],
    "links": [{"source": {"x": 0, "y": 2}, "target": {"x": 4, "y": 2}, "cost": 1, "needs": 8}]}})";
constexpr char kRoads[] = R"({
  "waypoints": {
    "nodes": [{"id": 1, "position": {}}, {"id": 2, "position": {"x": 3}},
              {"id": 900, "position": {"x": 3, "y": 4, "z": 1}}],
    "edges": [{"source": 1, "target": 2, "two_way": true}, {"source": 2, "target": 900, "cost": 7}]}})";

v1::Box Around(double x, double y) {
  return edits::Volume(Xyz(x - 1, y - 1, -1), Xyz(x + 1, y + 1, 1));
}

// Uses each kind of graph and of record.
void Populate(Client& client) {
  Must(client.UploadGraph("yard", FromJson<v1::Graph>(kYard)));
  Must(client.Edit("yard", {edits::ShutDoor("gate")}, {.idempotency_key = "shut"}));
  Must(client.Fork("yard", "party", {.expire_after_idle = std::chrono::hours(1)}));
  // Enough for the log to be compacted.
  for (int i = 0; i < 1200; ++i) {
    const v1::Edit change = edits::SetCost(edits::Cells(3, 0), 1 + i % 4);
    Must(client.Edit("party", {change}, {.idempotency_key = std::to_string(i)}));
  }
  Must(client.Edit("party", {edits::OpenDoor("gate")}));

  Must(client.UploadGraph("roads", FromJson<v1::Graph>(kRoads)));
  Must(client.Edit(
      "roads", {edits::AddNode(5, 0, 4), edits::AddNode(6, 1, 1),
                edits::AddEdge(edits::TwoWay(1, 5)), edits::AddEdge(edits::OneWay(5, 900), 2)}));
  Must(client.Edit("roads", {edits::RemoveNode(6), edits::PutDoor("bridge", {edits::Between(1, 2)}),
                             edits::ShutDoor("bridge")}));

  v1::Graph cave = DrawMesh({"...", "...", "..."});
  *cave.mutable_navmesh()->add_links() = FromJson<v1::NavmeshLink>(
      R"({"source": {"x": 5, "y": 25}, "target": {"x": 25, "y": 25}, "cost": 1, "needs": 8})");
  Must(client.UploadGraph("cave", cave));
  Must(client.Edit("cave", {edits::Block(Around(15, 15)), edits::SetCost(Around(15, 25), 3),
                            edits::PutDoor("rock", {Around(25, 25)}), edits::ShutDoor("rock")}));

  Must(client.UploadGraph("gone", DrawGrid({"."})));
  EXPECT_TRUE(client.DeleteGraph("gone").ok());
}

void ExpectPopulated(Client& client) {
  Node fresh({"--in-memory"});
  Populate(fresh.client);
  EXPECT_EQ(Must(client.ListGraphs()).size(), 4);
  for (const auto& [name, version] :
       {std::pair("yard", 2), {"party", 1203}, {"roads", 3}, {"cave", 2}}) {
    EXPECT_EQ(Must(client.DescribeGraph(name)).version(), version) << name;
    EXPECT_EQ(Must(client.DownloadGraph(name)).part().DebugString(),
              Must(fresh.client.DownloadGraph(name)).part().DebugString());
  }
  const auto cost = [&](const char* name, const v1::Location& from, const v1::Location& to) {
    return Must(client.FindPath(MakeQuery(name, from, to))).cost();
  };
  EXPECT_EQ(cost("yard", AtNode(0), AtNode(4)), 2 * 8.5);
  EXPECT_EQ(cost("party", AtNode(0), AtNode(4)), 2 * 7);
  EXPECT_EQ(cost("roads", AtNode(1), AtNode(900)), 6);
  EXPECT_NEAR(cost("cave", At(5, 10), At(25, 10)), 20, 1e-9);

  const v1::GraphInfo party = Must(client.DescribeGraph("party"));
  EXPECT_EQ(party.parent(), "yard");
  EXPECT_EQ(party.expire_after_idle_seconds(), 3600);
  EXPECT_TRUE(Must(client.Edit("yard", {edits::ShutDoor("gate")}, {.idempotency_key = "shut"}))
                  .already_applied());
  EXPECT_EQ(Must(client.Edit("yard", {edits::OpenDoor("gate")})).version(), 3);
  EXPECT_EQ(cost("yard", AtNode(0), AtNode(4)), 2 * 4);
}

constexpr char kFormatOne[] = WAYPOST_SOURCE_DIR "/tests/operations/format-1/";

TEST(StoredFormatTest, OpensAStoreOfFormatOne) {
  const TemporaryFolder data;
  std::filesystem::copy(std::string(kFormatOne) + "waypost.db", data.path());
  Node node({"--data-dir", data.path()});
  ExpectPopulated(node.client);
  EXPECT_EQ(Must(node.client.UploadGraph("gone", DrawGrid({"."}))).version(), 2);
}

TEST(StoredFormatTest, RestoresABackupOfFormatOneIntoPostgres) {
  const Postgres database;
  Node first({"--store", database.Url()});
  Node second({"--store", database.Url()});
  EXPECT_EQ(first.Waypost({"restore", std::string(kFormatOne) + "backup.waypost"}).out,
            "Restored 4 graphs\n");
  ExpectPopulated(second.client);
}

TEST(StoredFormatTest, NewEditsFollowThoseOfFormatOne) {
  const TemporaryFolder data;
  std::filesystem::copy(Frozen("format-1-navmeshes") / "waypost.db", data.path());
  std::optional<Node> node(std::in_place, std::vector<std::string>{"--data-dir", data.path()});
  ExpectFrozenNavmeshes(node->client);
  const v1::Box corner = edits::Volume(Xyz(2, -9, 2), Xyz(8, 9, 8));
  Must(node->client.Edit("raid", {edits::OpenDoor("pen"), edits::SetCost(corner, 7)}));
  Must(node->client.Fork("raid", "later"));
  const std::string edited = Must(node->client.DownloadGraph("raid")).part().DebugString();
  const TemporaryFolder backups;
  Must(node->client.BackUp(backups.path() / "all"));
  Node restored({});
  Must(restored.client.Restore(backups.path() / "all"));
  node.emplace(std::vector<std::string>{"--data-dir", data.path()});
  for (Client* client : {&node->client, &restored.client}) {
    for (const char* name : {"raid", "later"}) {
      EXPECT_EQ(Must(client->DownloadGraph(name)).part().DebugString(), edited) << name;
    }
  }
}

TEST(StoredFormatTest, DamagedPageDoesNotStopTheMigration) {
  const TemporaryFolder data;
  std::string bytes = ReadFile(Frozen("format-1-navmeshes") / "waypost.db");
  // This page indexes the layers by their parents. Writes need it, and loading does not.
  constexpr size_t kPage = 4096;
  bytes.replace(9 * kPage, kPage, kPage, '\0');
  data.Write("waypost.db", bytes);
  Node node({"--data-dir", data.path()});
  ExpectFrozenNavmeshes(node.client);
}

// Release 0.1.0 did not count the polygon without area among the door's.
TEST(StoredFormatTest, DoorThatWasShutInFormatOneOpensAndShutsItsPolygons) {
  Node node({});
  Must(node.client.Restore(Frozen("format-1-navmeshes") / "backup.waypost"));
  for (int round = 0; round < 2; ++round) {
    const v1::PathQuery across = MakeQuery("ledge", At(5, 0.5), At(25, 0.5));
    EXPECT_NE(Must(node.client.FindPath(across)).outcome(), v1::OUTCOME_FOUND);
    Must(node.client.Edit("ledge", {edits::OpenDoor("gate")}));
    EXPECT_EQ(Must(node.client.FindPath(across)).outcome(), v1::OUTCOME_FOUND);
    Must(node.client.Edit("ledge", {edits::ShutDoor("gate")}));
  }
}

TEST(StoredFormatTest, OpensAStoreAndABackupOfFormatTwo) {
  const TemporaryFolder data;
  std::filesystem::copy(Frozen("format-2") / "waypost.db", data.path());
  Node opened({"--data-dir", data.path()});
  Node restored({});
  Must(restored.client.Restore(Frozen("format-2") / "backup.waypost"));
  for (Client* client : {&opened.client, &restored.client}) {
    ExpectFrozenNavmeshes(*client);
    for (const char* name : {"baked", "ramp", "later"})
      ExpectFrozenDownload(*client, name, "format-2");
  }
}

TEST(StoredFormatTest, OpensAStoreAndABackupOfFormatThree) {
  const TemporaryFolder data;
  std::filesystem::copy(Frozen("format-3") / "waypost.db", data.path());
  Node opened({"--data-dir", data.path()});
  Node restored({});
  Must(restored.client.Restore(Frozen("format-3") / "backup.waypost"));
  const std::string level = data.Write("level.obj", SquareLevel(60));
  for (Client* client : {&opened.client, &restored.client}) {
    for (const char* name : {"yard", "party"}) ExpectFrozenDownload(*client, name, "format-3");
    const v1::PathQuery across = MakeQuery("party", At(3, 0, 10), At(17, 0, 10));
    EXPECT_NEAR(Must(client->FindPath(across)).cost(), 6 + 2 * 5, 1e-4);
    EXPECT_EQ(Must(client->DescribeGraph("yard")).tile_count(), 15);
    EXPECT_EQ(Must(client->UploadFiles("yard", {level}, {.update = v1::TileUpdate()})).tile_count(),
              16);
    EXPECT_EQ(Must(client->Rebase("party")).obstacle_count(), 5);
  }
}

TEST(StoredFormatTest, OpensAStoreAndABackupOfFormatFour) {
  const TemporaryFolder data;
  std::filesystem::copy(Frozen("format-4") / "waypost.db", data.path());
  Node opened({"--data-dir", data.path()});
  Node restored({});
  Must(restored.client.Restore(Frozen("format-4") / "backup.waypost"));
  for (Client* client : {&opened.client, &restored.client}) {
    for (const char* name : {"named", "hexagons"}) ExpectFrozenDownload(*client, name, "format-4");
    const v1::PathQuery query =
        MakeQuery("named", AtNode(NodeIdOf("gate")), AtNode(NodeIdOf("keep")));
    EXPECT_EQ(Must(client->FindPath(query)).points(1).name(), "yard");
  }
}

// A boat joins two lanes. The first has a gate that opens at 5, and its instance one that opens
// at 7.
void ExpectPortalsAndTimetables(Client& client) {
  const auto route = FromJson<v1::RouteQuery>(
      R"({"start": {"graph": "lane", "place": {"node": 0}}, "goal": {"graph": "lane-1", "place": {"node": 2}}})");
  EXPECT_EQ(Must(client.FindRoute(route)).cost(), 2 + 30 + 2);
  for (const auto& [name, arrival] : {std::pair("lane", 6), {"lane-1", 8}}) {
    v1::PathQuery query = MakeQuery(name, AtNode(0), AtNode(2));
    query.mutable_timing();
    EXPECT_EQ(Must(client.FindPath(query)).arrival(), arrival);
  }
}

TEST(StoredFormatTest, OpensAStoreAndABackupOfFormatFive) {
  const TemporaryFolder data;
  std::filesystem::copy(Frozen("format-5") / "waypost.db", data.path());
  Node opened({"--data-dir", data.path()});
  ExpectPortalsAndTimetables(opened.client);

  const Postgres database;
  Node first({"--store", database.Url()});
  Node second({"--store", database.Url()});
  Must(first.client.Restore(Frozen("format-5") / "backup.waypost"));
  ExpectPortalsAndTimetables(second.client);
  EXPECT_TRUE(second.client.RemovePortal("boat").ok());
  EXPECT_EQ(Must(first.client.ListPortals()).portals_size(), 0);
}

TEST(StoredFormatTest, AStoreOfFormatFourTakesPortalsAndKeepsThemThroughAKill) {
  const TemporaryFolder data;
  std::filesystem::copy(Frozen("format-4") / "waypost.db", data.path());
  std::optional<Node> node(std::in_place, std::vector<std::string>{"--data-dir", data.path()});
  EXPECT_EQ(node->Waypost({"portal", "add", "well", "--from", "named@node:gate", "--to",
                           "named@node:keep"})
                .exit_status,
            0);
  const std::string put = Must(node->client.ListPortals()).DebugString();
  node.emplace(std::vector<std::string>{"--data-dir", data.path()});
  EXPECT_THAT(put, ::testing::HasSubstr("well"));
  EXPECT_EQ(Must(node->client.ListPortals()).DebugString(), put);
}

TEST(StoredFormatTest, CommandMovesEverythingFromPostgresToSqlite) {
  const Postgres database;
  Node source({"--store", database.Url()});
  Populate(source.client);
  const TemporaryFolder backups;
  const std::string file = backups.path() / "all";
  EXPECT_THAT(source.Waypost({"backup", file}).out, ::testing::StartsWith("Saved 4 graphs"));

  Node target({});
  EXPECT_THAT(target.Waypost({"restore", ExampleFile("harbor.map")}), Fails(1, "not a backup"));
  EXPECT_EQ(target.Waypost({"restore", file}).exit_status, 0);
  EXPECT_THAT(target.Waypost({"restore", file}), Fails(1, "nothing was restored"));
  ExpectPopulated(target.client);
}

}  // namespace
}  // namespace waypost::testing
