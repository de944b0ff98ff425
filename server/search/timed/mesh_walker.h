#pragma once

#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "server/graph/navmesh/mesh_view.h"
#include "server/search/navmesh/arrivals.h"
#include "server/search/timed/motion.h"

namespace waypost {

// An agent that goes at one speed over a navmesh, and can stop at a few points of each side, at the
// ends of links, and at the turning points of a guide: the path that it would take if nothing were
// in its way. It goes straight between any two of those on one polygon, and along the guide.
//
// The node of a pose is a polygon, whose manner tells an arrival on it; or past those, the end of a
// link, a side, or the guide, whose first point is the start. The edge of a move is a link, as in a
// Step, or else the polygon that it ends on.
class MeshWalker final : public Motion {
 public:
  // The view and the arrivals must outlive it. The guide may be the start alone.
  MeshWalker(const MeshView& view, const Arrivals& arrivals, std::vector<PathPoint> guide,
             double speed);

  // The nodes at the ends of a link.
  static std::pair<NodeId, NodeId> NodesOf(const PatchedMesh& mesh, uint32_t link) {
    return {mesh.polygon_limit() + 2 * link, mesh.polygon_limit() + 2 * link + 1};
  }

  Pose start() const override { return {guide_node_}; }
  void ForEachMove(Pose pose, absl::FunctionRef<void(const Move&)> visit) const override;
  Point PositionOf(Pose pose) const override;
  double SpeedAt(Pose /*pose*/) const override { return 0; }
  bool MayEndAt(Pose /*pose*/) const override { return true; }

 private:
  uint32_t StopsOn(SideId side) const;
  Pose PoseOfGuide(size_t point) const;
  void CrossPolygon(Pose from, PolygonId polygon, absl::FunctionRef<void(const Move&)> visit) const;
  void Walk(const Point& from, Pose to, PolygonId polygon,
            absl::FunctionRef<void(const Move&)> visit) const;

  const MeshView& view_;
  const PatchedMesh& mesh_;
  const Arrivals& arrivals_;
  const std::vector<PathPoint> guide_;
  const double speed_;
  const NodeId first_side_node_;
  const NodeId guide_node_;
  // By pose, the point of the guide that follows it.
  absl::flat_hash_map<uint64_t, std::pair<Pose, PolygonId>> onward_;
  absl::flat_hash_map<PolygonId, std::vector<Pose>> guide_on_;
};

}  // namespace waypost
