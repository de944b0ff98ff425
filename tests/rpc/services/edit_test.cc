// EditGraph, and doors and edits in uploads and downloads.

#include <thread>

#include "absl/strings/str_cat.h"
#include "tests/rpc/services/rpc_fixture.h"

namespace waypost::testing {
namespace {

constexpr const char* kBreach = "edits { paint_cells { cells { x: 2 } open: true } } ";

class EditTest : public RpcTest {
 protected:
  uint64_t YardVersion() { return client_->Describe("yard").reply.version(); }

  v1::Graph Content(const std::string& name) {
    v1::Graph merged;
    for (const auto& message : client_->Download(name).reply) merged.MergeFrom(message.part());
    return merged;
  }

  // Uploads the download of `name` as "copy", whose own download must be the same.
  void Copy(const std::string& name) {
    const v1::Graph content = Content(name);
    ASSERT_THAT(client_->Upload("copy", {content}), Succeeds());
    EXPECT_THAT(Content("copy"), IsMessage(content.DebugString()));
  }

  void UploadTrail() {
    ASSERT_THAT(client_->Upload("trail", {Parse<v1::Graph>(R"(waypoints {
        nodes { id: 1 } nodes { id: 2 } nodes { id: 3 }
        edges { source: 1 target: 2 two_way: true } edges { source: 2 target: 3 } })")}),
                Succeeds());
  }
};

TEST_F(EditTest, NextQuerySeesTheEditAndNamesItsVersion) {
  Start();
  EXPECT_EQ(YardCost(), 8);
  EXPECT_THAT(Edit("yard", kBreach).reply, IsMessage("version: 2"));
  const v1::PathReply path = client_->FindPath(QueryTo("yard", 4, 0)).reply;
  EXPECT_EQ(path.cost(), 4);
  EXPECT_EQ(path.graph_version(), 2);
}

TEST_F(EditTest, DoorsOpenAndShut) {
  Start();
  AddGate();
  EXPECT_EQ(client_->Describe("yard").reply.door_count(), 1);
  EXPECT_EQ(YardCost(), 8);
  ASSERT_THAT(Edit("yard", "edits { open_door: 'gate' }"), Succeeds());
  EXPECT_EQ(YardCost(), 4);
  ASSERT_THAT(Edit("yard", "edits { shut_door: 'gate' }"), Succeeds());
  EXPECT_EQ(YardCost(), 8);
  ASSERT_THAT(Edit("yard", "edits { remove_door: 'gate' }"), Succeeds());
  EXPECT_EQ(YardCost(), 4);
  EXPECT_EQ(client_->Describe("yard").reply.door_count(), 0);
}

TEST_F(EditTest, OneBadItemAppliesNothingAndIsNamed) {
  Start();
  for (const char* bad :
       {"", "paint_cells { open: true }", "paint_cells { cells { x: 5 } open: true }",
        "paint_cells { cells {} cost: nan }", "paste_patch { rows { cells: '.' } }",
        "paste_patch { at {} rows { cells: '?' } }", "add_node { id: 99 }", "put_door { name: '' }",
        "open_door: 'none'"}) {
    EXPECT_THAT(Edit("yard", absl::StrCat(kBreach, "edits { ", bad, " }")),
                FailsWith(grpc::INVALID_ARGUMENT, "edits[1]"))
        << bad;
  }
  EXPECT_EQ(YardVersion(), 1);
  EXPECT_EQ(YardCost(), 8);
}

TEST_F(EditTest, RefusesNoEditsAndUnknownGraph) {
  Start();
  EXPECT_THAT(Edit("yard", ""), FailsWith(grpc::INVALID_ARGUMENT, "edits"));
  EXPECT_THAT(Edit("moon", kBreach), FailsWith(grpc::NOT_FOUND, "moon"));
}

TEST_F(EditTest, StaleExpectedVersionIsAborted) {
  Start();
  ASSERT_THAT(Edit("yard", "edits { put_door { name: 'a' } } expected_version: 1"), Succeeds());
  for (const int stale : {0, 1}) {
    EXPECT_THAT(Edit("yard", absl::StrCat(kBreach, "expected_version: ", stale)),
                FailsWith(grpc::ABORTED, "version"));
  }
  EXPECT_EQ(YardCost(), 8);
}

TEST_F(EditTest, RepeatedKeyGivesTheFirstAnswerAndAppliesNothing) {
  Start();
  const std::string breach = absl::StrCat(kBreach, "idempotency_key: 'k' expected_version: 1");
  EXPECT_THAT(Edit("yard", breach).reply, IsMessage("version: 2"));
  ASSERT_THAT(Edit("yard", "edits { paint_cells { cells { x: 2 } open: false } }"), Succeeds());
  EXPECT_THAT(Edit("yard", breach).reply, IsMessage("version: 2 already_applied: true"));
  EXPECT_THAT(
      Edit("yard", "edits { paint_cells { cells { x: 3 } open: false } } idempotency_key: 'k'"),
      FailsWith(grpc::INVALID_ARGUMENT, "idempotency_key"));
  EXPECT_EQ(YardVersion(), 3);
  EXPECT_EQ(YardCost(), 8);
}

TEST_F(EditTest, ConcurrentEditsAreAllKept) {
  Start();
  std::vector<std::jthread> writers;
  writers.reserve(4);
  for (int writer = 0; writer < 4; ++writer) {
    writers.emplace_back([this, writer] {
      for (int i = 0; i < 25; ++i) {
        EXPECT_THAT(Edit("yard", absl::StrCat("edits { put_door { name: '", writer, i, "' } }")),
                    Succeeds());
      }
    });
  }
  writers.clear();
  EXPECT_EQ(YardVersion(), 101);
  EXPECT_EQ(client_->Describe("yard").reply.door_count(), 100);
}

TEST_F(EditTest, EditsKeepToTheLimitsOfUploads) {
  Start({"--max-nodes=3", "--max-edges=3"});
  UploadTrail();
  EXPECT_THAT(Edit("trail", "edits { add_node { id: 4 } }"),
              FailsWith(grpc::RESOURCE_EXHAUSTED, "--max-nodes"));
  EXPECT_THAT(Edit("trail", "edits { add_edge { source: 3 target: 1 } }"),
              FailsWith(grpc::RESOURCE_EXHAUSTED, "--max-edges"));
}

TEST_F(EditTest, DescribeCountsOnlyWhatIsLeft) {
  Start();
  UploadTrail();
  ASSERT_THAT(Edit("trail", "edits { remove_node: 1 }"), Succeeds());
  const v1::GraphInfo info = client_->Describe("trail").reply;
  EXPECT_EQ(info.node_count(), 2);
  EXPECT_EQ(info.edge_count(), 1);
}

TEST_F(EditTest, UploadCarriesDoors) {
  Start();
  ASSERT_THAT(client_->UploadFile("hall", "hall.json", R"({"grid": {"width": 5, "height": 1},
      "doors": [{"name": "gate", "shut": true, "cells": [{"x": 2}]}]})"),
              Succeeds());
  EXPECT_EQ(CostIn("hall"), -1);
  ASSERT_THAT(Edit("hall", "edits { open_door: 'gate' }"), Succeeds());
  EXPECT_EQ(CostIn("hall"), 4);

