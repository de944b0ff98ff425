// The shape and cost of single paths on large, hilly, tiled worlds.

#include <algorithm>

#include "tests/planners/navmesh/world_fixture.h"
#include "tests/support/navmesh/mesh_walk.h"

namespace waypost::testing {
namespace {

using WorldPathsTest = WorldFixture;

TEST_P(WorldPathsTest, AreTautNearlyShortestAndReachWhatDetourReaches) {
  Upload(Costs::kEven);
  const DetourWindows detour(world, mesh().up_axis());
  int by_index = 0;
  for (const WorldTrip& trip : Trips(400)) {
    const PathSurvey::Path path = survey->Ask(trip);
    survey->CompareWithDetour(trip, path, detour);
    survey->CompareWithAnyAngle(trip, path);
    by_index += path.reply.planner == PlannerKind::kHierarchical ? 1 : 0;
  }
  ExpectNoFaults(*survey);
  EXPECT_GT(survey->found, 80);
  EXPECT_GT(survey->compared_with_detour, 350);
  EXPECT_EQ(by_index > 0, indexed());
  EXPECT_LE(survey->over_any_angle.mean(), 0.5);
  EXPECT_LE(survey->over_any_angle.worst, 10) << survey->over_any_angle.worst_trip.Describe();
}

TEST_P(WorldPathsTest, HeedCostsAsAFinelySampledSearchDoes) {
  Upload(Costs::kVaried);
  int long_trips = 0;
  for (const WorldTrip& trip : Trips(200)) {
    const PathSurvey::Path path = survey->Ask(trip);
    // The reference is slow on long trips.
    if (path.audit.flat_cost < 200 || ++long_trips <= 3) {
      survey->CompareWithReference(trip, path);
    }
  }
  ExpectNoFaults(*survey);
  EXPECT_GT(survey->over_reference.count, 25);
  EXPECT_LE(survey->over_reference.mean(), 3)
      << "the worst is " << survey->over_reference.worst << "%, for "
      << survey->over_reference.worst_trip.Describe();
}

class AskingAgainTest : public WorldFixture {
 protected:
  // Where a walker is after a step along the path. It stands on the floor that the path is on.
  Point After(double step, const PathReply& reply) const {
    Spot at = mesh().ToSpot(reply.points.front().position);
    for (const PathPoint& point : reply.points) {
      const Spot next = mesh().ToSpot(point.position);
      const double length = Distance(at.at, next.at);
      if (length > step) {
        return mesh().ToPoint(
            SurfaceAlong(reply, &point, waypost::Between(at, next, step / length)));
      }
      step -= length;
      at = next;
    }
    return reply.points.back().position;
  }

  Spot SurfaceAlong(const PathReply& reply, const PathPoint* next, const Spot& spot) const {
    const auto usable = [this](PolygonId polygon) { return oracle->CanUse(polygon); };
    MeshWalk walk{{}, {static_cast<PolygonId>(reply.start->node)}};
    for (const PathPoint* point = &reply.points[1]; point <= next; ++point) {
      walk = WalkLine(*oracle, std::vector(walk.ends), mesh().ToSpot(point[-1].position).at,
                      mesh().ToSpot(point->position), 0.02, usable);
    }
    for (const double slack : {1e-9, 0.02}) {
      for (const MeshWalk::Stretch& stretch : walk.stretches) {
        if (!PolygonHolds(mesh(), stretch.polygon, spot.at, slack)) continue;
        return {spot.at, mesh().Height(stretch.polygon, spot.at)};
      }
    }
    return spot;
  }

  void ExpectToArrive(int trips) {
    int walked = 0;
    for (const WorldTrip& trip : Trips(trips)) {
      PathSurvey::Path path = survey->Ask(trip);
      if (!path.found()) continue;
      ++walked;
      // No factor is below 1, so the cost bounds the length of any way as cheap.
      const double step = std::max(1.0, path.audit.flat_cost / 60);
      const double most_steps = 2 + 1.5 * path.audit.flat_cost / step;
      WorldTrip rest = trip;
      for (int steps = 0; Distance(rest.start, path.reply.goal->position) > 1e-6; ++steps) {
        ASSERT_LT(steps, most_steps) << trip.Describe() << " in steps of " << step
                                     << " is still at " << DescribePath(rest, path.reply);
        rest.start = After(step, path.reply);
        path = survey->Ask(rest);
        ASSERT_TRUE(path.found()) << trip.Describe() << " ends at " << rest.Describe();
      }
    }
    EXPECT_GT(walked, 5);
    ExpectNoFaults(*survey);
  }
};

TEST_P(AskingAgainTest, AfterEveryStepArrives) {
  Upload(Costs::kEven);
  ExpectToArrive(40);
}

TEST_P(AskingAgainTest, AfterEveryStepArrivesOverVariedCosts) {
  Upload(Costs::kVaried);
  ExpectToArrive(30);
}

INSTANTIATE_TEST_SUITE_P(Worlds, WorldPathsTest,
                         WithAndWithoutIndex("generated_1", "generated_2", "Bastok_Markets",
                                             "East_Ronfaure", "Gusgen_Mines"),
                         WorldTestName);
INSTANTIATE_TEST_SUITE_P(Worlds, AskingAgainTest,
                         WithAndWithoutIndex("generated_3", "East_Ronfaure", "Gusgen_Mines"),
                         WorldTestName);

}  // namespace
}  // namespace waypost::testing
