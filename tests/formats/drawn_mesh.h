// Navmeshes that a test gives by their corners, with z up.
#pragma once

#include <gtest/gtest.h>

#include <optional>
#include <string>
#include <vector>

#include "server/formats/messages/graph_proto.h"
#include "server/graph/navmesh/builder/mesh_builder.h"
#include "tests/formats/mesh_checks.h"
#include "tests/formats/reading.h"

namespace waypost::testing {

using Outline = std::vector<Point>;

// Its sides 0 to 3 are the south, east, north and west.
inline Outline Slab(double west, double south, double east, double north, double height = 0) {
  return {
      {west, south, height}, {east, south, height}, {east, north, height}, {west, north, height}};
}

struct DrawnMesh {
  std::vector<Outline> polygons;
  // If there are any, no others are looked for.
  std::vector<MeshJoin> joins = {};
  std::optional<double> weld = {};
};

inline absl::StatusOr<Graph> LoadDrawn(const DrawnMesh& drawn,
                                       std::vector<std::string>* warnings = nullptr) {
  v1::Graph graph;
  v1::Navmesh& mesh = *graph.mutable_navmesh();
  for (const Outline& outline : drawn.polygons) {
    v1::NavmeshPolygon& polygon = *mesh.add_polygons();
    for (const Point& corner : outline) ToProto(corner, polygon.add_corners());
  }
  mesh.set_only_listed_joins(!drawn.joins.empty());
  for (const MeshJoin& join : drawn.joins) {
    v1::NavmeshJoin& out = *mesh.add_joins();
    out.set_polygon(join.polygon);
    out.set_side(join.side);
    out.set_other_polygon(join.other_polygon);
    out.set_other_side(join.other_side);
  }
  v1::FileOptions options;
  if (drawn.weld) options.set_weld_distance(*drawn.weld);
  return ReadGraphFiles({{"a", graph.SerializeAsString()}}, options, {}, {}, warnings);
}

// Also checks that the sides are sound, and that a download uploads as the same mesh.
inline Graph CheckedMesh(const DrawnMesh& drawn) {
  Graph graph = LoadDrawn(drawn).value();
  EXPECT_EQ(FaultOfSides(*MeshOf(graph)), "");
  EXPECT_EQ(Read({Exported(graph)}), Show(graph));
  return graph;
}

inline Neighbours Joined(const DrawnMesh& drawn) { return NeighboursOf(CheckedMesh(drawn)); }

}  // namespace waypost::testing
