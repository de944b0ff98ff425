#pragma once

#include <memory>
#include <span>
#include <vector>

#include "server/graph/navmesh/mesh_path.h"
#include "server/planners/end_points.h"
#include "server/planners/search_result.h"

namespace waypost {

// What is left of the points that an agent was sent, where shaping took them off the planner's
// route. Each call takes a view of the kind that it was made for.
class SentLine {
 public:
  virtual ~SentLine() = default;

  virtual NodeId end() const = 0;
  // Drops the part before `node`. Gives false if the line does not pass it.
  virtual bool Advance(const View& view, NodeId node) = 0;
  // Says where the agent is on its node.
  virtual void SetPosition(Flat /*position*/) {}
  // Moves onto the nodes of a version where cuts have made others, and the agent is at `start`.
  // Gives false if it can no longer be walked.
  virtual bool Retrace(const View& /*before*/, const View& /*after*/, const Place& /*start*/) {
    return false;
  }
  // Infinite if it cannot be walked.
  virtual double Cost(const View& view) const = 0;
  // A planner's route that is this many times dearer than the line may still shape into a cheaper.
  virtual double slack() const { return 1; }
};

// What DescribeResult made of a result that has a path.
struct Shaping {
  const SearchResult& result;
  std::span<const PathPoint> points;
  std::vector<MeshLeg> legs;
  double saving = 0;
  double radius = 0;
};

// Null if the points follow the route.
std::unique_ptr<SentLine> MakeSentLine(const GridView& view, Shaping& shaping);
std::unique_ptr<SentLine> MakeSentLine(const MeshView& view, Shaping& shaping);
template <typename AnyView>
std::unique_ptr<SentLine> MakeSentLine(const AnyView& /*view*/, Shaping& /*shaping*/) {
  return nullptr;
}

}  // namespace waypost
