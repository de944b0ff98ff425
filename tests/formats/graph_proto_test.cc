#include "server/formats/messages/graph_proto.h"

#include <gmock/gmock.h>
#include <google/protobuf/util/json_util.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "server/graph/edit.h"
#include "tests/formats/reading.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

absl::StatusOr<Graph> Assemble(const std::vector<v1::Graph>& parts,
                               const GraphLimits& limits = {}) {
  GraphAssembler assembler(limits);
  for (const v1::Graph& part : parts) {
    if (absl::Status status = assembler.Add(part); !status.ok()) return status;
  }
  return std::move(assembler).Finish();
}

std::string Upload(const std::vector<std::string>& texts, const GraphLimits& limits = {}) {
  std::vector<v1::Graph> parts;
  parts.reserve(texts.size());
  for (const std::string& text : texts) parts.push_back(Message(text));
  return Show(Assemble(parts, limits));
}

TEST(GraphAssemblerTest, GridWithoutRowsIsOpen) {
  EXPECT_EQ(Upload({"grid { width: 2 height: 2 }"}), "../..");
}

TEST(GraphAssemblerTest, LaterPartsAddRowsAndLinks) {
  EXPECT_EQ(
      Upload({"grid { width: 3 height: 2 cell_size: 2 rows { cells: '.#.' } }",
              "grid { rows { cells: '###' } links { source {} target { x: 2 } two_way: true } }"}),
      ".#./###; size 2; 0>2=4; 2>0=4");
}

TEST(GraphAssemblerTest, EdgesMayComeBeforeTheirNodesAndKeepTheirOrder) {
  EXPECT_EQ(Upload({"waypoints { nodes { id: 1 } edges { source: 1 target: 2 } edges { source: 1 "
                    "target: 1 } }",
                    "waypoints { nodes { id: 2 } }"}),
            "1 2; 1>2=1; 1>1=1");
}

TEST(GraphAssemblerTest, IndexesItemsOverTheWholeUpload) {
  EXPECT_THAT(Upload({"waypoints { nodes {} edges {} }", "waypoints { edges { target: 7 } }"}),
              StartsWith("waypoints.edges[1]: the edge from 0 to 7 names node 7"));
  EXPECT_THAT(Upload({"grid { width: 2 height: 2 rows {} }", "grid { rows { cells: '.' } }"}),
              StartsWith("grid.rows[1]: cells has length 1 but width is 2"));
}

TEST(GraphAssemblerTest, NamesBadGridField) {
  const auto upload = [](const std::string& fields) {
    return Upload({"grid { width: 1 height: 2 " + fields + " }"});
  };
  EXPECT_THAT(upload("rows {}"), StartsWith("grid.rows has length 1 but height is 2"));
  EXPECT_THAT(upload("rows {} rows {} rows {}"), StartsWith("grid.rows has length 3"));
  EXPECT_THAT(upload("rows { cells: '@' }"), HasSubstr("must be one of # ."));
  EXPECT_THAT(upload("rows { areas: 256 }"), StartsWith("grid.rows[0]: areas[0] is 256"));
  EXPECT_THAT(upload("rows { costs: 0 }"), StartsWith("grid.rows[0]: costs[0]: cost is 0"));
  EXPECT_EQ(upload("links { target { x: 1 } }"),
            "grid.links[0]: a link needs a source and a target");
  EXPECT_THAT(upload("links { source {} target { x: 4294967295 } }"),
              StartsWith("grid.links[0]: target is cell"));
  EXPECT_THAT(upload("connectivity: 9"), StartsWith("grid: connectivity is 9"));
  EXPECT_THAT(upload("corner_rule: 9"), StartsWith("grid: corner_rule is 9"));
}

TEST(GraphAssemblerTest, RefusesPartsThatDisagree) {
  EXPECT_THAT(Upload({"grid { width: 1 height: 1 }", "grid { width: 2 }"}),
              StartsWith("grid: width differs from the first part's"));
  EXPECT_THAT(Upload({"waypoints {}", "grid {}"}), StartsWith("both grid and waypoints"));
  EXPECT_THAT(Upload({"area_types { id: 1 }", "area_types { id: 1 }"}),
              StartsWith("area_types[1]: "));
}

TEST(GraphAssemblerTest, EdgesThatWaitForNodesCountAgainstTheLimit) {
  GraphAssembler assembler({.max_edges = 2});
  EXPECT_TRUE(assembler.Add(Message("waypoints { edges { two_way: true } }")).ok());
  EXPECT_TRUE(absl::IsResourceExhausted(assembler.Add(Message("waypoints { edges {} }"))));
}

