// Instances with random doors and painted costs, against a model that floods the polygons.

#include <algorithm>
#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "tests/planners/navmesh/world_fixture.h"
#include "tests/support/blocking_engine.h"
#include "tests/support/navmesh/mesh_reference.h"

namespace waypost::testing {
namespace {

// A box that reaches through every floor.
struct Column {
  Flat min;
  Flat max;

  Box Volume(const Mesh& mesh) const {
    return {mesh.ToPoint({min, -1e4}), mesh.ToPoint({max, 1e4})};
  }

  // Two convex shapes meet unless a side of one parts them.
  bool Meets(const Mesh& mesh, PolygonId polygon) const {
    std::vector<Flat> axes{{1, 0}, {0, 1}};
    for (const SideId id : mesh.outline(polygon)) {
      const Flat along = mesh.end(id).at - mesh.start(id).at;
      axes.push_back({-along.y, along.x});
    }
    return std::ranges::none_of(axes, [&](Flat axis) {
      const auto [low, high] = std::minmax(
          {Dot(axis, min), Dot(axis, max), Dot(axis, {min.x, max.y}), Dot(axis, {max.x, min.y})});
      const Mesh::Sides outline = mesh.outline(polygon);
      const auto along = [&](SideId id) { return Dot(axis, mesh.start(id).at); };
      return std::ranges::all_of(outline, [&](SideId id) { return along(id) < low; }) ||
             std::ranges::all_of(outline, [&](SideId id) { return along(id) > high; });
    });
  }

  std::vector<PolygonId> Polygons(const Mesh& mesh) const {
    std::vector<PolygonId> polygons;
    for (PolygonId polygon = 0; polygon < mesh.polygon_count(); ++polygon) {
      if (Meets(mesh, polygon)) polygons.push_back(polygon);
    }
    return polygons;
  }
};

struct InstanceModel {
  struct ModelDoor {
    bool shut = false;
    std::vector<PolygonId> polygons;
  };

  MeshOracle AsOracle(const Navmesh& upload) const {
    std::map<PolygonId, PolygonState> states;
    const auto state = [&](PolygonId polygon) -> PolygonState& {
      return states.try_emplace(polygon, upload.UploadedState(polygon)).first->second;
    };
    for (const auto& [polygon, cost] : costs) state(polygon).traits.cost = cost;
    for (const auto& [door_name, door] : doors) {
      for (const PolygonId polygon : door.polygons) state(polygon).shut |= door.shut;
    }
    MeshOracle oracle(upload, {});
    for (const auto& [polygon, each] : states) oracle.SetState(polygon, each);
    return oracle;
  }

  std::string name;
  std::map<std::string, ModelDoor> doors = {};
  std::map<PolygonId, double> costs = {};
};

class InstancesTest : public WorldFixture {
 protected:
  // Long and thin, so that a few of them cut the world apart.
  Column AnyWall() {
    const Flat centre = mesh().ToSpot(picker->AnyPlace()).at;
    Flat reach{dice.Real(0.2, 2), dice.Real(5, 150)};
    if (dice.Chance(0.5)) std::swap(reach.x, reach.y);
    return {centre - reach, centre + reach};
  }

  Edit AnyEdit(InstanceModel& model, bool may_paint) {
    if (may_paint && dice.Chance(0.3)) {
      const Column column = AnyWall();
      const double cost = dice.Chance(0.3) ? 0.5 : dice.Real(2, 8);
      for (const PolygonId polygon : column.Polygons(mesh())) model.costs[polygon] = cost;
      return PaintPolygons{column.Volume(mesh()), {}, {}, cost, {}};
    }
    const std::string name = absl::StrCat("door-", dice.Between(0, 9));
    const auto door = model.doors.find(name);
    if (door == model.doors.end()) {
      const Column column = AnyWall();
      const bool shut = dice.Chance(0.8);
      model.doors[name] = {shut, column.Polygons(mesh())};
      return PutDoor{name, shut, {{}, {}, {column.Volume(mesh())}}};
    }
    if (dice.Chance(0.2)) {
      model.doors.erase(door);
      return RemoveDoor{name};
    }
    door->second.shut = !door->second.shut;
    return SetDoor{name, door->second.shut};
  }

  void Change(InstanceModel& model, int edits, bool may_paint) {
    EditRequest request{model.name, {}, {}, "", 0};
    for (int i = 0; i < edits; ++i) request.edits.push_back(AnyEdit(model, may_paint));
    engine.Edit(request).value();
  }

  // The least distance to a polygon among some.
  double DistanceTo(const std::vector<bool>& polygons, const Point& point) const {
    const Spot spot = mesh().ToSpot(point);
    double least = kInfinity;
    for (PolygonId polygon = 0; polygon < polygons.size(); ++polygon) {
      if (polygons[polygon])
        least = std::min(least, Distance(mesh().Clamp(polygon, spot.at), spot));
    }
    return least;
  }

