#pragma once

// Polyanya: A* whose nodes are not points but stretches of the sides between polygons, each with
// the last corner from which all of it is in sight. Expanding one pushes it across the polygon
// behind, and bends at its ends for what they hide. It finds the shortest path as seen from above,
// with no preprocessing, where every polygon costs the same. Choose it when the last percent of
// length matters more than speed.
//
// Cui, Harabor and Grastien, "Compromise-free Pathfinding on a Navigation Mesh", 2017.

#include <cstdint>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "server/graph/navmesh/mesh_view.h"
#include "server/search/navmesh/arrivals.h"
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
    // The same for all roots on one corner, or at one end of a link.
    uint64_t key = 0;
  };
  enum class Kind : uint8_t { kStart, kStretch, kLink, kArrival };
  struct Node {
    Kind kind = Kind::kStart;
    // The side being left by, or the index of a link or an arrival.
    uint32_t subject = 0;
    uint32_t parent = 0;
    Root root;
    // Shares of the side, from its start on the right to its end on the left.
    double right = 0;
    double left = 1;
  };
  // What a root sees of a polygon: all of it, or what lies between two rays.
  struct Sight;

  void Expand(uint32_t index);
  void ExpandStretch(uint32_t index);
  void Spread(uint32_t parent, PolygonId polygon, SideId entry, const Sight& sight);
  void OfferEnds(uint32_t parent, PolygonId polygon, const Sight& sight);
  void PushStretch(const Node& node, bool may_repeat);
  void Push(const Node& node, double estimate);
  // False if the root is known to be nearer by another way.
  bool Settle(const Root& root);
  bool Bend(const Root& from, SideId side, bool at_start, Root& bent);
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
  using Entry = std::pair<double, uint32_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open_;
  absl::flat_hash_map<uint64_t, double> root_lengths_;
  // By root and side, the last node pushed. It ends the circling round a root, and keeps equal ways
  // to a corner from multiplying.
  absl::flat_hash_map<std::pair<uint64_t, SideId>, uint32_t> pushed_;
  uint64_t expanded_ = 0;
  bool pruned_by_cost_ = false;
  uint32_t found_ = 0;
};

}  // namespace waypost
