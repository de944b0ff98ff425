// Crowds: the hard scenes of the benchmark with fewer agents, and what one step promises.

#include <array>
#include <cmath>

#include "tests/library/grid_message.h"
#include "tests/support/movement/crowd_scenes.h"
#include "tests/support/movement/plain_world.h"
#include "tests/support/navmesh/square_mesh.h"
#include "tests/support/public_data.h"
#include "tests/support/server/served_test.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;

void ExpectAllArrive(const CrowdScene& scene, double seconds) {
  Mirror mirror;
  LoadWorld(scene.world, mirror);
  const CrowdReport report = WalkScene(scene, mirror, seconds);
  EXPECT_EQ(report.arrived, scene.trips.size());
  EXPECT_EQ(report.wrong_steps, 0);
  EXPECT_GE(report.closest_share, 0.9);
}

TEST(CrowdSceneTest, CircleSwap) { ExpectAllArrive(CircleSwap(120), 150); }
TEST(CrowdSceneTest, TwoWayCorridor) { ExpectAllArrive(TwoWayCorridor(120, 3), 200); }
TEST(CrowdSceneTest, TwoWayDoor) { ExpectAllArrive(TwoWayDoor(120, 3), 200); }
TEST(CrowdSceneTest, DoorForOneAtATime) { ExpectAllArrive(TwoWayDoor(40, 1.75), 200); }

TEST(CrowdSceneTest, RealTown) {
  SKIP_WITHOUT_PUBLIC_DATA();
  const std::string bytes = ReadFile(PublicData() / "zones/Bastok_Markets.nav");
  ExpectAllArrive(Town("town", TiledWorld::OfSet(SplitDetourSet(bytes)), 200, 2), 600);
}

class CrowdTest : public ::testing::Test {
 protected:
  CrowdTest() {
    settings_.set_graph("world");
    settings_.set_time_step(0.1);
  }

  Crowd On(const v1::Graph& graph) {
    Must(mirror_.UploadGraph("world", graph));
    return {mirror_, settings_};
  }
  static void Walk(Crowd& crowd, int steps) {
    for (; steps > 0; --steps) Require(crowd.Step());
  }
  static double Apart(const Crowd& crowd, size_t a, size_t b) {
    const v1::Point& from = crowd.agent(a).position();
    const v1::Point& to = crowd.agent(b).position();
    return std::hypot(from.x() - to.x(), from.y() - to.y(), from.z() - to.z());
  }

  Mirror mirror_;
  v1::SteerQuery settings_;
};

TEST_F(CrowdTest, AgentsOnOneSpotPart) {
  Crowd crowd = On(DrawMesh({"..", ".."}));
  for (int i = 0; i < 40; ++i) crowd.Add(Xyz(10, 10), 0.5, 3);
  Walk(crowd, 150);
  for (size_t a = 0; a < crowd.size(); ++a) {
    for (size_t b = 0; b < a; ++b) EXPECT_GE(Apart(crowd, a, b), 0.9) << a << " " << b;
  }
}

TEST_F(CrowdTest, ThoseWithOneGoalGatherRoundItAndStandStill) {
  Crowd crowd = On(DrawMesh({"...", "..."}));
  for (int i = 0; i < 36; ++i) {
    const int row = i / 6;
    crowd.SetGoal(crowd.Add(Xyz(1 + 1.5 * (i % 6), 1 + 1.5 * row), 0.5, 3), Xyz(22, 10));
  }
  Walk(crowd, 900);
  for (size_t i = 0; i < crowd.size(); ++i) {
    const v1::CrowdAgent& agent = crowd.agent(i);
    EXPECT_EQ(crowd.state(i), Crowd::State::kArrived);
    EXPECT_LT(std::hypot(agent.position().x() - 22, agent.position().y() - 10), 7);
    EXPECT_LT(std::hypot(agent.velocity().x(), agent.velocity().y()), 0.1);
  }
}

