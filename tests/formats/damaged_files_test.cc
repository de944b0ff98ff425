#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <string>
#include <vector>

#include "common/utf8.h"
#include "tests/formats/gltf_files.h"
#include "tests/formats/reading.h"
#include "tests/formats/square_tiles.h"

namespace waypost::testing {
namespace {

using ::testing::StartsWith;

// Keeps a mutated count from asking for much memory.
constexpr UploadLimits kLimits{.graph = {10'000, 1000, 1000}, .max_upload_bytes = 1 << 20};

struct Sample {
  const char* name;
  std::string bytes;
  std::string companion = {};
  // Whether the format shows where it ends. A table does not.
  bool knows_its_end = true;

  absl::StatusOr<Graph> LoadWith(const std::string& damaged) const {
    if (companion.empty()) return Load({damaged}, {}, kLimits);
    return Load({damaged, companion}, {}, kLimits);
  }
};

// No text ends in a blank, or in a number that is still one when cut.
std::vector<Sample> Samples() {
  const std::string map = "type octile\nheight 2\nwidth 3\nmap\n.S@\nWT.";
  const std::string arcs = "c roads\np sp 2 2\na 1 2 15\na 2 1 7";
  const std::string edges =
      "Roads\nfrom;to;cost;two_way;needs;name\n1;2;1.234,5;yes;swim|0x40;\"a;b\"\n2;1;7;no;;c";
  const v1::Graph grid = Message(R"(
    area_types { id: 1 name: "mud" cost: 2 }
    grid {
      width: 2 height: 2 cell_size: 0.5 origin { x: 1 }
      rows { cells: ".#" } rows { areas: [0, 1] costs: [2, 3] }
      links { source {} target { y: 1 } two_way: true cost: 4 }
    })");
  const v1::Graph waypoints = Message(R"(waypoints {
    nodes { id: 1 position { x: 1 } } nodes { id: 300 position { y: 2 } }
    edges { source: 1 target: 300 two_way: true reverse_cost: 3 needs: 64 } })");
  // Doors come last in one message, where a cut between two would not show.
  const std::string door =
      Message("doors { name: 'gate' shut: true cells { y: 1 width: 2 } }").SerializeAsString();
  const TileSet tiles = SquareTiles(
      {{.link = SquareLink{{2, 0, 2}, {15, 1, 3}, true}}, {.column = 1, .height = 1, .max_z = 6}});
  const v1::Graph navmesh = Message(R"(navmesh {
    polygons { corners {} corners { x: 2 } corners { y: 2 z: 1 } area: 1 cost: 2 }
    polygons { corners {} corners { x: 1 y: -1 } corners { x: 1 } blocked: true }
    links { source {} target { x: 1 } } joins { other_polygon: 1 other_side: 2 } })");
  return {
      {"Polyanya 2",
       "mesh\n2\n4 2\n0 0 0\n2 0 0\n2 2 1 0\n0 2 0\n3 0 1 2 1 -1 -1\n3 2 3 0 0 -1 -1"},
      {"Polyanya 3", "mesh\n3\n4 2\n0 0\n2.5 0\n2 2\n0 2\n1 3 1 2 3 2 0 0\n1 3 1 3 4 0 1 0"},
      {"OBJ", "o floor\nv 0 0 0\nv 0 0 6\nv 6 0.5 6\nv 6 0 0\nf 1/1 2/2 3/3 -1", "", false},
      {"glb", FloorGlb(R"("nodes": [{"mesh": 0, "scale": [1, 1, 2]}])")},
      {"gltf", FloorGltf(R"("nodes": [{"children": [1]}, {"mesh": 3}, {"mesh": 1}])")},
      {"32-bit Detour set", WriteDetourSet(tiles)},
      {"64-bit Detour set", WriteDetourSet(tiles, References::k64Bit)},
      {"binary navmesh", navmesh.SerializeAsString()},
      {"map", map},
      {"gzipped map", Gzip(map)},
      {"UTF-16 map", Utf16(u"\uFEFFheight 1\r\nwidth 2\r\nmap\r\n.@")},
      {"arcs", arcs},
      {"coordinates", "p aux sp co 2\nv 1 -10 20\nv 2 30 4", arcs},
      {"edges", edges, "", false},
      {"gzipped edges", Gzip(edges)},
      {"nodes", "id,x,y,z\n1,0.5,-2,3e2\n2,4,5,6", edges, false},
      {"JSON grid", R"({"area_types": [{"id": 1, "name": "m\u00fcd"}], "grid": {"width": 2,
         "height": 1, "connectivity": "CONNECTIVITY_FOUR_WAY", "rows": [{"costs": [1.5, 2]}]}})"},
      {"JSON waypoints", R"({"waypoints": {"nodes": [{"id": "1", "position": {"x": -1e3}}],
         "edges": [{"source": 1, "target": 1, "twoWay": true, "cost": null}]}})"},
      {"binary grid", grid.SerializeAsString()},
      {"binary waypoints", waypoints.SerializeAsString()},
      {"binary grid with door", door + grid.SerializeAsString()},
      {"JSON waypoints with door", R"({"waypoints": {"nodes": [{"id": 1}, {"id": 2}],
         "edges": [{"source": 1, "target": 2}]},
         "doors": [{"name": "a", "edges": [{"source": 1, "target": 2}]}]})"},
  };
}

