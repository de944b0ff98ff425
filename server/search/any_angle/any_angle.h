#pragma once

// Polyanya: A* whose nodes are not points but stretches of the sides between polygons, each with
// the last corner from which all of it is in sight. Expanding one pushes it across the polygon
// behind, and bends at its ends for what they hide. It finds the shortest path as seen from above,
// with no preprocessing, where every polygon costs the same. Choose it when the last percent of
// length matters more than speed.
//
// Cui, Harabor and Grastien, "Compromise-free Pathfinding on a Navigation Mesh", 2017.

#include <cstdint>
#include <vector>

#include "server/graph/navmesh/mesh_view.h"
#include "server/search/any_angle/side_distances.h"
#include "server/search/any_angle/wedge.h"
#include "server/search/best_first/open_list.h"
#include "server/search/navmesh/arrivals.h"
#include "server/search/navmesh/dead_end_filter.h"
#include "server/search/navmesh/stamped_map.h"
#include "server/search/search_limits.h"

namespace waypost {

// One search, in slices. It takes every polygon to cost as little as the cheapest. Requires at
// least one arrival, and its arguments must outlive it.
class AnyAngleSearch {
 public:
  AnyAngleSearch(const MeshView& view, const MeshPoint& start, const Arrivals& arrivals,
                 const SearchLimits& limits);

  // Adds the nodes that it expanded to `expanded`.
  SearchStatus Continue(Clock::time_point pause_at, uint64_t& expanded);

  // After kFound: the route through the path's polygons, and where it ends.
  Route Trace() const;
  const Arrival& arrival() const { return arrivals_.all()[nodes_[found_].subject]; }

 private:
  // A point where paths bend or begin, and the length of the way there.
  struct Root {
    Flat at;
    double length = 0;
    // A shorter way to the same point has been found since.
    bool beaten = false;
  };
  enum class Kind : uint8_t { kStart, kStretch, kLink, kArrival };
  struct Node {
    Kind kind = Kind::kStart;
    // The side being left by, or the index of a link or an arrival.
    uint32_t subject = 0;
    uint32_t parent = 0;
    uint32_t root = 0;
    // Shares of the side, from its start on the right to its end on the left.
    double right = 0;
    double left = 1;
  };

  SearchStatus ExpandUntil(Clock::time_point pause_at, uint64_t& expanded);
  // These append the successors of a node to `nodes_`.
  void Expand(uint32_t index);
  void SpreadWhole(uint32_t parent, PolygonId polygon, SideId entry, uint32_t root);
  void SpreadWedge(uint32_t parent, const Node& node, SideId entry, const Wedge& wedge);
  // `wedge` is null if all of the polygon is in sight.
  void AddEnds(uint32_t parent, PolygonId polygon, uint32_t root, const Wedge* wedge);
  void AddUnlessRepeated(const Node& node);
  bool Crosses(SideId side) const;

  // These give a root, or kNoNode if the point is no corner or is nearer by another way. The key
  // is the same for all roots on one corner, or at one end of a link.
  uint32_t Bend(uint32_t from, SideId side, bool at_start);
  uint32_t AddRoot(uint64_t key, Flat at, double length);

  void Push(uint32_t index);
  double Estimate(Flat root, Flat right, Flat left) const;

  const MeshView& view_;
  const PatchedMesh& mesh_;
  MeshPoint start_;
  const Arrivals& arrivals_;
  SearchLimits limits_;
  double unit_cost_;
  // Below 1 if some link costs less than walking.
  double estimate_scale_;
  double hair_;
  Box arrival_bounds_;

  std::vector<Node> nodes_;
  std::vector<Root> roots_;
  OpenList open_;
  // The only successor of the last node expanded, which needs no place in the order.
  uint32_t next_ = 0;
  DeadEndFilter dead_ends_;
  bool skips_dead_ends_;
  StampedMap best_roots_;
  // By root and side, the last node added. It ends the circling round a root, and keeps equal ways
  // to a corner from multiplying.
  StampedMap last_added_;
  SideDistances side_distances_;
  uint64_t expanded_ = 0;
  bool pruned_by_cost_ = false;
  uint32_t found_ = 0;
};

}  // namespace waypost
