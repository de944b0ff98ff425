#pragma once

// Makes a walk over ground of one cost as straight as its surroundings allow. A search picks a
// corridor by a few points, and the taut line through it then bends at corners that are no walls,
// and goes round trees that a straighter line would miss. So each bend is put to three tests:
// whether the points before and after it see each other, whether the line has come away from it,
// and whether the corridor can pass on the other side of it. Each change shortens the line.
//
// The last test is the flip of Sharp and Crane, "You Can Find Geodesic Paths in Triangle Meshes by
// Just Flipping Edges", 2020.

#include <span>
#include <vector>

#include "server/graph/navmesh/funnel.h"
#include "server/graph/navmesh/mesh_view.h"
#include "server/search/navmesh/line_tracer.h"

namespace waypost {

// The polygons that a path crosses, and its line over them.
struct TautRoute {
  Route route;
  std::vector<TurningPoint> turns;
  // With lengths as seen from above.
  double cost = 0;
};

// It keeps its memory from one walk to the next.
class Straightener {
 public:
  // Extends `taut` from its last turn, over `steps` or better ones, to a place of their last
  // polygon. Its work is in proportion to the steps.
  void Extend(const MeshView& view, std::span<const Step> steps, Flat end, TautRoute& taut);

 private:
  // The line from the turn before, of which the steps wait in `steps_ahead_`.
  struct Leg {
    uint32_t step_count = 0;
    Flat end;
  };

  // Pulls the line from `start` through `corridor_`, and gives its length.
  double Pull(Flat start, Flat end);
  // Puts the line that was pulled last before all that waits.
  void PutAhead();
  void TakeLeg();
  bool Touches(Step step, Flat at) const;
  void AddToCorridor(std::span<const Step> steps);
  // Fills `corridor_` with the steps after one, by way of a straight line, if that is clear.
  bool TraceCorridor(uint32_t after, const TurningPoint& from, const TurningPoint& to);
  // These look at the last turn but one, and put a better line in place of the two round it.
  void Improve();
  bool TryLine(const TurningPoint& from, const TurningPoint& to);
  bool TryLineWithinArea(const TurningPoint& from, const TurningPoint& bend,
                         const TurningPoint& to);
  bool TryOtherSide(const TurningPoint& from, const TurningPoint& bend, const TurningPoint& to);
  bool TurnRound(PolygonId polygon, Flat corner, bool on_left);

  const MeshView* view_ = nullptr;
  TautRoute* taut_ = nullptr;
  // The turn that the walk starts at.
  size_t first_turn_ = 0;
  double unit_cost_ = 0;
  int64_t budget_ = 0;
  // Both are stacks.
  std::vector<Leg> legs_ahead_;
  Route steps_ahead_;
  Route corridor_;
  Route round_;
  std::vector<Gate> gates_;
  std::vector<GateBend> bends_;
  LineTracer tracer_;
};

}  // namespace waypost
