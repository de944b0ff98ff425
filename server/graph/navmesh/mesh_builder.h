#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/edge.h"
#include "server/graph/limits.h"
#include "server/graph/navmesh/mesh.h"
#include "server/graph/waypoint/waypoint_graph.h"

namespace waypost {

// The fields of these three mean what those of the same name in proto/waypost/v1/navmesh.proto
// mean.
struct PolygonTraits {
  uint32_t area = 0;
  Abilities needs = 0;
  double cost = 1;
  bool blocked = false;
};

struct MeshJoin {
  uint32_t polygon = 0;
  uint32_t side = 0;
  uint32_t other_polygon = 0;
  uint32_t other_side = 0;
};

struct MeshLink {
  Point from;
  Point to;
  EdgeTraits traits;
  std::optional<double> snap_distance;
};

// Checks and collects the content of a navmesh. Errors name the field; callers add the line or
// item.
class MeshBuilder {
 public:
  static constexpr size_t kMaxCorners = 4096;

  explicit MeshBuilder(UpAxis up_axis, const GraphLimits& limits = {});

  absl::Status AddAreaType(AreaType type) { return graph_.AddAreaType(std::move(type)); }

  // Polygons are numbered from 0 as they are added. One without area as seen from above, such as
  // bakers leave, is taken if it is not concave.
  absl::Status AddPolygon(std::span<const Point> corners, const PolygonTraits& traits = {},
                          std::span<const Point> detail = {});
  uint32_t polygon_count() const { return static_cast<uint32_t>(traits_.size()); }

  // Both polygons must have been added, and the sides must lie along one line. Where they do not
  // overlap, or an earlier join has taken the stretch, it does nothing; so it may come twice.
  absl::Status AddJoin(const MeshJoin& join);
  // Joins the sides that have the same two corners, among the polygons added so far.
  void JoinEqualSides();

  absl::Status AddLink(const MeshLink& link);

  // Fails if there is no polygon, or the graph that is searched would pass the limits.
  absl::StatusOr<WaypointGraph> Build() &&;

 private:
  // A stretch of a side, as shares of its length, and the stretch that it leads to.
  struct Opening {
    SideId side = kNoSide;
    double from = 0;
    double to = 0;
  };

  SideId SideOf(uint32_t polygon, uint32_t side) const;
  void Join(SideId a, SideId b);
  void SplitSides();

  std::shared_ptr<Mesh> mesh_ = std::make_shared<Mesh>();
  GraphLimits limits_;
  WaypointGraphBuilder graph_;
  std::vector<PolygonTraits> traits_;
  std::vector<bool> reversed_;  // By polygon: whether its corners came clockwise.
  // Openings 2i and 2i + 1 face each other.
  std::vector<Opening> openings_;
  std::vector<uint32_t> last_opening_;     // By side.
  std::vector<uint32_t> earlier_opening_;  // By opening: the one before it on its side.
  std::vector<MeshLink> links_;
};

}  // namespace waypost