TEST_F(CrowdTest, AGatheringOutlastsCorrectionsAndThoseThrownOutWalkBack) {
  Crowd crowd = On(DrawMesh({"...", "..."}));
  for (int i = 0; i < 12; ++i) crowd.SetGoal(crowd.Add(Xyz(1, 1 + 1.5 * i), 0.5, 3), Xyz(22, 10));
  Walk(crowd, 600);
  for (size_t i = 0; i < crowd.size(); ++i) {
    ASSERT_EQ(crowd.state(i), Crowd::State::kArrived);
    const v1::Point& at = crowd.agent(i).position();
    crowd.SetPosition(i, Xyz(at.x() + 0.01, at.y(), -0.7));
    EXPECT_EQ(crowd.state(i), Crowd::State::kArrived) << i;
  }

  for (size_t i = 0; i < crowd.size(); ++i)
    crowd.SetPosition(i, Xyz(1, 1 + 1.5 * static_cast<double>(i)));
  Walk(crowd, 1);
  for (size_t i = 0; i < crowd.size(); ++i) EXPECT_EQ(crowd.state(i), Crowd::State::kWalking) << i;
  Walk(crowd, 600);
  for (size_t i = 0; i < crowd.size(); ++i) {
    const v1::Point& at = crowd.agent(i).position();
    EXPECT_EQ(crowd.state(i), Crowd::State::kArrived) << i;
    EXPECT_LT(std::hypot(at.x() - 22, at.y() - 10), 5) << i;
  }
}

TEST_F(CrowdTest, BadAgentsFailAlone) {
  Crowd crowd = On(DrawMesh({".."}));
  for (const v1::Point& start : {Xyz(5, 5), Xyz(500, 5), Xyz(NAN, 5)})
    crowd.SetGoal(crowd.Add(start, 0.5, 3), Xyz(15, 5));
  crowd.Add(Xyz(5, 8), -1, 3);
  Walk(crowd, 50);
  EXPECT_EQ(crowd.state(0), Crowd::State::kArrived);
  EXPECT_EQ(crowd.error(1).code(), absl::StatusCode::kOutOfRange);
  EXPECT_THAT(std::string(crowd.error(2).message()), HasSubstr("position.x"));
  EXPECT_THAT(std::string(crowd.error(3).message()), HasSubstr("radius"));
  crowd.SetPosition(1, Xyz(2, 2));
  crowd.Remove(0);
  Walk(crowd, 70);
  EXPECT_EQ(crowd.state(1), Crowd::State::kArrived);
}

TEST_F(CrowdTest, LimitsAreRefusedByName) {
  On(DrawMesh({"."}));
  const auto refusal = [&](const auto& change) {
    v1::SteerQuery query = settings_;
    change(query);
    return std::string(mirror_.Steer(query).status().message());
  };
  EXPECT_THAT(refusal([](auto& query) { query.set_max_neighbours(17); }),
              HasSubstr("max_neighbours"));
  EXPECT_THAT(refusal([](auto& query) { query.set_time_step(0); }), HasSubstr("time_step"));
  EXPECT_THAT(refusal([](auto& query) {
                for (int i = 0; i <= 16384; ++i) query.add_agents();
              }),
              HasSubstr("16384"));
}

TEST_F(CrowdTest, TheLowerPriorityGivesWay) {
  Crowd crowd = On(DrawMesh({".."}));
  crowd.SetGoal(crowd.Add(Xyz(18, 5), 0.5, 3, 0), Xyz(2, 5));
  crowd.SetGoal(crowd.Add(Xyz(2, 5), 0.5, 3, 1), Xyz(18, 5));
  std::array<double, 2> furthest_aside{};
  for (int step = 0; step < 80; ++step) {
    Walk(crowd, 1);
    for (size_t i = 0; i < 2; ++i)
      furthest_aside[i] = std::max(furthest_aside[i], std::abs(crowd.agent(i).position().y() - 5));
  }
  EXPECT_GT(furthest_aside[0], 0.8);
  EXPECT_LT(furthest_aside[1], 0.1);
  EXPECT_EQ(crowd.state(0), Crowd::State::kArrived);
}

