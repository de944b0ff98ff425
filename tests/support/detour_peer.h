#pragma once

#include <recastnavigation/DetourNavMeshQuery.h>

#include <memory>
#include <optional>
#include <vector>

#include "server/graph/navmesh/mesh.h"
#include "tests/support/baked_tiles.h"

namespace waypost::testing {

// Debian's Detour, asked as a game server asks it, with its largest node pool. Points have y up.
class DetourPeer {
 public:
  struct Place {
    dtPolyRef polygon = 0;
    Point at;
  };

  // Throws if Detour refuses the tiles.
  explicit DetourPeer(const TileSet& set);

  // Among the polygons that meet the cube which reaches `reach` each way.
  std::optional<Place> Nearest(const Point& point, double reach) const;
  // findPath, then findStraightPath. Gives the length, or nothing for a partial path.
  std::optional<double> PathLength(const Place& from, const Place& to);

 private:
  std::shared_ptr<dtNavMesh> mesh_;
  dtNavMeshQuery query_;
  dtQueryFilter filter_;
  std::vector<dtPolyRef> corridor_;
  std::vector<float> corners_;
};

// One tile with the same polygons as a level mesh, none of which has over six sides.
TileSet AsOneTile(const Mesh& mesh);

}  // namespace waypost::testing
