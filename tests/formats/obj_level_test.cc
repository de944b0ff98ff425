#include <gmock/gmock.h>
#include <google/protobuf/text_format.h>
#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "tests/formats/mesh_checks.h"
#include "tests/formats/reading.h"

namespace waypost::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Pair;
using ::testing::StartsWith;

constexpr char kCorners[] = "v 0 0 0\nv 0 0 10\nv 30 0 10\nv 30 0 0\n";
std::string Floor() { return absl::StrCat(kCorners, "f 1 2 3 4\n"); }

v1::FileOptions Options(const std::string& text) {
  v1::FileOptions options;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &options)) << text;
  return options;
}

// The polygon at a point, allowing for the height of a voxel; kNoNode if there is none.
PolygonId PolygonAt(const Graph& graph, const Point& point) {
  const Mesh& mesh = *MeshOf(graph);
  return mesh.Nearest(mesh.ToSpot(point), 0.45, [](PolygonId) { return true; })
      .value_or(MeshPoint())
      .polygon;
}

bool Stands(const std::string& obj, const std::string& options, const Point& point) {
  const absl::StatusOr<Graph> graph = Load({obj}, Options(options));
  EXPECT_EQ(graph.status(), absl::OkStatus());
  return graph.ok() && PolygonAt(*graph, point) != kNoNode;
}

bool Connects(const std::string& obj, const std::string& options, Point from, Point to) {
  const absl::StatusOr<Graph> graph = Load({obj}, Options(options));
  EXPECT_EQ(graph.status(), absl::OkStatus());
  if (!graph.ok()) return false;
  const Neighbours neighbours = NeighboursOf(*graph);
  std::set reached{PolygonAt(*graph, from)};
  for (size_t round = 0; round < neighbours.size(); ++round) {
    for (const auto& [a, b] : neighbours) {
      if (reached.contains(a) || reached.contains(b)) reached.insert({a, b});
    }
  }
  return !reached.contains(kNoNode) && reached.contains(PolygonAt(*graph, to));
}

TEST(ObjLevelTest, TilesAreJoined) {
  EXPECT_TRUE(Connects(Floor(), "bake { tile_size: 16 }", {2, 0, 2}, {28, 0, 8}));
}

TEST(ObjLevelTest, BakesForTheAgent) {
  EXPECT_TRUE(Stands(Floor(), "", {15, 0, 1.5}));
  EXPECT_FALSE(Stands(Floor(), "bake { agent_radius: 2 }", {15, 0, 1.5}));

  const std::string roofed = Floor() + "v 0 3 0\nv 0 3 10\nv 9 3 10\nv 9 3 0\nf -1 -2 -3 -4\n";
  EXPECT_TRUE(Stands(roofed, "", {4, 0, 5}));
  EXPECT_FALSE(Stands(roofed, "bake { agent_height: 4 }", {4, 0, 5}));

  const std::string step = Floor() + "v 30 .5 0\nv 30 .5 10\nv 40 .5 10\nv 40 .5 0\nf 5 6 7 8\n";
  EXPECT_TRUE(Connects(step, "", {5, 0, 5}, {35, 0.5, 5}));
  EXPECT_FALSE(Connects(step, "bake { agent_climb: 0.2 }", {5, 0, 5}, {35, 0.5, 5}));

  const std::string ramp = Floor() + "v 40 5 10\nv 40 5 0\nf 4 3 5 6\n";
  EXPECT_TRUE(Stands(ramp, "", {35, 2.7, 5}));
  EXPECT_FALSE(Stands(ramp, "bake { agent_slope: 20 }", {35, 2.7, 5}));
}

TEST(ObjLevelTest, KeepsTheAxesOfTheFile) {
  const std::string level = "v 0 0 7\nv 30 0 7\nv 30 10 7\nv 0 10 7\nf 1 2 3 4\n";
  EXPECT_TRUE(Stands(level, "up_axis: UP_AXIS_Z", {25, 5, 7}));
  EXPECT_THAT(Read({level}),
              StartsWith("a: the agent can stand nowhere in the level; most faces look along z; if "
                         "that is height, set file_options.up_axis"));
}

