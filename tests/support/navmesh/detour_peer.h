#pragma once

#include <recastnavigation/DetourNavMeshQuery.h>

#include <memory>
#include <optional>
#include <vector>

#include "server/graph/navmesh/mesh.h"
#include "tests/support/navmesh/baked_tiles.h"

namespace waypost::testing {

// Debian's Detour, asked as a game server asks it. Points have y up.
class DetourPeer {
 public:
  struct Place {
    dtPolyRef polygon = 0;
    Point at;
  };

  // Detour empties its pool for each search, so a small one is quicker at small questions.
  static constexpr int kLargestPool = 65535;
  static constexpr int kDemoPool = 2048;

  // Throws if Detour refuses the tiles. It uses no polygon that has one of `excluded_flags`.
  explicit DetourPeer(const TileSet& set, uint16_t excluded_flags = 0, int nodes = kLargestPool);

  dtNavMesh& mesh() { return *mesh_; }
  const dtQueryFilter& filter() const { return filter_; }

  // Among the polygons that meet the cube which reaches `reach` each way.
  std::optional<Place> Nearest(const Point& point, double reach) const {
    return Nearest(point, {reach, reach, reach});
  }
  std::optional<Place> Nearest(const Point& point, const Point& reach) const;
  // findPath, then findStraightPath. Gives the length, or nothing for a partial path.
  std::optional<double> PathLength(const Place& from, const Place& to);
  // getPolyHeight.
  std::optional<double> Height(const Place& place) const;
  // moveAlongSurface, then getPolyHeight.
  Place Slide(const Place& from, const Point& to) const;
  // findDistanceToWall.
  double WallDistance(const Place& from, double range) const;
  // Whether the last path was partial for want of nodes.
  bool ran_out_of_nodes() const { return ran_out_of_nodes_; }
  // Whether Detour's own links join the two, in either direction. The first call takes a pass over
  // the tiles.
  bool Joins(const Place& from, const Place& to);

 private:
  size_t IndexOf(dtPolyRef polygon) const;
  void LabelIslands();

  std::shared_ptr<dtNavMesh> mesh_;
  dtNavMeshQuery query_;
  dtQueryFilter filter_;
  std::vector<dtPolyRef> corridor_;
  std::vector<float> corners_;
  bool ran_out_of_nodes_ = false;
  std::vector<size_t> first_polygons_;  // By tile.
  std::vector<dtPolyRef> islands_;
};

// One tile with the same polygons as a level mesh, none of which has over six sides.
TileSet AsOneTile(const Mesh& mesh);

}  // namespace waypost::testing
