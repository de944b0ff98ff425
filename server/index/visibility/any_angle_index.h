#pragma once

// An index of the shortest lines over a navmesh of even cost. Each polygon lists the corners that
// see into it, so a query finds those in sight of its ends with no search, and hub labels give the
// best pair.
//
// Shen, Cheema, Harabor and Stuckey, "Euclidean Pathfinding with Compressed Path Databases", 2020.
// Du, Shen and Cheema, "Ultrafast Euclidean Shortest Path Computation Using Hub Labeling", 2023.

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/view.h"
#include "server/index/visibility/visibility_labels.h"
#include "server/search/navmesh/arrivals.h"
#include "server/search/scratch.h"

namespace waypost {

// Exact for the view that it was built for, and any that does not differ. Immutable.
class AnyAngleIndex {
 public:
  struct Finding {
    TautRoute path;
    const Arrival* arrival = nullptr;
  };

  // Fails with FAILED_PRECONDITION if the agent can take a link, or finds no navmesh of even cost,
  // and with RESOURCE_EXHAUSTED over the budget.
  static absl::StatusOr<std::unique_ptr<const AnyAngleIndex>> Build(const View& view,
                                                                    const BuildControl& control);

  AnyAngleIndex(VisibilityGraph graph, VisibilityLabels labels)
      : graph_(std::move(graph)), labels_(std::move(labels)) {}

  // The shortest path to any arrival. Nothing if it knows of none, or if rounding keeps the one
  // that it knows from being followed over the polygons; then only a search can tell. Adds the
  // labels that it read to `expanded`.
  std::optional<Finding> Find(const MeshView& view, const MeshPlace& start,
                              const Arrivals& arrivals, Scratch& scratch, uint64_t& expanded) const;

  size_t bytes() const;
  static std::string method() { return "hub labels over the corners' visibility graph"; }

 private:
  // Corners, and how far each is from a place.
  using InSight = std::vector<std::pair<uint32_t, double>>;
  // The best way found to an arrival: by a hub, and then by a corner in the arrival's sight.
  struct Meeting {
    double length = kInfinity;
    const Arrival* arrival = nullptr;
    uint32_t corner = kNoNode;
    size_t index = 0;
  };

  void FindInSight(const MeshPlace& place, InSight& corners) const;
  void Meet(Flat start, const Arrival& arrival, Scratch& scratch, Meeting& best,
            uint64_t& expanded) const;
  void ListCorners(const InSight& from_start, const Meeting& meeting,
                   std::vector<uint32_t>& corners) const;

  // Without its edges.
  VisibilityGraph graph_;
  VisibilityLabels labels_;
};

}  // namespace waypost
