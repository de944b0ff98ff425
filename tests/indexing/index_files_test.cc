// Indexes that are kept on disk between one engine and the next.

#include <gtest/gtest.h>

#include <atomic>
#include <filesystem>
#include <fstream>

#include "tests/support/blocking_engine.h"
#include "tests/support/navmesh/generated_world.h"
#include "tests/support/navmesh/tiled_world.h"
#include "tests/support/server_process.h"
#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

namespace fs = std::filesystem;

Grid Cells(uint64_t seed, bool varied) {
  Dice dice(seed);
  std::vector rows(200, std::string(200, '.'));
  for (std::string& row : rows) {
    for (char& cell : row)
      cell = dice.Chance(0.03) ? '#' : varied ? static_cast<char>('1' + dice.Between(0, 8)) : '.';
  }
  return DrawGrid(rows);
}

WaypointGraph Streets(uint64_t seed) {
  constexpr uint64_t kSide = 90;
  Dice dice(seed);
  WaypointGraphBuilder builder;
  for (uint64_t id = 0; id < kSide * kSide; ++id) Require(builder.AddNode(id, std::nullopt));
  for (uint64_t id = 0; id + kSide + 1 < kSide * kSide; ++id) {
    for (const uint64_t step : {uint64_t{1}, kSide, kSide + 1}) {
      if (dice.Chance(0.9))
        Require(builder.AddEdge(id, id + step, {.two_way = true, .cost = dice.Real(1, 9)}));
    }
  }
  return std::move(builder).Build().value();
}

Graph WorldOf(const std::string& kind, uint64_t seed) {
  if (kind == "navmesh") return TiledWorld::OfSet(GenerateWorld(seed, 768)).Load();
  if (kind == "waypoints") return Streets(seed);
  return Cells(seed, kind == "varied");
}

class IndexFilesTest : public ::testing::TestWithParam<std::string> {
 protected:
  // Starts an engine on the graph, and gives whether its index came from a file. Either way its
  // paths must be those of an engine that keeps no files.
  bool Start(const Graph& graph, const std::string& name = "world") {
    std::atomic<bool> loaded = false;
    options_.index.on_loaded = [&](const std::string& /*graph*/) { loaded = true; };
    Engine engine(options_);
    Engine plain;
    for (Engine* each : {&engine, &plain}) {
      each->Put(name, graph).value();
      EXPECT_EQ(each->BuildHierarchy(name).value().state, IndexState::kReady);
    }
    Dice dice(1);
    // Cuts add nodes that have no ids.
    const auto count = [](const auto& kind) { return kind.node_count(); };
    const NodeId nodes = std::min(std::visit(count, graph), std::visit(count, graph_));
    int found = 0;
    for (int trip = 0; trip < 200; ++trip) {
      PathQuery query = Between(uint64_t{dice.Node(nodes)}, uint64_t{dice.Node(nodes)},
                                PlannerKind::kHierarchical);
      query.graph = name;
      const PathReply reply = Ask(engine, query).value();
      const PathReply expected = Ask(plain, query).value();
      EXPECT_EQ(reply.outcome, expected.outcome);
      EXPECT_NEAR(reply.cost, expected.cost, 1e-9 * expected.cost);
      found += reply.outcome == Outcome::kFound && !reply.index_missing ? 1 : 0;
    }
    EXPECT_GT(found, 20);
    return loaded;
  }

  std::vector<fs::path> Files() const {
    return {fs::directory_iterator(options_.index.cache_dir), fs::directory_iterator()};
  }

  TemporaryFolder folder_;
  EngineOptions options_{.pool = {},
                         .index = {.cache_dir = folder_.path() / "indexes", .on_built = {}},
                         .plans = {},
                         .limits = {},
                         .graph_limits = {}};
  const Graph graph_ = WorldOf(GetParam(), 1);
};

