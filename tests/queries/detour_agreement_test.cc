// Asks Waypost and Debian's Detour the same questions about the same tiles.

#include <cmath>
#include <optional>
#include <string>

#include "server/formats/navmesh/records.h"
#include "tests/queries/spatial_fixture.h"
#include "tests/support/navmesh/detour_peer.h"
#include "tests/support/navmesh/mesh_of.h"
#include "tests/support/public_data.h"

namespace waypost::testing {
namespace {

// Detour works in 32-bit floats.
constexpr double kRounding = 1e-3;
constexpr int kQuestions = 2000;

double LevelDistance(const Point& a, const Point& b) { return std::hypot(a.x - b.x, a.z - b.z); }

class DetourAgreementTest : public SpatialFixture,
                            public ::testing::WithParamInterface<std::string> {
 protected:
  void SetUp() override {
    SKIP_WITHOUT_PUBLIC_DATA();
    const std::string bytes = ReadFile(PublicData() / GetParam());
    graph = ReadGraphFiles({{GetParam(), bytes}}, {}, {}).value();
    Put(*graph);
    engine.BuildHierarchy("world").value();
    const TileSet set =
        GetParam().ends_with(".obj") ? BakeLevel(bytes).value() : SplitDetourSet(bytes);
    climb = formats::RecordAt<dtMeshHeader>(set.tiles[0])->walkableClimb;
    detour.emplace(set);
    query.agent.abilities = ~Abilities{0};
  }

  // Between a polygon's centre and one of its sides.
  Point OnSomePolygon() {
    const Mesh& mesh = *MeshOf(*graph);
    const SideId id = dice.Node(mesh.first_side(mesh.polygon_count()));
    const PolygonId polygon = mesh.side(id).polygon;
    const Spot centre = mesh.ToSpot(std::get<Navmesh>(*graph).position(polygon));
    const Spot edge = waypost::Between(mesh.start(id), mesh.end(id), dice.Real(0, 1));
    return mesh.ToPoint(mesh.Clamp(polygon, waypost::Between(centre, edge, dice.Real(0, 0.95)).at));
  }

  // Whether a point is on an edge of a detail triangle that has no area as seen from above.
  bool OnUprightTriangle(uint64_t polygon, const Point& point) const {
    const Mesh& mesh = *MeshOf(*graph);
    const Spot spot = mesh.ToSpot(point);
    const auto holds = [&spot](const Spot& a, const Spot& b) {
      return Distance(waypost::Between(a, b, NearestShare(a.at, b.at, spot.at)), spot) < kRounding;
    };
    return std::ranges::any_of(mesh.detail(static_cast<PolygonId>(polygon)),
                               [&](const auto& corners) {
                                 const auto& [a, b, c] = corners;
                                 return std::abs(Turn(a.at, b.at, c.at)) < kRounding &&
                                        (holds(a, b) || holds(b, c) || holds(c, a));
                               });
  }

  void ExpectOnTheMesh(const PathReply& reply) {
    for (const PathPoint& point : reply.points) {
      const std::optional<DetourPeer::Place> under = detour->Nearest(point.position, 1);
      ASSERT_TRUE(under);
      ASSERT_LT(LevelDistance(under->at, point.position), 10 * kRounding);
      ASSERT_LE(std::abs(under->at.y - point.position.y), 2 * climb);
    }
    for (size_t i = 1; i < reply.points.size(); ++i) {
      if (reply.points[i].link) continue;
      ASSERT_LT(LevelDistance(reply.points[i - 1].position, reply.points[i].position),
                kStep + kRounding);
    }
  }

  static constexpr double kStep = 0.2;
  Dice dice{4};
  std::optional<Graph> graph;
  std::optional<DetourPeer> detour;
  double climb = 0;
};

TEST_P(DetourAgreementTest, PlacesPointsOfTheSurfaceAlike) {
  for (int i = 0; i < kQuestions; ++i) {
    const Point exact = OnSomePolygon();
    // Far from the origin, Detour's floats would make it another question.
    const Point asked{static_cast<float>(exact.x), static_cast<float>(exact.y),
                      static_cast<float>(exact.z)};
    const Point ours = From(asked, Nearest{}).origin.value().position;
    const Point theirs = detour->Nearest(asked, 8).value().at;
    ASSERT_LT(Distance(ours, theirs), kRounding) << i;
  }
}

TEST_P(DetourAgreementTest, NearestPointsDifferOnlyInTheDocumentedWays) {
  int differences = 0;
  for (int i = 0; i < kQuestions; ++i) {
    const Point near = OnSomePolygon();
    const Point asked{near.x + dice.Real(-2, 2), near.y + dice.Real(-2, 2),
                      near.z + dice.Real(-2, 2)};
    SCOPED_TRACE(::testing::Message() << asked.x << "," << asked.y << "," << asked.z);
    const auto placed = From(asked, Nearest{}).origin.value();
    const Point ours = placed.position;
    const Point theirs = detour->Nearest(asked, 8).value().at;
    if (Distance(ours, theirs) < kRounding) continue;
    ++differences;
    if (LevelDistance(ours, theirs) < kRounding && OnUprightTriangle(placed.node, theirs)) continue;
    // Detour takes the climb off the distance to a polygon that is straight above or below.
    EXPECT_LT(LevelDistance(theirs, asked), kRounding);
    EXPECT_LT(Distance(ours, asked), Distance(theirs, asked) + kRounding);
    EXPECT_GT(Distance(ours, asked), Distance(theirs, asked) - climb - kRounding);
  }
  RecordProperty("differences", differences);
}

TEST_P(DetourAgreementTest, ReachesTheSamePlacesAndStaysOnTheMesh) {
  int reached = 0;
  for (int i = 0; i < kQuestions; ++i) {
    const Point from = OnSomePolygon();
    const Point to = OnSomePolygon();
    SCOPED_TRACE(::testing::Message() << from.x << "," << from.y << "," << from.z << " to " << to.x
                                      << "," << to.y << "," << to.z);
    const bool reachable =
        detour->PathLength(detour->Nearest(from, 1).value(), detour->Nearest(to, 1).value())
            .has_value();
    const Outcome expected = reachable ? Outcome::kFound : Outcome::kUnreachable;
    ASSERT_EQ(From(from, Reach{to}).outcome, expected);
    reached += reachable ? 1 : 0;
    constexpr std::array kTried{PlannerKind::kAuto, PlannerKind::kAStar, PlannerKind::kAnyAngle};
    PathQuery path = Between(from, to, kTried[static_cast<size_t>(i) % kTried.size()]);
    path.agent = query.agent;
    path.surface_step = kStep;
    const PathReply reply = Ask(engine, path).value();
    ASSERT_EQ(reply.outcome, expected);
    ASSERT_NO_FATAL_FAILURE(ExpectOnTheMesh(reply));
  }
  EXPECT_GT(reached, kQuestions / 10);
}

INSTANTIATE_TEST_SUITE_P(Files, DetourAgreementTest,
                         ::testing::Values("detour/all_tiles_navmesh.bin",
                                           "detour/dungeon_all_tiles_navmesh.bin",
                                           "detour/dungeon_all_tiles_navmesh_32bit.bin",
                                           "detour/offmeshcons.bin", "levels/dungeon.obj",
                                           "levels/nav_test.obj", "levels/undulating.obj"));

}  // namespace
}  // namespace waypost::testing
