#pragma once

// The tree of taut paths between one place and the centre of each polygon. Its other nodes are the
// turning points of those paths, so a path is read off it by following parents.

#include <queue>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "server/search/navmesh/line_tracer.h"
#include "server/search/navmesh/taut_frontier.h"
#include "server/search/search_limits.h"

namespace waypost {

// One tree, grown in slices. The view and the frontier must outlive it, and nothing else may use
// the frontier until it ends.
class TautTree {
 public:
  struct Node {
    // An uploaded polygon, for the first of its pieces. Other pieces and turning points have
    // numbers from the polygon count up.
    uint64_t id = 0;
    // The root is its own parent.
    uint64_t parent = 0;
    // As a path query counts it.
    double cost = 0;
    Spot spot;
  };

  // The root stands for its own polygon.
  TautTree(const MeshView& view, const MeshPoint& root, TautFrontier::Direction direction,
           double max_cost, uint64_t max_nodes, TautFrontier& frontier);

  // Visits the nodes within the limits, the cheapest first. Gives kFound once it has visited all
  // that are within `max_cost`, kOverBudget or kPaused.
  SearchStatus Continue(Clock::time_point pause_at, uint64_t& expanded,
                        absl::FunctionRef<void(const Node&)> visit);

 private:
  struct Centre {
    PolygonId polygon = kNoNode;
    TautFrontier::Reach reach;
  };

  // Each of these does a little, and gives false once its stage is over.
  bool Flood();
  bool Place();
  // The node of a corner, which it makes, with those before it, if need be.
  uint32_t NodeOf(uint32_t corner);
  uint64_t IdOf(PolygonId polygon);
  uint32_t Add(uint64_t id, const Spot& spot, uint32_t parent, double cost);
  // The corner to go straight to from a place, if `corner` is the next.
  uint32_t NextTurn(const MeshPlace& from, uint32_t corner);
  // In the mean, of a line that may run along cheaper ground.
  double UnitCostOfLine(const MeshPlace& from, uint32_t corner);
  bool StartsLabel(uint32_t corner) const;
  bool IsInTheOpen(uint32_t corner) const;

  const MeshView& view_;
  const PatchedMesh& mesh_;
  const SearchLimits limits_;
  TautFrontier& frontier_;
  const PolygonId root_;
  uint64_t next_id_ = mesh_.uploaded().polygon_count();
  absl::flat_hash_set<PolygonId> named_;
  LineTracer tracer_;
  bool flooded_ = false;
  bool cut_short_ = false;
  std::vector<Centre> centres_;
  absl::flat_hash_map<PolygonId, uint32_t> places_;
  size_t placed_ = 0;
  absl::flat_hash_map<uint32_t, uint32_t> corner_nodes_;
  std::vector<Node> nodes_;
  using Entry = std::pair<double, uint32_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> unvisited_;
  uint64_t visited_ = 0;
};

}  // namespace waypost
