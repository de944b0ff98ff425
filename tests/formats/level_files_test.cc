// glTF, finished navmeshes, and levels that are the wrong way up.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "tests/formats/gltf_files.h"
#include "tests/formats/mesh_checks.h"
#include "tests/formats/reading.h"

namespace waypost::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using ::testing::StartsWith;

v1::FileOptions AsNavmesh() {
  v1::FileOptions options;
  options.set_as_navmesh(true);
  return options;
}

std::string Nodes(const std::string& list) { return R"("nodes": [)" + list + "]"; }

// The box round its corners, to a thousandth.
std::string BoundsOf(const absl::StatusOr<Graph>& graph) {
  if (!graph.ok()) return Show(graph);
  const Mesh& mesh = *MeshOf(*graph);
  Box box;
  for (SideId side = 0; side < mesh.side_count(); ++side) box.Add(mesh.ToPoint(mesh.start(side)));
  const auto round = [](double value) { return std::round(value * 1000) / 1000 + 0.0; };
  return absl::StrCat(round(box.min.x), ",", round(box.min.y), ",", round(box.min.z), " to ",
                      round(box.max.x), ",", round(box.max.y), ",", round(box.max.z));
}

std::string BoundsOfNodes(const std::string& list) {
  return BoundsOf(Load({FloorGltf(Nodes(list))}, AsNavmesh()));
}

std::vector<std::string> WarningsOf(const std::string& file, const v1::FileOptions& options = {}) {
  std::vector<std::string> warnings;
  EXPECT_EQ(ReadGraphFiles({{"a", file}}, options, {}, {}, &warnings).status(), absl::OkStatus());
  return warnings;
}

TEST(GltfTest, EachContainerGivesTheSameTriangles) {
  const std::string nodes = Nodes(R"({"mesh": 0})");
  const std::string floor =
      "y up, weld 0.0894427190999916; (0,0,0)(0,0,4)1(8,0,0); (8,0,0)0(0,0,4)(8,0,4)";
  EXPECT_THAT(Read({FloorGltf(nodes)}, AsNavmesh()), StartsWith(floor));
  EXPECT_THAT(Read({FloorGlb(nodes)}, AsNavmesh()), StartsWith(floor));
  const GraphFile json{"level.gltf", FloorJson(nodes, R"("uri": "../data/my%20floor.bin")")};
  EXPECT_THAT(Show(ReadGraphFiles({{"wall.png", "\x89PNG"}, {"my floor.bin", FloorBuffer()}, json},
                                  AsNavmesh(), {})),
              StartsWith(floor));
  EXPECT_THAT(Show(ReadGraphFiles({json}, AsNavmesh(), {})),
              HasSubstr("the geometry is in \"my floor.bin\"; upload that file too"));
}

TEST(GltfTest, NodesPlaceTheirMeshes) {
  EXPECT_EQ(BoundsOfNodes(R"({"mesh": 1, "translation": [1, 2, 3], "scale": [2, 1, 0.5]})"),
            "1,2,3 to 17,2,5");
  // A quarter turn about y takes x to -z, and a parent acts after its child.
  EXPECT_EQ(BoundsOfNodes(R"({"mesh": 0, "translation": [10, 0, 0]},
                             {"children": [0], "rotation": [0, 0.7071, 0, 0.7071]})"),
            "0,0,-18 to 4,0,-10");
  EXPECT_EQ(BoundsOfNodes(R"({"mesh": 0, "matrix": [0,0,-1,0, 0,1,0,0, 1,0,0,0, 5,6,7,1]})"),
            "5,6,-1 to 9,6,7");
  EXPECT_EQ(BoundsOfNodes(R"({"mesh": 2, "scale": [3, 1, 5]})"), "0,0,0 to 3,0,5");
  EXPECT_EQ(BoundsOfNodes(R"({"mesh": 0, "extensions": {"EXT_mesh_gpu_instancing":
                                {"attributes": {"TRANSLATION": 0}}}})"),
            "0,0,0 to 16,0,8");
  EXPECT_EQ(
      MeshOf(Load({FloorGltf(Nodes(R"({"mesh": 3})"))}, AsNavmesh()).value())->polygon_count(), 1);
  const std::string scenes = R"("scene": 1, "scenes": [{"nodes": [0]}, {"nodes": [1]}], )";
  EXPECT_EQ(BoundsOf(Load({FloorGlb(scenes + Nodes(R"({"mesh": 0}, {"mesh": 2})"))}, AsNavmesh())),
            "0,0,0 to 1,0,1");
}

