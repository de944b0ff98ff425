#include <cmath>
#include <random>

#include "tests/e2e/halls.h"

namespace waypost::testing {
namespace {

using LargeGraphTest = ServedTest;

TEST_F(LargeGraphTest, GridOfSixteenMillionCellsServesBeforeAndAfterItsIndex) {
  const Halls halls(4096, 1);
  EXPECT_EQ(Must(client_.UploadGraph("halls", halls.Draw())).node_count(),
            4096 * 4096 - 128 * 4095);
  std::mt19937_64 random(1);
  const auto check = [&](v1::Planner planner, int trips) {
    for (int i = 0; i < trips; ++i) {
      v1::PathQuery trip = halls.AnyTrip("halls", random);
      trip.set_planner(planner);
      const v1::PathReply reply = Must(client_.FindPath(trip));
      ASSERT_NEAR(reply.cost(), halls.Cost(trip), 1e-4) << trip.ShortDebugString();
      ASSERT_FALSE(reply.index_missing());
    }
  };
  check(v1::PLANNER_AUTO, 20);
  check(v1::PLANNER_ASTAR, 1);
  v1::BuildIndexRequest request;
  request.set_name("halls");
  ASSERT_EQ(Must(client_.BuildIndex(request)).state(), v1::INDEX_STATE_READY);
  check(v1::PLANNER_HIERARCHICAL, 100);
}

constexpr uint64_t kColumns = 2000;
constexpr uint64_t kRows = 1000;

// Ids are spread out, as a game's own would be.
uint64_t IdOf(uint64_t x, uint64_t y) { return (y * kColumns + x) * 1'000'003; }
v1::Location Crossing(uint64_t x, uint64_t y) {
  return At(static_cast<double>(x) * 3, static_cast<double>(y) * 5);
}

// Streets whose crossings are 3 apart one way and 5 the other.
v1::Graph City() {
  v1::Graph graph;
  v1::WaypointGraph& city = *graph.mutable_waypoints();
  const auto join = [&](uint64_t from, uint64_t to) {
    v1::Edge& edge = *city.add_edges();
    edge.set_source(from);
    edge.set_target(to);
    edge.set_two_way(true);
  };
  for (uint64_t y = 0; y < kRows; ++y) {
    for (uint64_t x = 0; x < kColumns; ++x) {
      v1::Node& node = *city.add_nodes();
      node.set_id(IdOf(x, y));
      *node.mutable_position() = Crossing(x, y).position();
      if (x > 0) join(IdOf(x - 1, y), node.id());
      if (y > 0) join(IdOf(x, y - 1), node.id());
    }
  }
  return graph;
}

TEST_F(LargeGraphTest, GraphOfTwoMillionNodesServes) {
  EXPECT_EQ(Must(client_.UploadGraph("city", City())).node_count(), 2'000'000);
  for (const auto& [x, y] : {std::pair<uint64_t, uint64_t>{7, 0}, {300, 800}, {1999, 999}}) {
    const v1::PathReply reply =
        Must(client_.FindPath(MakeQuery("city", AtNode(IdOf(0, 0)), Crossing(x, y))));
    EXPECT_EQ(reply.cost(), 3 * x + 5 * y);
    ASSERT_EQ(reply.points_size(), x + y + 1);
    EXPECT_EQ(reply.points().rbegin()->node(), IdOf(x, y));
  }
}

}  // namespace
}  // namespace waypost::testing
