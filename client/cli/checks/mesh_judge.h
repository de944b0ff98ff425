#pragma once

#include <vector>

#include "client/cli/checks/verdict.h"
#include "client/cli/input/scenario.h"
#include "waypost/v1/graph.pb.h"
#include "waypost/v1/path.pb.h"

namespace waypost::cli {

// Judges replies on a navmesh whose height is z, as seen from above. It shares no code with the
// server, and does not look at doors or at which sides are joined.
class MeshJudge {
 public:
  explicit MeshJudge(const v1::Graph& graph);

  // A path that claims to be the shortest must match the scenario to 1 part in 10,000, and any
  // other must be no shorter.
  Verdict Judge(const Scenario& scenario, const v1::PathReply& reply) const;

 private:
  struct Spot {
    double x = 0;
    double y = 0;
  };
  struct Floor {
    std::vector<Spot> corners;  // Anticlockwise.
    Spot min;
    Spot max;
  };

  void AddFloor(const v1::NavmeshPolygon& polygon);
  // Whether polygons that a walker can use lie under the whole segment.
  bool Covers(Spot from, Spot to) const;
  Verdict JudgePath(const Scenario& scenario, const v1::PathReply& reply) const;

  std::vector<Floor> floors_;
  bool costs_are_lengths_ = true;
};

}  // namespace waypost::cli
