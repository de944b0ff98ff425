#pragma once

// The ground of one polygon that is nearer to a wall than a radius: a strip along each wall, and a
// fan round each corner that juts out. Walls are found by walking out from the polygon, so those of
// other floors do not count.
//
// A fan is made of tangents, at most 46 degrees apart, so it reaches up to 8.7% past the radius.
// Where another wall is near enough for that to matter, one more tangent faces it. So a gap is
// closed only if it is narrower than the agent.

#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "server/graph/navmesh/cutting/convex_area.h"
#include "server/graph/navmesh/patches/patched_mesh.h"

namespace waypost {

// In radii: no margin reaches farther from its wall.
inline constexpr double kMarginReach = 1.087;

// It keeps its memory from one polygon to the next.
class WallMargins {
 public:
  // Ground that the agent cannot use is behind a wall. It takes kNoNode.
  using Usable = absl::FunctionRef<bool(PolygonId)>;

  // Gives false if one wall's margin covers all of the polygon.
  bool Find(const PatchedMesh& mesh, Usable usable, PolygonId polygon, double radius);

  // From a place of the polygon to the nearest wall, if that is within the radius.
  double Clearance(Flat at) const;
  std::span<const Flat> outline() const { return outline_; }
  std::span<const ConvexArea> areas() const { return areas_; }

 private:
  struct Wall {
    SideId side = kNoSide;
    Flat start;
    Flat end;
    Flat way;
    double length = 0;
    // The part of it that is near, from its start.
    double from = 0;
    double to = 0;
  };
  // The shares of the polygon's side from which a walk can have come.
  struct Window {
    double from = 0;
    double to = 1;
  };
  struct Visit {
    SideId entry = kNoSide;
    Window window;
  };

  bool WalkOut(SideId exit);
  bool TurnsBackAtFork(SideId entry, SideId exit) const;
  bool AddWall(SideId side, double from, double to);
  bool AddWallPart(const Wall& wall);
  double ShortestWall(SideId side) const;
  double RadiusAt(Flat at) const;
  void AddStrip(const Wall& wall);
  // The wall that goes on from this one's start or end, if that is plain.
  SideId WallBeyond(const Wall& wall, bool at_end) const;
  void AddCorner(const Wall& wall, bool at_end);
  // From one normal, clockwise to another, and `overlap` past both.
  void AddFan(Flat corner, Flat first, double angle, Flat last, double overlap = 0);

  const PatchedMesh* mesh_ = nullptr;
  const Usable* usable_ = nullptr;
  PolygonId polygon_ = kNoNode;
  double radius_ = 0;
  std::vector<Flat> outline_;
  std::vector<Wall> walls_;
  std::vector<Visit> waiting_;
  absl::flat_hash_map<PolygonId, Window> seen_;
  // The walls that start at a corner that has its fan.
  std::vector<SideId> fanned_;
  std::vector<ConvexArea> areas_;
};

}  // namespace waypost