TEST(GltfTest, BakesAsTheSameObjDoesEvenIfMirrored) {
  v1::FileOptions options;
  options.add_area_materials()->set_name("mud");
  options.mutable_area_materials(0)->set_area(3);
  const std::string baked =
      Read({"usemtl mud\nv 0 0 0\nv 0 0 4\nv 8 0 0\nv 8 0 4\nf 1 2 3\nf 3 2 4"}, options);
  ASSERT_THAT(baked, HasSubstr("area 3"));
  EXPECT_EQ(Read({FloorGlb(Nodes(R"({"mesh": 0})"))}, options), baked);
  EXPECT_EQ(Read({FloorGlb(Nodes(R"({"mesh": 0, "scale": [-1, 1, 1], "translation": [8, 0, 0]})"))},
                 options),
            baked);
  EXPECT_EQ(Read({FloorGlb(Nodes(R"({"mesh": 1})"))}), Read({FloorGlb(Nodes(R"({"mesh": 0})"))}));
}

TEST(GltfTest, RefusalsNameTheCause) {
  EXPECT_THAT(BoundsOfNodes(R"({"mesh": 9})"),
              HasSubstr("nodes[0]: it names none of the file's 4 meshes"));
  EXPECT_THAT(BoundsOfNodes(R"({"children": [1, 1]}, {})"),
              HasSubstr("nodes[1]: it has two parents"));
  EXPECT_THAT(BoundsOfNodes(R"({"mesh": 0, "scale": [1]})"),
              HasSubstr("scale must have 3 numbers"));
  EXPECT_THAT(BoundsOfNodes(R"({"mesh": 0, "scale": [1e300, 1, 1]})"), HasSubstr("a vertex"));
  EXPECT_THAT(BoundsOfNodes("{}"), HasSubstr("the scene has no triangles"));
  const std::string nodes = Nodes(R"({"mesh": 0})");
  EXPECT_THAT(Read({FloorGlb(R"("extensionsRequired": ["KHR_draco_mesh_compression"], )" + nodes)}),
              HasSubstr("compressed with Draco; export them without"));
  EXPECT_THAT(Read({FloorJson(nodes, R"("uri": "data:,AAAA")")}),
              HasSubstr("of a buffer that has 3"));
  EXPECT_THAT(Read({FloorGlb(nodes)}, {}, {.graph = {.max_nodes = 3}}),
              StartsWith("RESOURCE_EXHAUSTED"));
  EXPECT_THAT(Read({R"({"asset": {}, "extras": )" + std::string(1'000'000, '[') +
                    std::string(1'000'000, ']') + "}"}),
              HasSubstr("no triangles"));
}

TEST(FinishedMeshTest, ConvexFacesStayWholeAndOthersAreCutUp) {
  const std::string corners = "v 0 0 0\nv 0 0 4\nv 4 0 4\nv 4 0 0\nv 2 0 1\n";
  EXPECT_THAT(Read({corners + "f 1 2 3 4"}, AsNavmesh()),
              StartsWith("y up, weld 0.04; (0,0,0)(0,0,4)(4,0,4)(4,0,0)"));
  // The same face from below, and one that has shrunk to a line.
  EXPECT_EQ(Read({corners + "f 1 2 3 4\nf 4 3 2 1\nf 1 1 2"}, AsNavmesh()),
            Read({corners + "f 1 2 3 4"}, AsNavmesh()));
  const Graph notched = Load({corners + "f 1 2 3 4 5"}, AsNavmesh()).value();
  EXPECT_EQ(MeshOf(notched)->polygon_count(), 3);
  EXPECT_EQ(NeighboursOf(notched).size(), 2);
}

