#include "server/formats/messages/edit_proto.h"

#include <gmock/gmock.h>
#include <google/protobuf/text_format.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "server/formats/graph_files.h"
#include "tests/formats/reading.h"

namespace waypost::testing {
namespace {

using ::testing::StartsWith;

EditMessages Edits(const std::vector<std::string>& texts) {
  EditMessages edits;
  for (const std::string& text : texts) {
    EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, edits.Add())) << text;
  }
  return edits;
}

std::string Edited(const std::string& graph_text, const std::vector<std::string>& texts) {
  const absl::StatusOr<Graph> graph = Load({Message(graph_text).SerializeAsString()});
  if (!graph.ok()) return Show(graph);
  const absl::StatusOr<std::vector<Edit>> edits = FromProto(Edits(texts));
  return edits.ok() ? Show(ApplyEdits(*graph, *edits)) : std::string(edits.status().message());
}

constexpr const char* kField = "grid { width: 3 height: 2 }";
constexpr const char* kPair = R"(waypoints {
    nodes { id: 1 position {} } nodes { id: 2 position { x: 3 } }
    edges { source: 1 target: 2 two_way: true } })";

TEST(EditProtoTest, PaintSetsOnlyWhatItNames) {
  EXPECT_EQ(Edited(kField, {"paint_cells { cells { x: 1 width: 2 } open: false }"}), ".##/...");
  EXPECT_EQ(Edited(kField, {"paint_cells { cells { height: 2 } area: 4 }",
                            "paint_cells { cells { y: 1 } cost: 2 }"}),
            "4../4..; 0,1 costs 2");
}

constexpr const char* kTriangles = R"(navmesh {
    polygons { corners {} corners { x: 4 } corners { y: 4 } }
    polygons { corners { x: 4 } corners { x: 4 y: 4 } corners { y: 4 } cost: 3 } })";

TEST(EditProtoTest, ReadsChangesToPolygons) {
  EXPECT_EQ(Edited(kTriangles, {"paint_polygons { volume { min { x: 3 y: 3 z: -1 } "
                                "max { x: 5 y: 5 z: 1 } } open: false area: 2 needs: 1 }"}),
            "z up; (0,0,0)(4,0,0)1(0,4,0); (4,0,0)(4,4,0)(0,4,0)0 area 2 needs 1 costs 3 blocked");
  EXPECT_EQ(Edited(kTriangles, {"paint_polygons { cost: 2 }"}),
            "edits[0]: paint_polygons needs volume or shape, and not both");
}

TEST(EditProtoTest, DownloadOfNavmeshKeepsEditsAndDoors) {
  const std::string corner = "{ min { z: -1 } max { x: 1 y: 1 z: 1 } }";
  const absl::StatusOr<Graph> graph = ApplyEdits(
      *Load({Message(kTriangles).SerializeAsString()}),
      *FromProto(Edits({"paint_polygons { volume " + corner + " cost: 5 open: false }",
                        "put_door { name: 'gate' shut: true volumes " + corner + " }"})));
  ASSERT_EQ(Show(graph),
            "z up; (0,0,0)(4,0,0)1(0,4,0) costs 5 blocked; (4,0,0)(4,4,0)(0,4,0)0 costs 3; "
            "door gate shut (0,0,-1)-(1,1,1)");
  const absl::StatusOr<Graph> copy = Load({Exported(*graph)});
  ASSERT_EQ(Show(copy), Show(graph));
  EXPECT_TRUE(std::get<Navmesh>(*copy).state(0).shut);
}

TEST(EditProtoTest, ReadsPatch) {
  EXPECT_EQ(Edited(kField, {"paste_patch { at { x: 1 y: 1 } "
                            "rows { cells: '#.' areas: [0, 2] costs: [1, 5] } }"}),
            ".../.#2; 2,1 costs 5");
}

TEST(EditProtoTest, ReadsChangesToNodesAndEdges) {
  EXPECT_EQ(Edited(kPair, {"add_node { id: 9 position { y: 4 } }", "remove_node: 1",
                           "add_edge { source: 2 target: 9 two_way: true reverse_cost: 7 }"}),
            "2(3,0,0) 9(0,4,0); 2>9=5; 9>2=7");
  EXPECT_EQ(Edited(kPair, {"remove_edge { source: 2 target: 1 }"}), "1(0,0,0) 2(3,0,0); 1>2=3");
  EXPECT_EQ(Edited(kPair, {"remove_edge { source: 2 target: 1 two_way: true }"}),
            "1(0,0,0) 2(3,0,0)");
  EXPECT_EQ(Edited(kPair, {"change_edge { edges { source: 1 target: 2 two_way: true } area: 3 }",
                           "change_edge { edges { source: 2 target: 1 } cost: 0 needs: 8 }"}),
            "1(0,0,0) 2(3,0,0); 1>2=3 area 3; 2>1=0 area 3 needs 8");
}

TEST(EditProtoTest, ReadsChangesToDoors) {
  EXPECT_EQ(Edited(kField, {"put_door { name: 'a' shut: true }", "put_door { name: 'b' }",
                            "put_door { name: 'c' }", "open_door: 'a'", "shut_door: 'b'",
                            "remove_door: 'c'"}),
            ".../...; door a open; door b shut");
}

TEST(EditProtoTest, NamesItemThatLacksItsChangeOrPlace) {
  EXPECT_THAT(Edited(kField, {"open_door: 'a'", ""}), StartsWith("edits[1]: no change"));
  EXPECT_EQ(Edited(kField, {"paint_cells { open: false }"}), "edits[0]: paint_cells needs cells");
  EXPECT_EQ(Edited(kPair, {"change_edge { cost: 1 }"}), "edits[0]: change_edge needs edges");
}

TEST(EditProtoTest, FingerprintFollowsContentAndOrder) {
  const uint64_t both = Fingerprint(Edits({"open_door: 'a'", "shut_door: 'b'"}));
  EXPECT_NE(both, Fingerprint(Edits({"shut_door: 'b'", "open_door: 'a'"})));
  EXPECT_NE(both, Fingerprint(Edits({"open_door: 'a'", "shut_door: 'c'"})));
  EXPECT_NE(both, Fingerprint(Edits({"open_door: 'a'", "", "shut_door: 'b'"})));
}

TEST(EditProtoTest, FingerprintIsTheSameInEveryProcess) {
  // FNV-1a of the bytes 03 4a 01 61.
  EXPECT_EQ(Fingerprint(Edits({"open_door: 'a'"})), 0x4b7b09894b761e5eU);
}

}  // namespace
}  // namespace waypost::testing
