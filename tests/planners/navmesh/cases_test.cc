// Small meshes that each show one kind of fault that navmesh libraries are known for.

#include <cmath>
#include <filesystem>

#include "tests/planners/navmesh/world_fixture.h"
#include "tests/support/blocking_engine.h"
#include "tests/support/public_data.h"

namespace waypost::testing {
namespace {

// A planner, and whether it is asked for a plan and not a path.
using CaseAsker = std::tuple<PlannerKind, bool>;

std::filesystem::path CaseFile(const std::string& name) {
  return std::filesystem::path(WAYPOST_MESH_CASES) / (name + ".json");
}

Navmesh PutFile(Engine& engine, const std::filesystem::path& path,
                const v1::FileOptions& options = {}) {
  const Graph graph = ReadGraphFiles({{path.filename(), ReadFile(path)}}, options, {}).value();
  engine.Put("world", graph).value();
  engine.BuildHierarchy("world").value();
  return std::get<Navmesh>(graph);
}

class CaseFixture : public ::testing::TestWithParam<CaseAsker> {
 protected:
  void Upload(const std::filesystem::path& path, const v1::FileOptions& options = {}) {
    navmesh = PutFile(engine, path, options);
  }

  PathReply Reply(const Point& from, const Point& to) {
    const auto [planner, as_plan] = GetParam();
    if (!as_plan) return Ask(engine, Between(from, to, planner)).value();
    BlockingPlans plans(engine);
    return FirstRoute(plans, PlanBetween(from, to, planner));
  }

  // Also expects a path without fault.
  PathReply ExpectCost(const Point& from, const Point& to, double cost, double within = 1e-6) {
    const MeshOracle oracle(*navmesh, {});
    PathSurvey survey(engine, oracle);
    const PathSurvey::Path path = survey.Audit({from, to}, Reply(from, to));
    EXPECT_TRUE(path.found());
    EXPECT_NEAR(path.reply.cost, cost, within) << DescribePath({from, to}, path.reply);
    ExpectNoFaults(survey);
    return path.reply;
  }

  Engine engine;
  std::optional<Navmesh> navmesh;
};

using JoinCaseTest = CaseFixture;
using ShapeCaseTest = CaseFixture;
using CostCaseTest = CaseFixture;

TEST_P(JoinCaseTest, AThinClockwisePolygonFarFromTheOriginIsCrossed) {
  Upload(CaseFile("far-sliver"));
  ExpectCost({50001, 50002}, {50011, 50002}, 10);
}

TEST_P(JoinCaseTest, ATriangleWithNoAreaIsCrossed) {
  Upload(CaseFile("flat-triangle"));
  ExpectCost({1, 1}, {7, 1}, 6);
}

TEST_P(JoinCaseTest, ARampAndAFloorLeaveOneSide) {
  Upload(CaseFile("three-on-a-side"));
  ExpectCost({1, 2, 0}, {7, 2, 0}, 6);
  ExpectCost({1, 2, 0}, {8, 2, 3}, std::hypot(7, 3));
  // From the floor to the ramp over it, the way turns back at their side.
  ExpectCost({7, 2, 0}, {8, 2, 3}, 3 + 5);
}

TEST_P(JoinCaseTest, CornersThatDifferByRoundingAreOne) {
  Upload(CaseFile("rounded-corners"));
  ExpectCost({1, 2}, {11, 2}, 10);
}

TEST_P(JoinCaseTest, OverlappingSidesAreJoinedOnlyByAWeld) {
  Upload(CaseFile("t-junction"));
  EXPECT_EQ(Reply({2, 2}, {22, 2}).outcome, Outcome::kUnreachable);
  v1::FileOptions options;
  options.set_weld_distance(0.01);
  Upload(CaseFile("t-junction"), options);
  ExpectCost({2, 2}, {22, 2}, 20);
}

TEST_P(ShapeCaseTest, AClearLineIsTaken) {
  Upload(CaseFile("room"));
  EXPECT_EQ(ExpectCost({0.5, 17}, {14.5, 2}, std::hypot(14, 15)).points.size(), 2);
}

TEST_P(ShapeCaseTest, APathDoesNotLoopAtTheCornerOfATile) {
  SKIP_WITHOUT_PUBLIC_DATA();
  Upload(PublicData() / "levels/undulating.obj");
  ExpectCost({5068, 0, 5059}, {5028, 0, 5034}, 46.3, 0.5);
}

TEST_P(CostCaseTest, APathLeavesTheSwampForTheRoad) {
  Upload(CaseFile("swamp"));
  ExpectCost({30, 12}, {70, 5}, 60.21, 0.03 * 60.21);
}

TEST_P(CostCaseTest, APathLeavesTheSwampThoughBothEndsAreInIt) {
  Upload(CaseFile("swamp"));
  ExpectCost({10, 12}, {90, 12}, 119.8, 0.03 * 119.8);
}

TEST(TableCaseTest, ATableHeedsWhereInAPolygonAnEndIs) {
  for (const bool indexed : {false, true}) {
    Engine engine(OptionsWithIndex(indexed));
    PutFile(engine, CaseFile("swamp"));
    CostTableQuery query;
    query.graph = "world";
    query.sources = {Point{10, 5}, Point{10, 12}};
    query.targets = {Point{90, 5}, Point{90, 12}};
    const CostTableReply table = Ask(engine, query).value();
    EXPECT_NEAR(table.rows[0][0], 80, 1e-6);
    EXPECT_NEAR(table.rows[1][1], 119.8, 0.03 * 119.8);
  }
}

// Those that look for the cheapest way, and then any more.
std::vector<CaseAsker> CaseAskers(std::vector<CaseAsker> more) {
  using enum PlannerKind;
  for (const PlannerKind planner : {kAuto, kDijkstra, kAStar, kHierarchical, kIda, kSma}) {
    more.emplace_back(planner, false);
  }
  for (const PlannerKind planner :
       {kAuto, kAStar, kHierarchical, kLpa, kDStarLite, kChase, kFlowField}) {
    more.emplace_back(planner, true);
  }
  return more;
}

std::string CaseAskerName(const ::testing::TestParamInfo<CaseAsker>& info) {
  return PlannerWord(std::get<PlannerKind>(info.param)) +
         (std::get<bool>(info.param) ? "_plan" : "");
}

INSTANTIATE_TEST_SUITE_P(Planners, JoinCaseTest,
                         ::testing::ValuesIn(CaseAskers({{PlannerKind::kAnyAngle, false},
                                                         {PlannerKind::kHpa, false},
                                                         {PlannerKind::kBfs, false},
                                                         {PlannerKind::kDfs, false}})),
                         CaseAskerName);
INSTANTIATE_TEST_SUITE_P(Planners, ShapeCaseTest,
                         ::testing::ValuesIn(CaseAskers({{PlannerKind::kAnyAngle, false},
                                                         {PlannerKind::kHpa, false}})),
                         CaseAskerName);
INSTANTIATE_TEST_SUITE_P(Planners, CostCaseTest,
                         ::testing::ValuesIn(CaseAskers({{PlannerKind::kHpa, false}})),
                         CaseAskerName);

}  // namespace
}  // namespace waypost::testing