TEST(FinishedMeshTest, FacesAreWeldedUnlessAGapIsMeant) {
  const auto joins = [](const std::string& x, const v1::FileOptions& options) {
    const std::string obj = absl::StrCat("v 0 0 0\nv 0 0 4\nv 4 0 4\nv 4 0 0\nf 1 2 3 4\nv ", x,
                                         " 0 1\nv ", x, " 0 3\nv 8 0 2\nf 5 6 7");
    return NeighboursOf(Load({obj}, options).value()).size();
  };
  EXPECT_EQ(joins("4", AsNavmesh()), 1);
  EXPECT_EQ(joins("4.001", AsNavmesh()), 1);
  EXPECT_EQ(joins("4.2", AsNavmesh()), 0);
  const auto steps = [](const std::string& y) {
    const std::string obj = absl::StrCat("v 0 0 0\nv 0 0 4\nv 4 0 4\nv 4 0 0\nf 1 2 3 4\nv 4 ", y,
                                         " 1\nv 4 0.1 3\nv 8 0 2\nf 5 6 7");
    return NeighboursOf(Load({obj}, AsNavmesh()).value()).size();
  };
  EXPECT_EQ(steps("0.5"), 1);
  EXPECT_EQ(steps("0.8"), 0);
  v1::FileOptions wide = AsNavmesh();
  wide.set_weld_distance(0.25);
  EXPECT_EQ(joins("4.2", wide), 1);
}

TEST(FinishedMeshTest, IsPickedOutOfASceneByItsName) {
  const std::string scene = FloorGlb(Nodes(R"({"mesh": 0}, {"mesh": 2, "name": "Nav_Mesh.001"})"));
  EXPECT_EQ(BoundsOf(Load({scene}, AsNavmesh())), "0,0,0 to 1,0,1");
  EXPECT_THAT(WarningsOf(scene, AsNavmesh()),
              ElementsAre(HasSubstr("2 other triangles are left out")));
  EXPECT_THAT(WarningsOf(scene), ElementsAre(HasSubstr("set file_options.as_navmesh")));
}

TEST(FinishedMeshTest, RefusesWhatCannotBeMeant) {
  const std::string upright = "v 0 0 0\nv 9 0 0\nv 0 9 0\nf 1 2 3";
  v1::FileOptions options = AsNavmesh();
  EXPECT_THAT(Read({upright}, options), HasSubstr("if z is height, set file_options.up_axis"));
  options.set_up_axis(v1::UP_AXIS_Z);
  EXPECT_THAT(Read({upright}, options), StartsWith("z up, weld 0.09; (0,0,0)(9,0,0)(0,9,0)"));
  options.mutable_bake()->set_agent_radius(1);
  EXPECT_THAT(Read({upright}, options), HasSubstr("bake is for a level that is baked"));
}

TEST(LevelWayUpTest, EachMistakeNamesItsRemedy) {
  const std::string corners = "v 0 0 0\nv 0 0 20\nv 20 0 20\nv 20 0 0\n";
  EXPECT_THAT(Read({corners + "f 4 3 2 1"}), HasSubstr("set file_options.flip_faces"));
  // The underside of a table is then the only floor.
  const std::string table = corners + "f 4 3 2 1\nv 1 3 1\nv 1 3 7\nv 7 3 7\nv 7 3 1\nf 5 6 7 8";
  EXPECT_THAT(WarningsOf(table), ElementsAre(HasSubstr("set file_options.flip_faces")));
  v1::FileOptions flipped;
  flipped.set_flip_faces(true);
  EXPECT_THAT(WarningsOf(table, flipped), IsEmpty());
  EXPECT_EQ(BoundsOf(Load({corners + "f 4 3 2 1"}, flipped)),
            BoundsOf(Load({corners + "f 1 2 3 4"})));
  EXPECT_THAT(Read({"v 0 0 0\nv 20 0 0\nv 0 20 0\nf 1 2 3"}), HasSubstr("most faces look along z"));
  EXPECT_THAT(Read({corners + "f 1 2 3 4"}), Not(HasSubstr("look along")));
}

}  // namespace
}  // namespace waypost::testing
