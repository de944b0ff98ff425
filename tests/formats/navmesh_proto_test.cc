#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "common/status_macros.h"
#include "server/formats/messages/graph_proto.h"
#include "server/graph/navmesh/builder/mesh_builder.h"
#include "tests/formats/reading.h"

namespace waypost::testing {
namespace {

using ::testing::EndsWith;
using ::testing::HasSubstr;
using ::testing::StartsWith;

// Its sides 0 to 3 are the south, east, north and west.
std::string Rectangle(double x, double y, double width, double height, const char* more = "") {
  return absl::StrFormat(
      "polygons { corners {x: %1$f y: %2$f} corners {x: %3$f y: %2$f} corners {x: %3$f y: %4$f} "
      "corners {x: %1$f y: %4$f} %5$s } ",
      x, y, x + width, y + height, more);
}

// Each is the content of the navmesh of one part.
absl::StatusOr<Graph> Assemble(const std::vector<std::string>& parts, GraphLimits limits = {}) {
  GraphAssembler assembler(limits);
  for (const std::string& part : parts) {
    RETURN_IF_ERROR(assembler.Add(Message("navmesh {" + part + "}")));
  }
  return std::move(assembler).Finish();
}

std::string UploadTexts(const std::vector<std::string>& parts) { return Show(Assemble(parts)); }

TEST(NavmeshProtoTest, JoinsEqualSidesUnlessToldNotTo) {
  EXPECT_EQ(UploadTexts({Rectangle(0, 0, 1, 1), Rectangle(1, 0, 1, 1)}),
            "z up; (0,0,0)(1,0,0)1(1,1,0)(0,1,0); (1,0,0)(2,0,0)(2,1,0)(1,1,0)0");
  EXPECT_EQ(UploadTexts({"only_listed_joins: true", Rectangle(0, 0, 1, 1), Rectangle(1, 0, 1, 1)}),
            "z up; (0,0,0)(1,0,0)(1,1,0)(0,1,0); (1,0,0)(2,0,0)(2,1,0)(1,1,0)");
}

TEST(NavmeshProtoTest, JoinsEqualSidesFarFromTheOrigin) {
  EXPECT_THAT(UploadTexts({Rectangle(1e7, 0, 1, 1), Rectangle(1e7 + 1, 0, 1, 1)}),
              EndsWith(",1,0)0"));
}

TEST(NavmeshProtoTest, SliverKeepsItsJoinsWhenRoundingTurnsItOver) {
  EXPECT_THAT(UploadTexts({Rectangle(100, 100, 4, 4),
                           "polygons { corners {x: 104 y: 104} corners {x: 104 y: 100} "
                           "corners {x: 103.99999 y: 102} }"}),
              HasSubstr("(104,100,0)1(104,104,0)"));
}

TEST(NavmeshProtoTest, JoinMayComeFirstAndCoverPartOfASide) {
  EXPECT_EQ(UploadTexts({"joins { side: 1 other_polygon: 1 other_side: 3 }", Rectangle(0, 0, 1, 4),
                         Rectangle(1, 1, 1, 1)}),
            "z up; (0,0,0)(1,0,0)(1,1,0)1(1,2,0)(1,4,0)(0,4,0); (1,1,0)(2,1,0)(2,2,0)(1,2,0)0");
}

TEST(NavmeshProtoTest, ReadsJsonWithFieldsInAnyOrder) {
  EXPECT_EQ(Read({R"({"navmesh": {
      "links": [{"source": {"x": 1, "y": 9}, "target": {"z": 1}, "cost": 3, "needs": 8}],
      "polygons": [{"corners": [{}, {"z": 2}, {"x": 2}], "area": 1, "cost": 2, "blocked": true}],
      "up_axis": "UP_AXIS_Y"}, "area_types": [{"id": 1, "name": "mud"}]})"}),
            "y up; (0,0,0)(0,0,2)(2,0,0) area 1 costs 2 blocked; (1,0,0)>(0,0,1)=3 needs 8; "
            "area 1 mud");
}

TEST(NavmeshProtoTest, NamesTheItemAtFault) {
  const std::string square = Rectangle(0, 0, 1, 1);
  EXPECT_THAT(UploadTexts({square, "polygons { corners {} }"}),
              StartsWith("navmesh.polygons[1]: the number of corners is 1"));
  EXPECT_THAT(UploadTexts({Rectangle(0, 0, 1, 1, "cost: 0")}),
              StartsWith("navmesh.polygons[0]: cost"));
  EXPECT_THAT(UploadTexts({square, "joins { other_polygon: 1 }"}),
              StartsWith("navmesh.joins[0]: there is no side 0 of polygon 1"));
  EXPECT_EQ(UploadTexts({square, "links { source {} }"}),
            "navmesh.links[0]: a link needs a source and a target");
  EXPECT_THAT(UploadTexts({square, "up_axis: UP_AXIS_Y"}), StartsWith("navmesh: up_axis differs"));
  EXPECT_THAT(UploadTexts({square, "only_listed_joins: true"}),
              HasSubstr("only_listed_joins differs"));
  EXPECT_THAT(UploadTexts({"up_axis: 7"}), StartsWith("navmesh: up_axis is 7"));
  EXPECT_EQ(UploadTexts({""}), "the navmesh has no polygons");
  EXPECT_THAT(Read({Message("navmesh {}").SerializeAsString() +
                    Message("grid { width: 1 height: 1 }").SerializeAsString()}),
              StartsWith("a: both grid and navmesh"));
  EXPECT_THAT(Show(Assemble({"joins {} joins {}"}, {.max_edges = 1})),
              StartsWith("RESOURCE_EXHAUSTED: navmesh.joins[1]"));
}

TEST(NavmeshProtoTest, DownloadUploadsAsAnEqualMesh) {
  const absl::StatusOr<Graph> graph = Assemble(
      {Rectangle(0, 0, 1, 4,
                 "area: 3 needs: 2 cost: 0.1 detail {} detail {x: 1} detail {y: 4 z: 1}"),
       Rectangle(1, 1, 1, 1, "blocked: true"), Rectangle(5, 0, 1, 1),
       "joins { side: 1 other_polygon: 1 other_side: 3 }",
       "links { source {} target { x: 5.5 } two_way: true reverse_cost: 9 area: 4 needs: 8 }",
       "links { source { x: 6 } target { y: 3 } }",
       "links { source {} target { x: 99 } snap_distance: 1 }"});
  ASSERT_EQ(graph.status(), absl::OkStatus());
  EXPECT_EQ(Read({Exported(*graph)}), Show(graph));
}

TEST(NavmeshProtoTest, LargeDownloadComesInParts) {
  MeshBuilder builder(UpAxis::kY);
  for (int i = 0; i < 20000; ++i) {
    const double x = i;
    const std::vector<Point> corners{{x, 1, 1}, {x, 1, 2}, {x + 1, 1, 2}, {x + 1, 1, 1}};
    ASSERT_EQ(builder.AddPolygon(corners), absl::OkStatus());
  }
  builder.JoinEqualSides();
  const Graph graph = *std::move(builder).Build();
  GraphAssembler assembler({});
  int parts = 0;
  EXPECT_TRUE(ExportGraph(graph, [&](const v1::Graph& part) {
    ++parts;
    return assembler.Add(part).ok();
  }));
  EXPECT_GT(parts, 1);
  EXPECT_TRUE(Show(std::move(assembler).Finish()) == Show(graph));
}

}  // namespace
}  // namespace waypost::testing