  void CheckPartial(PathQuery query, const MeshOracle& truth, const std::vector<bool>& reached) {
    query.partial = true;
    const PathReply reply = Ask(engine, query).value();
    ASSERT_EQ(reply.outcome, Outcome::kPartial);
    EXPECT_EQ(reply.partial_reason, Outcome::kUnreachable);
    const auto last = static_cast<PolygonId>(reply.points.at(reply.points.size() - 1).node);
    ASSERT_TRUE(reached.at(last));
    EXPECT_EQ(
        AuditPath(truth, reply.points, static_cast<PolygonId>(reply.start->node), last).Faults(),
        "");
    // The nearest polygon may be judged by its centre.
    const Spot goal = mesh().ToSpot(std::get<Point>(query.goals[0]));
    double nearest_centre = kInfinity;
    for (PolygonId polygon = 0; polygon < reached.size(); ++polygon) {
      if (!reached[polygon]) continue;
      const Spot centre = mesh().Clamp(polygon, mesh().Centre(polygon));
      nearest_centre = std::min(nearest_centre, Distance(centre, goal));
    }
    EXPECT_LE(Distance(mesh().ToSpot(reply.points.back().position), goal), nearest_centre + 0.5);
  }

  void CheckPreferConnected(PathQuery query, const WorldTrip& trip, const PathReply& plain,
                            const MeshOracle& truth, PathSurvey& audits) {
    constexpr double kSnap = 25;
    query.prefer_connected = true;
    query.snap_distance = kSnap;
    const auto gap = [&](const Snap& kept, const Point& moved) {
      return DistanceTo(truth.Flood(static_cast<PolygonId>(kept.node)), moved);
    };
    const double least = std::min(gap(*plain.start, trip.goal), gap(*plain.goal, trip.start));
    const PathSurvey::Path path = audits.Audit(trip, Ask(engine, query).value());
    SCOPED_TRACE(absl::StrCat("the ends moved by ", path.reply.start.value().distance, " and ",
                              path.reply.goal.value().distance));
    ASSERT_EQ(path.found(), least <= kSnap) << "an end would have to move by " << least;
    if (!path.found()) return;
    EXPECT_NEAR(std::max(path.reply.start->distance, path.reply.goal->distance), least, 1e-3);
    ++moved_ends;
  }

  void Check(const InstanceModel& model, int trips) {
    const MeshOracle truth = model.AsOracle(*navmesh);
    TripPicker places(truth, dice.Node(1'000'000));
    PathSurvey audits(engine, truth);
    for (int i = 0; i < trips; ++i) {
      const WorldTrip trip = places.Pick(i % 2 == 0 ? kNear : kAnywhere).value();
      SCOPED_TRACE(model.name + " " + trip.Describe());
      PathQuery query = Between(trip.start, trip.goal);
      query.graph = model.name;
      const PathSurvey::Path path = audits.Audit(trip, Ask(engine, query).value());
      const std::vector<bool> reached =
          truth.Flood(static_cast<PolygonId>(path.reply.start.value().node));
      ASSERT_EQ(path.found(), reached[path.reply.goal.value().node]);
      if (!path.found()) {
        CheckPartial(query, truth, reached);
        CheckPreferConnected(query, trip, path.reply, truth, audits);
      } else if (i % 2 == 0 && path.reply.cost < 150) {
        const double best = ReferenceCost(truth, EndOf(*path.reply.start), EndOf(*path.reply.goal));
        over_reference.Add(path.audit.flat_cost, best, trip);
      }
    }
    ExpectNoFaults(audits);
  }

  MeshPoint EndOf(const Snap& snap) const {
    return {static_cast<PolygonId>(snap.node), mesh().ToSpot(snap.position)};
  }

  Dice dice{7};
  int moved_ends = 0;
  ExcessTally over_reference;
};

TEST_P(InstancesTest, AgreeWithAFloodFill) {
  Upload(Costs::kEven);
  std::vector<InstanceModel> models{{"world"}};
  Change(models[0], 8, /*may_paint=*/false);
  engine.BuildHierarchy("world").value();
  for (int round = 0; round < 30 && !HasFailure(); ++round) {
    SCOPED_TRACE(absl::StrCat("round ", round));
    if (round % 5 == 0) {
      InstanceModel fork = models[dice.Node(static_cast<NodeId>(models.size()))];
      const std::string parent = std::exchange(fork.name, absl::StrCat("party-", round));
      engine.Fork({parent, fork.name, {}, 0}).value();
      models.push_back(std::move(fork));
    }
    // The parent changes too, which its instances must not see.
    const size_t index = dice.Node(static_cast<NodeId>(models.size()));
    Change(models[index], dice.Between(1, 4), /*may_paint=*/index % 2 == 0 && index > 0);
    if (dice.Chance(0.3)) engine.BuildHierarchy(models[index].name).value();
    Check(models[index], 14);
    Check(models[dice.Node(static_cast<NodeId>(models.size()))], 6);
  }
  if (HasFailure()) return;
  EXPECT_GT(moved_ends, 10);
  EXPECT_LE(over_reference.mean(), 3) << over_reference.worst_trip.Describe();
}

INSTANTIATE_TEST_SUITE_P(Worlds, InstancesTest,
                         WithAndWithoutIndex("generated_5", "Bastok_Markets", "Gusgen_Mines"),
                         WorldTestName);

}  // namespace
}  // namespace waypost::testing
