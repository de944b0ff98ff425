#pragma once

#include <array>
#include <vector>

namespace waypost::formats {

// Geometry to bake, in Detour's axes, with y up. A floor's corners go anticlockwise from above.
struct Level {
  std::vector<std::array<float, 3>> vertices;
  std::vector<std::array<int, 3>> triangles;
};

// As BakeOptions in proto/waypost/v1/graph_service.proto.
struct BakeSettings {
  double agent_radius = 0.6;
  double agent_height = 2;
  double agent_climb = 0.9;
  double agent_slope = 45;
  double voxel_size = 0.3;
  double voxel_height = 0.2;
  double tile_size = 64;
};

}  // namespace waypost::formats
