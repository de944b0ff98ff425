#pragma once

#include <recastnavigation/DetourNavMeshQuery.h>
#include <recastnavigation/DetourTileCache.h>

#include <memory>
#include <string_view>

#include "server/graph/types.h"

namespace waypost::bench {

// Debian's DetourTileCache on a level with y up, with the settings of Recast's demo. Its layers are
// not compressed, which spares it time.
class TileCachePeer {
 public:
  // Throws if the level cannot be baked.
  explicit TileCachePeer(std::string_view obj);
  ~TileCachePeer();

  // Each rebuilds the tiles that the box touches before it returns.
  dtObstacleRef Put(const Box& box);
  void Remove(dtObstacleRef obstacle);
  // Two look-ups of the nearest polygon, the corridor and the straight path.
  bool FindsPath(const Point& from, const Point& to);

 private:
  struct Hooks;

  void Rebuild();

  std::unique_ptr<Hooks> hooks_;
  dtTileCache cache_;
  dtNavMesh mesh_;
  dtNavMeshQuery query_;
};

}  // namespace waypost::bench
