#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <string>
#include <variant>

#include "tests/formats/reading.h"
#include "tests/support/public_data.h"

namespace waypost::testing {
namespace {

std::string GraphFileNamed(const char* name) { return ReadFile(PublicData() / "graphs" / name); }

TEST(PublicFilesTest, EveryMapHasAsManyOpenCellsAsItsTextShows) {
  SKIP_WITHOUT_PUBLIC_DATA();
  int maps = 0;
  for (const auto& entry : std::filesystem::directory_iterator(PublicData() / "grids")) {
    if (entry.path().extension() != ".map") continue;
    ++maps;
    const std::string text = ReadFile(entry.path());
    const absl::StatusOr<Graph> graph = Load({text});
    ASSERT_TRUE(graph.ok()) << entry.path() << graph.status();
    const auto is_open = [](char c) { return c == '.' || c == 'G' || c == 'S' || c == 'W'; };
    EXPECT_EQ(std::get<Grid>(*graph).open_count(), std::ranges::count_if(text, is_open))
        << entry.path();
  }
  EXPECT_GT(maps, 0);
}

TEST(PublicFilesTest, ReadsGzippedRoadsOfNewYork) {
  SKIP_WITHOUT_PUBLIC_DATA();
  const absl::StatusOr<Graph> graph =
      Load({GraphFileNamed("USA-road-d.NY.co.gz"), GraphFileNamed("USA-road-d.NY.gr.gz")});
  ASSERT_TRUE(graph.ok()) << graph.status();
  const auto& roads = std::get<WaypointGraph>(*graph);
  EXPECT_EQ(roads.node_count(), 264'346);
  EXPECT_EQ(roads.edge_count(), 733'846);
  EXPECT_TRUE(roads.has_positions());
}

TEST(PublicFilesTest, ReadsRoadsOfRome) {
  SKIP_WITHOUT_PUBLIC_DATA();
  const absl::StatusOr<Graph> graph = Load({GraphFileNamed("rome99.gr")});
  ASSERT_TRUE(graph.ok()) << graph.status();
  EXPECT_EQ(std::get<WaypointGraph>(*graph).node_count(), 3353);
  EXPECT_EQ(std::get<WaypointGraph>(*graph).edge_count(), 8870);
}

TEST(PublicFilesTest, ReadsEveryRowOfBotWaypoints) {
  SKIP_WITHOUT_PUBLIC_DATA();
  const std::string nodes = GraphFileNamed("depot.nodes.csv");
  const std::string edges = GraphFileNamed("depot.edges.csv");
  const absl::StatusOr<Graph> graph = Load({nodes, edges});
  ASSERT_TRUE(graph.ok()) << graph.status();
  const auto& depot = std::get<WaypointGraph>(*graph);
  EXPECT_EQ(depot.node_count(), std::ranges::count(nodes, '\n') - 1);
  EXPECT_EQ(depot.edge_count(), std::ranges::count(edges, '\n') - 1);
}

}  // namespace
}  // namespace waypost::testing
