#pragma once

#include <string>
#include <utility>
#include <vector>

#include "waypost/v1/graph.pb.h"

namespace waypost::testing {

// A level navmesh with a square of side 10 for each '.'. The first row starts at 0,0.
inline v1::Graph DrawMesh(const std::vector<std::string>& rows, v1::UpAxis up = v1::UP_AXIS_Z) {
  v1::Graph graph;
  graph.mutable_navmesh()->set_up_axis(up);
  for (size_t row = 0; row < rows.size(); ++row) {
    for (size_t column = 0; column < rows[row].size(); ++column) {
      if (rows[row][column] != '.') continue;
      v1::NavmeshPolygon& polygon = *graph.mutable_navmesh()->add_polygons();
      for (const auto& [right, down] : {std::pair{0, 0}, {10, 0}, {10, 10}, {0, 10}}) {
        v1::Point& corner = *polygon.add_corners();
        corner.set_x(10 * static_cast<double>(column) + right);
        const double across = 10 * static_cast<double>(row) + down;
        up == v1::UP_AXIS_Y ? corner.set_z(across) : corner.set_y(across);
      }
    }
  }
  return graph;
}

// An OBJ level that is one square floor, with y up.
inline std::string SquareLevel(int side) {
  const std::string far = std::to_string(side);
  return "v 0 0 0\nv 0 0 " + far + "\nv " + far + " 0 " + far + "\nv " + far + " 0 0\nf 1 2 3 4\n";
}

}  // namespace waypost::testing