TEST_F(CrowdTest, ThoseOnOtherFloorsAreNotInTheWay) {
  const TemporaryFolder folder;
  const std::string floors =
      "v 0 0 0\nv 0 0 4\nv 20 0 4\nv 20 0 0\nf 1 2 3 4\nv 0 4 0\nv 0 4 4\nv 20 4 4\nv 20 4 0\nf 5 "
      "6 7 8\n";
  Must(mirror_.UploadFiles("world", {folder.Write("floors.obj", floors)}));
  Crowd crowd(mirror_, settings_);
  crowd.SetGoal(crowd.Add(Xyz(2, 0, 2), 0.5, 3), Xyz(18, 0, 2));
  crowd.SetGoal(crowd.Add(Xyz(18, 4, 2), 0.5, 3), Xyz(2, 4, 2));
  for (int step = 0; step < 60; ++step) {
    Walk(crowd, 1);
    EXPECT_NEAR(crowd.agent(0).position().z(), 2, 1e-6);
    EXPECT_NEAR(crowd.agent(1).position().y(), 4, 0.5);
  }
  EXPECT_EQ(crowd.state(1), Crowd::State::kArrived);
}

TEST_F(CrowdTest, CrossesLinksAndWaitsForDoors) {
  v1::Graph islands = DrawMesh({".#..."});
  *islands.mutable_navmesh()->add_links() =
      FromJson<v1::NavmeshLink>(R"({"source": {"x": 9, "y": 5}, "target": {"x": 21, "y": 5}})");
  Crowd crowd = On(islands);
  Must(
      mirror_.Edit("world", {edits::PutDoor("gate", {edits::Volume(Xyz(34, 4, -1), Xyz(36, 6, 1))}),
                             edits::ShutDoor("gate")}));
  for (const double y : {2, 5, 8}) crowd.SetGoal(crowd.Add(Xyz(2, y), 0.5, 3), Xyz(48, y));
  Walk(crowd, 200);
  EXPECT_EQ(crowd.state(0), Crowd::State::kUnreachable);
  EXPECT_NEAR(crowd.agent(0).position().x(), 30, 2);
  Must(mirror_.Edit("world", {edits::OpenDoor("gate")}));
  Walk(crowd, 100);
  for (size_t i = 0; i < crowd.size(); ++i) EXPECT_EQ(crowd.state(i), Crowd::State::kArrived);
}

TEST_F(CrowdTest, GetsThroughTheDoorOfAGridFromBothSides) {
  const std::vector<std::string> rows = {"......#......", "......#......", "......#......",
                                         ".............", "......#......", "......#......",
                                         "......#......"};
  Crowd crowd = On(GridMessage(rows));
  for (int i = 0; i < 16; ++i) {
    const int row = i / 4 * 2;
    const double x = i % 2 == 0 ? i % 4 : 13 - i % 4;
    crowd.SetGoal(crowd.Add(Xyz(x, row), 0.35, 2), Xyz(12 - x, row));
  }
  for (int step = 0; step < 900; ++step) {
    Walk(crowd, 1);
    for (size_t a = 0; a < crowd.size(); ++a) {
      const v1::Point& at = crowd.agent(a).position();
      ASSERT_EQ(rows.at(static_cast<size_t>(std::lround(at.y())))
                    .at(static_cast<size_t>(std::lround(at.x()))),
                '.');
      for (size_t b = 0; b < a; ++b) ASSERT_GE(Apart(crowd, a, b), 0.9 * 0.7);
    }
  }
  for (size_t i = 0; i < crowd.size(); ++i) EXPECT_EQ(crowd.state(i), Crowd::State::kArrived) << i;
}

}  // namespace
}  // namespace waypost::testing
