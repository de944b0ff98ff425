#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "server/formats/graph_files.h"
#include "server/graph/navmesh/builder/mesh_builder.h"
#include "tests/support/blocking_engine.h"
#include "tests/support/worlds.h"

namespace waypost::testing {

// From the ground to above an agent's head, where z is up.
inline Box Standing(Flat min, Flat max) { return {{min.x, min.y, -1}, {max.x, max.y, 2}}; }

MATCHER_P2(IsRefused, code, cause, "") {
  return arg.code() == code && absl::StrContains(arg.message(), cause);
}

// A graph named "world", and one query that a test changes as it goes.
class CutFixture : public ::testing::Test {
 protected:
  void AddFloor(Flat min, Flat max, const PolygonTraits& traits = {}, double left = 0,
                double right = 0) {
    const std::vector<Point> corners{
        {min.x, min.y, left}, {max.x, min.y, right}, {max.x, max.y, right}, {min.x, max.y, left}};
    Require(builder.AddPolygon(corners, traits));
  }
  void Upload() {
    builder.JoinEqualSides();
    engine.Put("world", std::move(builder).Build().value()).value();
    engine.BuildHierarchy("world", query.agent).value();
  }
  // One polygon, which `query` crosses from end to end.
  void UploadCorridor() {
    AddFloor({0, 0}, {18, 4});
    Upload();
  }

  absl::StatusOr<EditReport> TryEdits(std::vector<Edit> edits) {
    return engine.Edit({query.graph, std::move(edits), {}, "", 0});
  }
  void Apply(std::vector<Edit> edits) { TryEdits(std::move(edits)).value(); }
  PathReply Reply() { return Ask(engine, query).value(); }
  // Infinite if there is no path.
  double Cost() {
    const PathReply reply = Reply();
    return reply.outcome == Outcome::kFound ? reply.cost : kInfinity;
  }
  Navmesh Current() const { return std::get<Navmesh>(*engine.Describe(query.graph)->graph); }

  MeshBuilder builder{UpAxis::kZ};
  Engine engine;
  PathQuery query = Between(Point{1, 2}, Point{17, 2});
};

}  // namespace waypost::testing