TEST(ObjLevelTest, ConcaveFaceIsWholeWhereverItLiesAndStarts) {
  const std::vector<std::pair<double, double>> shape{{0, 0}, {0, 20}, {6, 20},
                                                     {6, 6}, {20, 6}, {20, 0}};
  for (const double shift : {-100, -3, 100}) {
    for (size_t first = 0; first < shape.size(); ++first) {
      std::string obj;
      for (size_t i = 0; i < shape.size(); ++i) {
        const auto [x, z] = shape[(first + i) % shape.size()];
        absl::StrAppend(&obj, "v ", x + shift, " 0 ", z + shift, "\n");
      }
      obj += "f 1 2 3 4 5 6";
      EXPECT_TRUE(Connects(obj, "", {3 + shift, 0, 17 + shift}, {17 + shift, 0, 3 + shift})) << obj;
      EXPECT_FALSE(Stands(obj, "", {9 + shift, 0, 9 + shift})) << obj;
    }
  }
}

TEST(ObjLevelTest, SkipsAllButVerticesAndFaces) {
  EXPECT_EQ(
      Read({"# Exported\nmtllib missing.mtl\no maps\\\nv 0 0 0 1 0 0\nv 0 0 1e1 # far\n"
            "v +30 0 \\\n10\nv 30.0 0 0\nvt 0 0\nvn 0 1 0\nusemtl stone\ns off\ncall other.obj\n"
            "l 1 2\nf 1/1/1 2//1 -2/1 -1\n"}),
      Read({Floor()}));
}

TEST(ObjLevelTest, PassesOverAMaterialLibraryBesideIt) {
  for (const char* library : {"newmtl stone\nKd 0.8 0.8 0.8\n", "# No materials\n"}) {
    EXPECT_EQ(Show(ReadGraphFiles({{"level.MTL", library}, {"level.obj", Floor()}}, {}, {})),
              Read({Floor()}));
  }
}

std::vector<std::string> WarningsOfBake(const std::string& level,
                                        const v1::FileOptions& options = {}) {
  std::vector<std::string> warnings;
  EXPECT_EQ(ReadGraphFiles({{"a", level}}, options, {}, {}, &warnings).status(), absl::OkStatus());
  return warnings;
}

TEST(ObjLevelTest, WarnsOfAFloorThatFacesDownAndSaysWhere) {
  const std::string first =
      "v 0 0 0\nv 0 0 20\nv 20 0 20\nv 20 0 0\nv 40 0 0\nv 40 0 20\nf 1 2 3 4\n";
  EXPECT_THAT(WarningsOfBake(first + "f 4 5 6 3\n"),
              ::testing::ElementsAre(::testing::HasSubstr(
                  "faces down, and is a hole in the navmesh, beside 20,0,10")));
  EXPECT_THAT(WarningsOfBake(first + "f 3 6 5 4\n"), ::testing::IsEmpty());
  EXPECT_THAT(WarningsOfBake(first + "f 4 5 6 3\nf 3 6 5 4\nf 4 3 2 1\n"), ::testing::IsEmpty());
}

TEST(ObjLevelTest, WarnsOfALevelInCentimetresUnlessTheAgentIsToo) {
  const std::string level =
      "v 0 0 0\nv 0 0 200\nv 200 0 200\nv 200 0 0\nv 200 15 0\nv 200 15 200\nv 400 15 200\n"
      "v 400 15 0\nf 1 2 3 4\nf 4 3 6 5\nf 5 6 7 8\n";
  v1::FileOptions options;
  options.mutable_bake()->set_voxel_size(2);
  EXPECT_THAT(WarningsOfBake(level, options),
              ::testing::ElementsAre(::testing::HasSubstr("--agent-climb 90")));
  options.mutable_bake()->set_agent_height(200);
  options.mutable_bake()->set_voxel_height(20);
  EXPECT_THAT(WarningsOfBake(level, options), ::testing::IsEmpty());
}

TEST(ObjLevelTest, WarnsOfALevelThatIsTooSmallForTheAgent) {
  // A porch of 5 x 5, beside a hall of 10 x 10 whose ceiling is at 1.
  const std::string level =
      "v 0 0 0\nv 0 0 5\nv 5 0 5\nv 5 0 0\nf 1 2 3 4\n"
      "v 5 0 0\nv 5 0 10\nv 15 0 10\nv 15 0 0\nf 5 6 7 8\n"
      "v 5 1 0\nv 5 1 10\nv 15 1 10\nv 15 1 0\nf 12 11 10 9\n";
  EXPECT_THAT(WarningsOfBake(level), ::testing::ElementsAre(::testing::HasSubstr(
                                         "an agent 1.2 wide and 2 high can stand on only")));
  EXPECT_THAT(WarningsOfBake(level, Options("bake { agent_height: 0.6 agent_climb: 0.2 }")),
              ::testing::IsEmpty());
}

