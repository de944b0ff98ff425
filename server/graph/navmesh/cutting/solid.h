#pragma once

#include <optional>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/graph/navmesh/cutting/convex_area.h"
#include "server/graph/navmesh/cutting/line_hit.h"
#include "server/graph/navmesh/mesh.h"
#include "server/graph/shape.h"

namespace waypost {

// A shape as a navmesh is cut by it: convex areas as seen from above, and a range of heights. A
// circle becomes the polygon of 24 sides round it. Immutable.
class Solid {
 public:
  // Fails with INVALID_ARGUMENT, naming the field, if a number is bad or an outline crosses itself.
  static absl::StatusOr<Solid> Of(const Shape& shape, UpAxis up);

  // As a Box in the mesh's own axes, where a height without a limit is the largest allowed.
  Box Bounds(UpAxis up) const;
  // The areas in which a polygon's surface is inside it; none if it does not reach the polygon.
  // Where it holds only some heights of an uneven polygon, those are rounded out to convex ones.
  std::vector<ConvexArea> AreasOn(const Mesh& mesh, PolygonId polygon) const;
  // With heights widened by `margin`.
  bool Holds(const Spot& spot, double margin, UpAxis up) const;
  // Where a line goes into it. One that starts inside does not.
  std::optional<LineHit> Entry(const Spot& from, const Spot& to, UpAxis up) const;
  void ForEachPolygonNear(const Mesh& mesh, absl::FunctionRef<void(PolygonId)> visit) const;

 private:
  absl::Status Fill(const Sphere& sphere, UpAxis up);
  absl::Status Fill(const Box& box, UpAxis up);
  absl::Status Fill(const Polygon& polygon, UpAxis up);
  absl::Status Fill(const TurnedBox& box, UpAxis up);
  absl::Status Fill(const Cylinder& cylinder, UpAxis up);

  std::vector<ConvexArea> parts_;
  FlatBox bounds_;
  double low_ = 0;
  double high_ = 0;
  // Of its narrowest part, where that may be none.
  double width_ = kInfinity;
  // A sphere's, whose section depends on the height.
  std::optional<Sphere> sphere_;
};

// Meshes were mostly floats once, so a gap that their rounding could have made is none.
double SliverWidth(Flat at);
CutTolerance ToleranceFor(std::span<const Flat> outline);
std::vector<Flat> OutlineOf(const Mesh& mesh, PolygonId polygon);

}  // namespace waypost
