#pragma once

#include <span>
#include <vector>

#include "server/graph/navmesh/mesh_path.h"
#include "server/graph/view.h"
#include "server/search/chase.h"

namespace waypost {

// What is left of the path that an agent was last sent. Each call takes the view of the last Carry,
// or the first.
class Course {
 public:
  // No path.
  Course() = default;
  explicit Course(Corridor corridor) : corridor_(std::move(corridor)) {}

  // Says that the agent was sent these straight segments, and not the planner's route.
  void SetSmoothed(const GridView& view, std::span<const PathPoint> points, double radius);
  // Says that it was sent this path over a navmesh. Its cost is then as seen from above.
  void SetPulled(std::vector<MeshLeg> legs) { legs_ = std::move(legs); }
  // Says where the agent is in its polygon.
  void SetPosition(Flat position) { position_ = position; }

  bool empty() const { return corridor_.route.empty() && line_.empty() && legs_.empty(); }
  bool smoothed() const { return !line_.empty(); }
  NodeId end() const {
    if (!legs_.empty()) return legs_.back().polygon;
    return (smoothed() ? line_ : corridor_.route).back().node;
  }

  // Drops the part before `node`. Gives false if the path does not pass it.
  bool Advance(const View& view, NodeId node);
  // Infinite if it cannot be walked.
  double Cost(const View& view);
  // Moves on to another version, where no new path between its ends costs less than
  // `cheapest_new`. `nodes_changed` is as in Delta.
  void Carry(const View& before, const View& after, bool nodes_changed, double cheapest_new);

  // The planner's route. It is empty once a smoothed or pulled path has led the agent off it.
  const Corridor& corridor(const View& view);

 private:
  bool AdvanceOnLine(const Grid& grid, NodeId node);
  double LineCost(const View& view) const;
  double LegsCost(const MeshView& view) const;

  Corridor corridor_;
  // Whether the agent has moved since the corridor's cost and floor were set.
  bool advanced_ = false;

  // A smoothed path, whose steps may go at any angle. The agent is somewhere on the first.
  Route line_;
  NodeId agent_ = kNoNode;
  double radius_ = 0;

  std::vector<MeshLeg> legs_;
  Flat position_;
};

}  // namespace waypost
