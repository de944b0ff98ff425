#pragma once

#include <cstdint>
#include <optional>
#include <tuple>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/navmesh/builder/mesh_builder.h"

namespace waypost {

// Detour takes borders this near as one line, and shortens each side by as much at both ends.
inline constexpr double kDetourBorderSlack = 0.01;

// In the order in which Detour numbers them: toward +x, +z, -x and -z.
enum class TileBorder : uint8_t { kNextColumn, kNextRow, kLastColumn, kLastRow };
inline bool FacesBack(TileBorder border) { return border >= TileBorder::kLastColumn; }
inline bool PartsColumns(TileBorder border) {
  return border == TileBorder::kNextColumn || border == TileBorder::kLastColumn;
}

// Where a side of a tile's polygon is in the navmesh.
struct PlacedSide {
  PolygonId polygon = kNoNode;
  uint32_t side = 0;
};

struct BorderJoin {
  MeshJoin join;
  double step = 0;  // The mean difference in height.
  // If so, it holds also on a stretch that a nearer floor has taken.
  bool within_climb = false;
};

// Finds which sides on the borders of tiles lead to each other. The rule is Detour's: they face
// each other from neighbouring tiles, or from two layers of one; they overlap along the border; and
// there they cross in height, or come within twice the climb at one end.
class TileBorders {
 public:
  explicit TileBorders(double slack) : slack_(slack) {}

  // Notes a side that is on a border. Its ends must be finite.
  void Add(const Mesh::Tile& tile, TileBorder border, Spot from, Spot to, PlacedSide side);

  // The smallest steps come first, so that they win a stretch that two floors reach.
  absl::StatusOr<std::vector<BorderJoin>> Match(const GraphLimits& limits) &&;

 private:
  struct Portal {
    // A tile's column and row, and whether this is its far border along x or along z.
    std::tuple<int64_t, int64_t, bool> border;
    bool faces_back = false;
    bool from_next_tile = false;
    int layer = 0;
    PolygonId polygon = kNoNode;
    uint32_t side = 0;
    double climb = 0;
    double across = 0;
    // Along the border, rising.
    double start = 0;
    double end = 0;
    double start_height = 0;
    double end_height = 0;

    double HeightAt(double along) const {
      return start_height + (end_height - start_height) * (along - start) / (end - start);
    }
  };

  // For two portals of one border, if they lead to each other.
  std::optional<BorderJoin> JoinOf(const Portal& a, const Portal& b) const;

  double slack_;
  std::vector<Portal> portals_;
};

}  // namespace waypost