TEST_P(IndexFilesTest, AreReadForTheSameGraphAndNoOther) {
  EXPECT_FALSE(Start(graph_));
  ASSERT_EQ(Files().size(), 1);
  EXPECT_TRUE(Start(graph_));
  const Graph other = WorldOf(GetParam(), 2);
  EXPECT_FALSE(Start(other));
  EXPECT_TRUE(Start(other));
  EXPECT_FALSE(Start(WorldOf(GetParam() == "even" ? "waypoints" : "even", 1)));
  EXPECT_EQ(Files().size(), 1);
}

TEST_P(IndexFilesTest, ADamagedOneIsBuiltAnew) {
  Start(graph_);
  const fs::path file = Files().at(0);
  std::fstream bytes(file, std::ios::in | std::ios::out | std::ios::binary);
  const auto middle = static_cast<std::streamoff>(fs::file_size(file) / 2);
  const int old = bytes.seekg(middle).get();
  bytes.seekp(middle).put(static_cast<char>(old ^ 1)).flush();
  EXPECT_FALSE(Start(graph_));
  fs::resize_file(file, 5);
  EXPECT_FALSE(Start(graph_));
  EXPECT_TRUE(Start(graph_));
}

INSTANTIATE_TEST_SUITE_P(Kinds, IndexFilesTest,
                         ::testing::Values("even", "varied", "waypoints", "navmesh"));

using TileFilesTest = IndexFilesTest;

TEST_P(TileFilesTest, TakeInTheEditsMadeSince) {
  Start(graph_);
  const std::vector<Edit> edits = {PaintCells{{90, 70, 3, 50}, false, {}, {}},
                                   PaintCells{{70, 100, 50, 2}, true, {}, 0.25}};
  EXPECT_TRUE(Start(ApplyEdits(graph_, edits).value()));
}

TEST_P(TileFilesTest, TheOldestGivesWayAndOtherFilesStay) {
  Start(graph_, "first");
  options_.index.cache_bytes = fs::file_size(Files().at(0)) * 5 / 2;
  std::ofstream(options_.index.cache_dir + "/notes.txt") << "kept";
  Start(graph_, "second");
  EXPECT_TRUE(Start(graph_, "first"));
  Start(graph_, "third");
  EXPECT_EQ(Files().size(), 3);
  EXPECT_TRUE(Start(graph_, "first"));
  EXPECT_FALSE(Start(graph_, "second"));
}

TEST_P(TileFilesTest, AFolderThatCannotBeMadeIsNoError) {
  options_.index.cache_dir = folder_.Write("file", "") + "/indexes";
  EXPECT_FALSE(Start(graph_));
}

INSTANTIATE_TEST_SUITE_P(Kinds, TileFilesTest, ::testing::Values("varied"));

using RegionFilesTest = IndexFilesTest;

TEST_P(RegionFilesTest, ServeTheMeshWithOtherObstaclesAndLinks) {
  const auto with_obstacles = [&](uint64_t seed) {
    const Navmesh& mesh = std::get<Navmesh>(graph_);
    Dice dice(seed);
    std::vector<Edit> edits;
    edits.reserve(40);
    for (int i = 0; i < 40; ++i) {
      edits.emplace_back(PutObstacle{
          std::to_string(i), Sphere{mesh.position(dice.Node(mesh.mesh().polygon_count())), 6}});
    }
    return ApplyEdits(graph_, edits).value();
  };
  EXPECT_FALSE(Start(with_obstacles(1)));
  EXPECT_TRUE(Start(with_obstacles(2)));
  EXPECT_TRUE(Start(graph_));

  const Navmesh& mesh = std::get<Navmesh>(graph_);
  Dice dice(3);
  std::vector<Edit> links;
  links.reserve(200);
  const auto anywhere = [&] { return mesh.position(dice.Node(mesh.mesh().polygon_count())); };
  for (int i = 0; i < 200; ++i)
    links.emplace_back(AddLink{std::to_string(i), {anywhere(), anywhere(), {}}});
  EXPECT_TRUE(Start(ApplyEdits(graph_, links).value()));
}

INSTANTIATE_TEST_SUITE_P(Kinds, RegionFilesTest, ::testing::Values("navmesh"));

}  // namespace
}  // namespace waypost::testing
