#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "server/graph/navmesh/cutting/solid.h"

namespace waypost::formats {

// Geometry to bake, in Detour's axes, with y up. A floor's corners go anticlockwise from above.
struct Level {
  // The triangles from the first to the next part's.
  struct Part {
    size_t first_triangle = 0;
    std::string material;
    // Its object is among them.
    std::vector<std::string> groups;
  };

  // One of more than three corners, which has two triangles fewer than that.
  struct Face {
    size_t first_triangle = 0;
    std::vector<int> corners;
  };

  size_t EndOfPart(size_t part) const {
    return part + 1 < parts.size() ? parts[part + 1].first_triangle : triangles.size();
  }
  Spot spot(int vertex) const {
    const auto [x, y, z] = vertices[static_cast<size_t>(vertex)];
    return ToSpot({x, y, z}, UpAxis::kY);
  }
  uint8_t area(size_t triangle) const { return areas.empty() ? 0 : areas[triangle]; }

  std::vector<std::array<float, 3>> vertices;
  std::vector<std::array<int, 3>> triangles;
  std::vector<Part> parts = {};
  std::vector<Face> faces = {};
  // By triangle, or empty if all are 0.
  std::vector<uint8_t> areas = {};
};

struct AreaVolume {
  Solid solid;
  UpAxis up_axis = UpAxis::kY;
  uint8_t area = 0;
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

  bool operator==(const BakeSettings&) const = default;
};

}  // namespace waypost::formats