void ExpectClearRefusal(const absl::Status& status) {
  EXPECT_TRUE(absl::IsInvalidArgument(status) || absl::IsResourceExhausted(status)) << status;
  const std::string message(status.message());
  EXPECT_THAT(message, AnyOf(StartsWith("a: "), StartsWith("b: "), StartsWith("a is ")));
  EXPECT_LT(message.size(), 1000);
  EXPECT_TRUE(std::ranges::none_of(message, [](unsigned char c) { return c < ' '; })) << message;
  std::string_view rest = message;
  while (const size_t size = Utf8CharacterSize(rest)) rest.remove_prefix(size);
  EXPECT_TRUE(rest.empty()) << "not UTF-8: " << message;
}

void ExpectRoundTrip(const Graph& graph) { EXPECT_EQ(Read({Exported(graph)}), Show(graph)); }

void Mutate(std::string& bytes, std::mt19937& random) {
  const size_t at = random() % bytes.size();
  const size_t size = 1 + random() % 8;
  switch (random() % 5) {
    case 0:
      bytes[at] = static_cast<char>(random());
      break;
    case 1:
      bytes[at] = static_cast<char>(bytes[at] ^ (1 << random() % 8));
      break;
    case 2:
      bytes.erase(at, std::min(size, bytes.size() - 1));
      break;
    case 3:
      bytes.insert(at, bytes.substr(random() % bytes.size(), size));
      break;
    default:
      constexpr std::string_view kMeaningful = "09-.,;e\"\n {[";
      bytes.insert(at, size, kMeaningful[random() % kMeaningful.size()]);
  }
}

TEST(DamagedFilesTest, CutAtAnyLengthIsRefusedWhereTheFormatCanTell) {
  for (const Sample& sample : Samples()) {
    ASSERT_EQ(sample.LoadWith(sample.bytes).status(), absl::OkStatus()) << sample.name;
    for (size_t size = 0; size < sample.bytes.size(); ++size) {
      SCOPED_TRACE(std::string(sample.name) + " cut to " + std::to_string(size));
      const absl::StatusOr<Graph> graph = sample.LoadWith(sample.bytes.substr(0, size));
      if (graph.ok()) {
        EXPECT_FALSE(sample.knows_its_end) << Show(graph);
      } else {
        ExpectClearRefusal(graph.status());
      }
    }
  }
}

TEST(DamagedFilesTest, MutationGivesSoundGraphOrClearRefusal) {
  // Protobuf logs each string that is not UTF-8.
  const google::protobuf::LogSilencer silencer;
  for (const Sample& sample : Samples()) {
    for (uint32_t seed = 0; seed < 2000 && !HasFailure(); ++seed) {
      std::mt19937 random(seed);
      std::string bytes = sample.bytes;
      for (uint32_t i = 0; i <= seed % 3; ++i) Mutate(bytes, random);
      SCOPED_TRACE(std::string(sample.name) + " with seed " + std::to_string(seed));
      const absl::StatusOr<Graph> graph = sample.LoadWith(bytes);
      if (graph.ok()) {
        ExpectRoundTrip(*graph);
      } else {
        ExpectClearRefusal(graph.status());
      }
    }
  }
}

}  // namespace
}  // namespace waypost::testing
