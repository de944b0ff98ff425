#pragma once

#include <optional>
#include <vector>

#include "server/graph/navmesh/mesh_view.h"
#include "server/search/navmesh/stamped_map.h"

namespace waypost {

// Follows straight lines from polygon to polygon. Where a line touches a corner or runs along a
// side, it tries each way past. It keeps its memory from one line to the next.
class LineTracer {
 public:
  // Whether the line can be walked, in at most `budget` steps, which it lowers. With a `unit_cost`
  // it keeps to polygons that cost that much.
  bool Trace(const MeshView& view, const MeshPlace& from, const MeshPlace& to,
             std::optional<double> unit_cost, int64_t& budget);

  // Those of the last line, after its start.
  const Route& steps() const { return steps_; }

 private:
  struct Choice {
    Step step;
    size_t depth = 0;
    // Along the line, times its length.
    double progress = 0;
  };

  Route steps_;
  std::vector<Choice> untried_;
  StampedMap touched_;
};

}  // namespace waypost
