#pragma once

// Placing the ends of a query on a navmesh. These are what end_points.h asks of each kind.

#include <memory>
#include <optional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "server/index/regions/region_index.h"
#include "server/planners/end_points.h"

namespace waypost {

Place LocateOn(const MeshView& view, const Location& location, std::optional<double> snap_distance);
void AddTargets(const MeshView& view, uint32_t goal, EndPoints& ends);
void FinishTargets(const MeshView& view, EndPoints& ends);
bool ConnectEndsOn(const MeshView& view, const PathQuery& query, const KnownParts& known,
                   EndPoints& ends);

// Tells the polygons that moves join to one, in either direction.
class JoinedPolygons {
 public:
  // It takes all of the island for joined, unless `known` says better.
  JoinedPolygons(const MeshView& view, const KnownParts& known, PolygonId polygon);

  bool Has(PolygonId polygon);
  std::optional<MeshPoint> Nearest(const Spot& spot, double range);

 private:
  uint64_t Label(PolygonId polygon);

  const MeshView& view_;
  const KnownParts known_;
  const PolygonId polygon_;
  absl::flat_hash_map<PolygonId, uint64_t> labels_;
  std::vector<PolygonId> alike_;
};

}  // namespace waypost