TEST(GraphAssemblerTest, DoorsMayComeInAnyPartAndLeaveTheTerrainAlone) {
  EXPECT_EQ(Upload({"doors { name: 'b' shut: true cells { x: 1 width: 1 height: 1 } }",
                    "grid { width: 2 height: 1 } doors { name: 'a' }"}),
            "..; door a open; door b shut 1,0+1x1");
}

TEST(GraphAssemblerTest, NamesBadDoor) {
  const auto upload = [](const std::string& door) {
    return Upload({"grid { width: 2 height: 1 } doors { name: 'a' }", "doors { " + door + " }"});
  };
  EXPECT_THAT(upload("name: 'a'"), StartsWith("doors[1]: name \"a\" is also that of doors[0]"));
  EXPECT_THAT(upload("name: ''"), StartsWith("doors[1]"));
  EXPECT_THAT(upload("name: 'b' cells { x: 2 }"), StartsWith("doors[1]"));
  EXPECT_THAT(upload("name: 'b' edges { target: 1 }"), StartsWith("doors[1]"));
}

// Makes seeded graphs that use every field.
class GraphMaker {
 public:
  explicit GraphMaker(uint32_t seed) : random_(seed) {}

  v1::Graph MakeGrid(uint32_t width, uint32_t height) {
    v1::Graph graph = WithAreaType();
    v1::Grid& grid = *graph.mutable_grid();
    grid.set_width(width);
    grid.set_height(height);
    grid.set_connectivity(static_cast<v1::Connectivity>(Below(3)));
    grid.set_corner_rule(static_cast<v1::CornerRule>(Below(4)));
    grid.set_cell_size(Real());
    ToProto(Point{Real(), -Real(), Real()}, grid.mutable_origin());
    for (uint32_t y = 0; y < height; ++y) FillRow(width, *grid.add_rows());
    for (uint32_t left = Below(4); left > 0; --left) {
      v1::GridLink& link = *grid.add_links();
      link.mutable_source()->set_x(Below(width));
      link.mutable_target()->set_y(Below(height));
      FillTraits(link);
    }
    for (uint32_t left = Below(4); left > 0; --left) {
      v1::Rectangle& cells = *AddDoor(graph).add_cells();
      cells.set_x(Below(width));
      cells.set_y(Below(height));
      cells.set_width(Below(2));
      cells.set_height(Below(2));
    }
    return graph;
  }

  v1::Graph MakeWaypoints(uint32_t count, bool with_positions) {
    constexpr uint64_t kStride = 0x9E3779B97F4A7C15;
    v1::Graph graph = WithAreaType();
    for (uint32_t i = 0; i < count; ++i) {
      v1::Node& node = *graph.mutable_waypoints()->add_nodes();
      node.set_id(i * kStride);
      if (with_positions) ToProto(Point{Real(), Real(), -Real()}, node.mutable_position());
      v1::Edge& edge = *graph.mutable_waypoints()->add_edges();
      edge.set_source(Below(count) * kStride);
      edge.set_target(Below(count) * kStride);
      FillTraits(edge);
      if (edge.source() == edge.target() || Below(8) != 0) continue;
      v1::NodePair& pair = *AddDoor(graph).add_edges();
      pair.set_source(edge.source());
      pair.set_target(edge.target());
    }
    return graph;
  }

 private:
  uint32_t Below(uint32_t end) { return static_cast<uint32_t>(random_() % end); }
  double Real() { return (1 + Below(1000)) / 7.0; }

  v1::Graph WithAreaType() {
    v1::Graph graph;
    ToProto(AreaType{Below(256), "forêt", Real(), Below(8)}, graph.add_area_types());
    return graph;
  }

  v1::Door& AddDoor(v1::Graph& graph) {
    v1::Door& door = *graph.add_doors();
    door.set_name("door " + std::to_string(graph.doors_size()));
    door.set_shut(Below(2) == 0);
    return door;
  }

  void FillRow(uint32_t width, v1::GridRow& row) {
    const uint32_t fields = Below(8);
    for (uint32_t x = 0; x < width; ++x) {
      if ((fields & 1) != 0) row.mutable_cells()->push_back(Below(3) == 0 ? '#' : '.');
      if ((fields & 2) != 0) row.add_areas(Below(256));
      if ((fields & 4) != 0) row.add_costs(Real());
    }
  }

  template <typename EdgeOrLink>
  void FillTraits(EdgeOrLink& edge) {
    edge.set_two_way(Below(2) == 0);
    if (Below(2) == 0) edge.set_cost(Below(3) * Real());
    if (edge.two_way() && Below(2) == 0) edge.set_reverse_cost(Real());
    edge.set_area(Below(256));
    edge.set_needs(Below(2) << 31 | Below(4));
  }