  const auto door = Parse<v1::Graph>("doors { name: 'gate' }");
  EXPECT_THAT(client_->Upload("hall", {door, OpenGrid(2), door}),
              FailsWith(grpc::INVALID_ARGUMENT, "doors[1]"));
}

TEST_F(EditTest, EditedGridDownloadsAndUploadsAgain) {
  Start();
  AddGate();
  ASSERT_THAT(
      Edit("yard", "edits { paint_cells { cells { x: 1 y: 2 width: 2 } area: 7 cost: 3 } }"),
      Succeeds());
  Copy("yard");
  EXPECT_EQ(CostIn("copy"), 12);
  ASSERT_THAT(Edit("copy", "edits { open_door: 'gate' }"), Succeeds());
  EXPECT_EQ(CostIn("copy"), 4);
}

TEST_F(EditTest, EditedWaypointsDownloadAndUploadAgain) {
  Start();
  UploadTrail();
  ASSERT_THAT(Edit("trail", R"(
      edits { put_door { name: "b" shut: true edges { source: 1 target: 2 } edges { source: 2 target: 3 } } }
      edits { put_door { name: "a" edges { source: 1 target: 2 } } }
      edits { remove_node: 1 }
      edits { add_node { id: 9 } }
      edits { add_edge { source: 9 target: 2 cost: 5 } }
      edits { change_edge { edges { source: 2 target: 3 } cost: 2 needs: 1 } })"),
              Succeeds());
  Copy("trail");
  EXPECT_THAT(Content("copy"), IsMessage(R"(
      waypoints {
        nodes { id: 2 } nodes { id: 3 } nodes { id: 9 }
        edges { source: 2 target: 3 cost: 2 needs: 1 } edges { source: 9 target: 2 cost: 5 }
      }
      doors { name: "a" }
      doors { name: "b" shut: true edges { source: 2 target: 3 } })"));
}

}  // namespace
}  // namespace waypost::testing
