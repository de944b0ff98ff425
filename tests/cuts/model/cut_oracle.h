#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "server/graph/route.h"
#include "tests/cuts/model/solids.h"
#include "tests/support/navmesh/mesh_oracle.h"

namespace waypost::testing {

using SolidRef = std::shared_ptr<const ModelSolid>;

// One way of a link.
struct ModelLink {
  Spot from;
  Spot to;
};
inline constexpr double kModelLinkSnap = 0.05;

// What one query finds in its way.
struct Scene {
  std::vector<SolidRef> solids;
  std::vector<ModelLink> links;
  double radius = 0;
};

// Judges paths among solids on a mesh that nothing has cut. It measures distances to the mesh's
// walls and to the solids themselves, and never divides a polygon.
class CutOracle {
 public:
  // A path may stray from the mesh by `slack`, which is for the gaps between tiles.
  CutOracle(Navmesh uploaded, double slack);

  const MeshOracle& ground() const { return ground_; }
  // The usable polygons that hold a place, at about its height.
  std::vector<PolygonId> Under(const Spot& spot, double height_slack) const;

  // Empty if the path keeps to the mesh and its links, and its radius from all else.
  std::string Fault(const Scene& scene, std::span<const PathPoint> points);
  // Whether all within `room` of a place is free, however a cut is rounded.
  bool HasRoom(const Scene& scene, PolygonId polygon, Flat at, double room);
  bool HasRoom(const Scene& scene, const Spot& spot, double room);

 private:
  struct Regions {
    std::vector<Ring> inner;
    std::vector<Ring> outer;
  };
  struct Intrusion {
    const char* what = "";
    PolygonId polygon = kNoNode;
    Approach near;
  };

  // Something that is nearer than `room` to a point or segment on a polygon.
  std::optional<Intrusion> Intruder(const Scene& scene, PolygonId polygon,
                                    std::span<const Flat> place, double room, bool rounded_out);
  std::optional<Intrusion> IntruderAlong(const Scene& scene, PolygonId polygon, Flat from, Flat to);
  const Regions& RegionsOf(const SolidRef& solid, PolygonId polygon);

  const Navmesh uploaded_;
  const MeshOracle ground_{uploaded_, {}};
  const double slack_;
  std::map<std::pair<SolidRef, PolygonId>, Regions> regions_;
  // With whether it was entered by a side that forks.
  using Reached = std::pair<PolygonId, bool>;
  std::vector<Reached> reached_;
};

}  // namespace waypost::testing