  std::mt19937 random_;
};

std::vector<v1::Graph> Export(const Graph& graph) {
  std::vector<v1::Graph> parts;
  EXPECT_TRUE(ExportGraph(graph, [&parts](const v1::Graph& part) {
    parts.push_back(part);
    return true;
  }));
  return parts;
}

TEST(ExportGraphTest, RoundTripsAsPartsBinaryAndJson) {
  for (uint32_t seed = 0; seed < 100; ++seed) {
    GraphMaker maker(seed);
    for (const v1::Graph& source :
         {maker.MakeGrid(1 + seed, 1 + seed % 5), maker.MakeWaypoints(1 + seed, seed % 2 == 0)}) {
      const absl::StatusOr<Graph> graph = Assemble({source});
      ASSERT_TRUE(graph.ok()) << graph.status();
      const std::vector<v1::Graph> parts = Export(*graph);
      ASSERT_EQ(parts.size(), 1);
      std::string json;
      ASSERT_TRUE(google::protobuf::util::MessageToJsonString(parts[0], &json).ok());
      const std::string shown = Show(graph);
      EXPECT_EQ(Show(Assemble(parts)), shown) << "seed " << seed;
      EXPECT_EQ(Read({parts[0].SerializeAsString()}), shown) << "seed " << seed;
      EXPECT_EQ(Read({json}), shown) << "seed " << seed;
    }
  }
}

TEST(ExportGraphTest, CutsLargeGraphsIntoPartsOfAboutOneMebibyte) {
  GraphMaker maker(1);
  for (const v1::Graph& source : {maker.MakeGrid(700, 700), maker.MakeWaypoints(30'000, true)}) {
    const absl::StatusOr<Graph> graph = Assemble({source});
    ASSERT_TRUE(graph.ok()) << graph.status();
    const std::vector<v1::Graph> parts = Export(*graph);
    EXPECT_GT(parts.size(), 1);
    v1::Graph merged;
    for (const v1::Graph& part : parts) {
      EXPECT_LT(part.ByteSizeLong(), 1'100'000);
      merged.MergeFrom(part);
    }
    // EXPECT_EQ would print megabytes.
    const std::string shown = Show(graph);
    EXPECT_TRUE(Show(Assemble(parts)) == shown);
    EXPECT_TRUE(Show(Assemble({merged})) == shown);
  }
}

TEST(ExportGraphTest, LeavesOutWhatEditsRemoved) {
  const absl::StatusOr<Graph> graph = Assemble({Message(R"(
      waypoints {
        nodes { id: 1 } nodes { id: 2 } nodes { id: 3 }
        edges { source: 1 target: 2 two_way: true } edges { source: 2 target: 3 two_way: true }
      }
      doors { name: "a" shut: true edges { source: 1 target: 2 } edges { source: 2 target: 3 } }
      doors { name: "b" edges { source: 2 target: 1 } })")});
  ASSERT_TRUE(graph.ok()) << graph.status();
  const absl::StatusOr<Graph> edited =
      ApplyEdits(*graph, std::vector<Edit>{RemoveNode{1}, RemoveEdge{2, 3, /*two_way=*/true},
                                           AddNode{7, {}}, AddEdge{7, 2, {}}});
  ASSERT_TRUE(edited.ok()) << edited.status();
  EXPECT_EQ(Show(Assemble(Export(*edited))), "2 3 7; 7>2=1; door a shut 2-3; door b open");
}

TEST(ExportGraphTest, SortsDoorsByName) {
  const absl::StatusOr<Graph> graph = Assemble({GraphMaker(1).MakeWaypoints(500, false)});
  ASSERT_TRUE(graph.ok()) << graph.status();
  const v1::Graph part = Export(*graph).at(0);
  EXPECT_GT(part.doors_size(), 20);
  EXPECT_TRUE(std::ranges::is_sorted(part.doors(), {}, &v1::Door::name));
}

TEST(ExportGraphTest, StopsWhenSendingFails) {
  const absl::StatusOr<Graph> graph = Assemble({GraphMaker(1).MakeGrid(700, 700)});
  ASSERT_TRUE(graph.ok()) << graph.status();
  int calls = 0;
  EXPECT_FALSE(ExportGraph(*graph, [&calls](const v1::Graph&) { return ++calls < 2; }));
  EXPECT_EQ(calls, 2);
}

}  // namespace
}  // namespace waypost::testing
