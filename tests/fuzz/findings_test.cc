// What the fuzzers have found, each cut down to its cause.
#include <gtest/gtest.h>

#include <string>

#include "server/formats/graph_files.h"
#include "tests/fuzz/checks.h"
#include "tests/support/navmesh/mesh_of.h"

namespace waypost::fuzz {
namespace {

TEST(FuzzFindingsTest, ShortSideThatTurnsBackDoesNotHideItsPolygon) {
  const std::string file = R"({"navmesh": {"polygons": [
      {"corners": [{}, {"x": 10.002}, {"x": 10}, {"y": 4}]}]}})";
  const absl::StatusOr<Graph> graph = ReadGraphFiles({{"a", file}}, {}, {});
  ASSERT_EQ(graph.status(), absl::OkStatus());
  EXPECT_EQ(testing::MeshOf(*graph)->Clamp(0, {2, 1}).at, (Flat{2, 1}));
  EXPECT_EQ(testing::MeshOf(*graph)->Clamp(0, {-1, 1}).at, (Flat{0, 1}));
}

TEST(FuzzFindingsTest, JoinOfSidesThatAreNotParallelUploadsAgain) {
  const std::string file = R"({"navmesh": {
      "polygons": [{"corners": [{}, {"x": 4}, {"x": 4, "y": 4.045}, {"y": 4}]},
                   {"corners": [{"x": 1, "y": 4}, {"x": 3, "y": 4}, {"x": 2, "y": 6}]}],
      "joins": [{"side": 2, "other_polygon": 1}]}})";
  const Verdict verdict = UploadTarget("", {""}, {}).run(UploadInput({file}));
  EXPECT_TRUE(verdict.value_or(false)) << verdict.status();
}

TEST(FuzzFindingsTest, JoinToTheTipOfAVeryLongSideUploadsAgain) {
  const std::string file = R"({"navmesh": {
      "polygons": [{"corners": [{}, {"x": 4}, {"x": 4, "y": 4.166}, {"y": 4}]},
                   {"corners": [{"x": 1, "y": 65456}, {"x": 3, "y": 4}, {"x": 2, "y": 6}]}],
      "joins": [{"side": 2, "other_polygon": 1}]}})";
  const Verdict verdict = UploadTarget("", {""}, {}).run(UploadInput({file}));
  EXPECT_TRUE(verdict.value_or(false)) << verdict.status();
}

}  // namespace
}  // namespace waypost::fuzz
