#pragma once

#include <memory>
#include <span>
#include <vector>

#include "server/planners/path_search.h"
#include "server/search/timed/interval_space.h"

namespace waypost {

// What a timed search needs of one kind of graph, for one query.
class TimedGround {
 public:
  virtual ~TimedGround() = default;

  virtual const Motion& motion() const = 0;
  // Never more than the cost to an end.
  virtual double Estimate(Pose pose) const = 0;
  // The goal that a path which ends here has reached, if any.
  virtual std::optional<uint32_t> GoalAt(Pose pose) const = 0;
  // One for each stop.
  virtual std::vector<PathPoint> PointsOf(std::span<const IntervalSpace::Stop> stops) const = 0;
};

// What the arguments refer to must outlive the result.
std::unique_ptr<TimedGround> MakeTimedGround(const GridView& view, const Problem& problem,
                                             const Method& method, Scratch& scratch);
std::unique_ptr<TimedGround> MakeTimedGround(const WaypointView& view, const Problem& problem,
                                             const Method& method, Scratch& scratch);
std::unique_ptr<TimedGround> MakeTimedGround(const MeshView& view, const Problem& problem,
                                             const Method& method, Scratch& scratch);

}  // namespace waypost