TEST(ObjLevelTest, NamesTheLineOfEachFault) {
  const auto read = [](const char* last) { return Read({absl::StrCat(kCorners, last)}); };
  EXPECT_THAT(read("v 1,5 0 0"), StartsWith("a: line 5: x is \"1,5\""));
  EXPECT_THAT(read("v 1 2"), StartsWith("a: line 5: z is missing"));
  EXPECT_THAT(read("v 1 nan 2"), StartsWith("a: line 5: y is nan"));
  EXPECT_THAT(read("f 1 2 5"), StartsWith("a: line 5: the face names vertex \"5\" but 4 come"));
  EXPECT_THAT(read("f 1 2 -5"), StartsWith("a: line 5: the face names vertex \"-5\""));
  EXPECT_THAT(read("f 0 1 2"), StartsWith("a: line 5: the face names vertex \"0\""));
  EXPECT_THAT(read("f 1 2"), StartsWith("a: line 5: the face has 2 corners"));
  EXPECT_THAT(read("F 1 2 3"), StartsWith("a: line 5: \"F\" starts no statement"));
  EXPECT_THAT(read("f 1 2 3 \\"), StartsWith("a: the last line is continued"));
  EXPECT_THAT(read(""), StartsWith("a: the level has no faces"));
}

TEST(ObjLevelTest, RefusesSettingsOutsideRecastsRanges) {
  for (const std::string field : {"agent_radius", "agent_height", "agent_climb", "agent_slope",
                                  "voxel_size", "voxel_height"}) {
    for (const char* value : {"-1", "nan", "1e9"}) {
      EXPECT_THAT(Read({Floor()}, Options(absl::StrCat("bake { ", field, ": ", value, " }"))),
                  StartsWith("file_options: bake." + field));
    }
  }
  EXPECT_THAT(Read({Floor()}, Options("bake { tile_size: 0 }")),
              StartsWith("file_options: bake.tile_size"));
}

TEST(ObjLevelTest, TooLargeABakeNeverStarts) {
  const auto read = [](const std::string& obj, const UploadLimits& limits = {}) {
    return Show(ReadGraphFiles({{"a", obj}}, {}, limits,
                               [](uint64_t, uint64_t) { return absl::InternalError("started"); }));
  };
  EXPECT_THAT(
      read("v 0 0 0\nv 0 0 1e5\nv 1e5 0 0\nf 1 2 3"),
      AllOf(StartsWith("RESOURCE_EXHAUSTED: a: the bake needs"), HasSubstr("--max-grid-cells")));
  EXPECT_THAT(read("v 0 0 0\nv 0 0 1\nv 1e15 0 0\nf 1 2 3"), HasSubstr("from the origin"));
  EXPECT_THAT(read("v 0 0 0\nv 0 0 1\nv 1 2000 0\nf 1 2 3"), HasSubstr("the level is 2000 high"));
  std::string stacked = Floor();
  for (int i = 0; i < 30000; ++i) stacked += "f 1 2 3\n";
  EXPECT_THAT(read(stacked), HasSubstr("the faces of one tile cover more"));
  EXPECT_THAT(read(stacked, {.graph = {.max_grid_cells = 20000}}), HasSubstr("the faces cover"));
}

TEST(ObjLevelTest, ReportsProgressAndStopsWhenTold) {
  std::vector<std::pair<uint64_t, uint64_t>> reports;
  const auto bake = [&reports](uint64_t stop_at) {
    reports.clear();
    return ReadGraphFiles({{"a", Floor()}}, {}, {},
                          [&](uint64_t done, uint64_t total) {
                            reports.emplace_back(done, total);
                            return done == stop_at ? absl::CancelledError("enough")
                                                   : absl::OkStatus();
                          })
        .status();
  };
  EXPECT_EQ(bake(9), absl::OkStatus());
  EXPECT_THAT(reports, ElementsAre(Pair(0, 2), Pair(1, 2), Pair(2, 2)));
  EXPECT_EQ(bake(1), absl::CancelledError("enough"));
  EXPECT_THAT(reports, ElementsAre(Pair(0, 2), Pair(1, 2)));
}

}  // namespace
}  // namespace waypost::testing
