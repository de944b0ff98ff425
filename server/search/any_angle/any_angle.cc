#include "server/search/any_angle/any_angle.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "server/base/hot_code.h"
#include "server/graph/navmesh/funnel.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

// The keys of corners are the ids of sides.
constexpr uint64_t kFirstLinkKey = uint64_t{1} << 32;
constexpr uint64_t kNodesPerClockRead = 64;
constexpr size_t kMaxArrivalsToEstimate = 8;

// The shortest way from a root to a goal that touches a segment. It tests no signs, which rounding
// decides when all four points are in line.
double LengthThrough(Flat root, Flat right, Flat left, Flat goal) {
  const Flat along = left - right;
  const double root_height = std::abs(Cross(along, root - right));
  const double heights = root_height + std::abs(Cross(along, goal - right));
  // Over the place where the shortest way would touch the segment's whole line.
  const Flat aim = heights == 0 ? root : root + (goal - root) * (root_height / heights);
  const Flat touch = right + along * NearestShare(right, left, aim);
  return Distance(root, touch) + Distance(touch, goal);
}

}  // namespace

AnyAngleSearch::AnyAngleSearch(const MeshView& view, const MeshPoint& start,
                               const Arrivals& arrivals, const SearchLimits& limits)
    : view_(view),
      mesh_(view.mesh()),
      start_(start),
      arrivals_(arrivals),
      limits_(limits),
      unit_cost_(view.unit_costs().Floor()),
      estimate_scale_(std::min(1.0, view.least_cost_per_length() / unit_cost_)),
      hair_(100 * Hair(start.spot.at)),
      nodes_(1),
      roots_{{start.spot.at}},
      skips_dead_ends_(arrivals.all().size() <= DeadEndFilter::kMostGoals),
      side_distances_(100 * hair_) {
  nodes_.reserve(1024);
  best_roots_.Clear();
  last_added_.Clear();
  for (const Arrival& arrival : arrivals.all()) {
    arrival_bounds_.Add({arrival.point.spot.at.x, arrival.point.spot.at.y});
    if (skips_dead_ends_) dead_ends_.KeepOpen(mesh_, arrival.point.polygon);
  }
}

SearchStatus AnyAngleSearch::Continue(Clock::time_point pause_at, uint64_t& expanded) {
  return RunHot([&] { return ExpandUntil(pause_at, expanded); });
}

SearchStatus AnyAngleSearch::ExpandUntil(Clock::time_point pause_at, uint64_t& expanded) {
  while (next_ != kNoNode || !open_.empty()) {
    const uint32_t index = next_ != kNoNode ? std::exchange(next_, kNoNode) : open_.Pop();
    if (nodes_[index].kind == Kind::kArrival) {
      found_ = index;
      return SearchStatus::kFound;
    }
    if (roots_[nodes_[index].root].beaten) continue;
    if (expanded_ == limits_.max_expansions) return SearchStatus::kOverBudget;
    auto first = static_cast<uint32_t>(nodes_.size());
    Expand(index);
    if (nodes_.size() == first + 1 && nodes_[first].kind == Kind::kStretch &&
        nodes_[first].root == nodes_[index].root) {
      next_ = first++;
    }
    for (; first < nodes_.size(); ++first) Push(first);
    ++expanded;
    if (++expanded_ % kNodesPerClockRead == 0 && Clock::now() >= pause_at) {
      return SearchStatus::kPaused;
    }
  }
  return pruned_by_cost_ ? SearchStatus::kOverBudget : SearchStatus::kUnreachable;
}

uint32_t AnyAngleSearch::AddRoot(uint64_t key, Flat at, double length) {
  uint32_t& best = best_roots_[key];
  if (best != StampedMap::kAbsent) {
    if (length > roots_[best].length + hair_) return kNoNode;
    // An equal way may come from another direction, and so see something else.
    if (length >= roots_[best].length - hair_) return best;
    roots_[best].beaten = true;
  }
  best = static_cast<uint32_t>(roots_.size());
  roots_.push_back({at, length});
  return best;
}

uint32_t AnyAngleSearch::Bend(uint32_t from, SideId side, bool at_start) {
  const SideId wall = at_start ? view_.WallAtStartOf(side) : view_.WallAtEndOf(side);
  if (wall == kNoSide) return kNoNode;
  const Flat at = at_start ? mesh_.start(side) : mesh_.end(side);
  return AddRoot(wall, at, roots_[from].length + Distance(roots_[from].at, at));
}

inline bool AnyAngleSearch::Crosses(SideId side) const {
  return !mesh_.is_wall(side) && !(skips_dead_ends_ && dead_ends_.Skips(mesh_, side)) &&
         view_.CanUse(mesh_.neighbour(side));
}

void AnyAngleSearch::Expand(uint32_t index) {
  const Node node = nodes_[index];
  if (node.kind != Kind::kStretch) {
    const PolygonId polygon =
        node.kind == Kind::kStart ? start_.polygon : mesh_.links()[node.subject].edge.to;
    return SpreadWhole(index, polygon, kNoSide, node.root);
  }
  const SideId entry = mesh_.twin(node.subject);
  const Flat root = roots_[node.root].at;
  const Flat start = mesh_.start(node.subject);
  const Flat end = mesh_.end(node.subject);
  const Facing facing = FacingOf(root, start, end, hair_);
  if (facing == Facing::kFront) {
    const Wedge wedge{root, Between(start, end, node.right) - root,
                      Between(start, end, node.left) - root};
    const double length = roots_[node.root].length;
    // A stretch that holds neither end of its side is seldom stopped, and not worth the check.
    // At a fork a longer way may be the only one that turns back onto the other floor.
    if ((node.right == 0 || node.left == 1) && !mesh_.flags(node.subject).forks &&
        !side_distances_.Admit(mesh_, node.subject,
                               {node.right, length + Distance({}, wedge.right)},
                               {node.left, length + Distance({}, wedge.left)})) {
      return;
    }
    return SpreadWedge(index, node, entry, wedge);
  }
  uint32_t from = node.root;
  if (facing != Facing::kTouches) {
    const bool at_start = facing == Facing::kFromStart;
    if (at_start ? node.right != 0 : node.left != 1) return;
    from = Bend(from, node.subject, at_start);
  }
  if (from != kNoNode) SpreadWhole(index, mesh_.polygon_of(entry), entry, from);
}

void AnyAngleSearch::SpreadWhole(uint32_t parent, PolygonId polygon, SideId entry, uint32_t root) {
  TraceExpansion(polygon);
  AddEnds(parent, polygon, root, nullptr);
  for (const SideId side : mesh_.sides(polygon)) {
    if (side != entry && Crosses(side)) AddUnlessRepeated({Kind::kStretch, side, parent, root});
  }
}

void AnyAngleSearch::SpreadWedge(uint32_t parent, const Node& node, SideId entry,
                                 const Wedge& wedge) {
  const PolygonId polygon = mesh_.polygon_of(entry);
  TraceExpansion(polygon);
  AddEnds(parent, polygon, node.root, &wedge);
  // Where a path may bend to reach what lies beyond each ray. It is found only if it is needed.
  std::optional<uint32_t> round_right;
  std::optional<uint32_t> round_left;
  for (const SideId side : mesh_.sides(polygon)) {
    if (side == entry || !Crosses(side)) continue;
    const auto [enters, leaves] = wedge.Clip(mesh_.start(side), mesh_.end(side), hair_);
    if (enters < leaves)
      nodes_.push_back({Kind::kStretch, side, parent, node.root, enters, leaves});
    if (enters > 0 && node.right == 0) {
      if (!round_right) round_right = Bend(node.root, node.subject, true);
      if (*round_right != kNoNode)
        AddUnlessRepeated({Kind::kStretch, side, parent, *round_right, 0, enters});
    }
    if (leaves < 1 && node.left == 1) {
      if (!round_left) round_left = Bend(node.root, node.subject, false);
      if (*round_left != kNoNode)
        AddUnlessRepeated({Kind::kStretch, side, parent, *round_left, leaves, 1});
    }
  }
}

inline void AnyAngleSearch::AddEnds(uint32_t parent, PolygonId polygon, uint32_t root,
                                    const Wedge* wedge) {
  // The ends of a stretch are on the polygon, so a way by one of them is always legal.
  const auto length_to = [&](Flat at) {
    const Root& from = roots_[root];
    Flat by = at;
    if (wedge != nullptr && Cross(wedge->right, at - from.at) < 0) by = from.at + wedge->right;
    if (wedge != nullptr && Cross(wedge->left, at - from.at) > 0) by = from.at + wedge->left;
    return from.length + Distance(from.at, by) + Distance(by, at);
  };
  for (const Arrival& arrival : arrivals_.On(polygon)) {
    const auto index = static_cast<uint32_t>(&arrival - arrivals_.all().data());
    nodes_.push_back({Kind::kArrival, index, parent, static_cast<uint32_t>(roots_.size())});
    roots_.push_back({arrival.point.spot.at, length_to(arrival.point.spot.at)});
  }
  for (const uint32_t id : mesh_.LinksFrom(polygon)) {
    const Mesh::Link& link = mesh_.links()[id];
    if (view_.LinkCost(id) == kInfinity) continue;
    const size_t known = roots_.size();
    const uint32_t exit = AddRoot(kFirstLinkKey + id, link.end.at,
                                  length_to(link.start.at) + view_.LinkCost(id) / unit_cost_);
    if (exit == known) nodes_.push_back({Kind::kLink, id, parent, exit});
  }
}

void AnyAngleSearch::AddUnlessRepeated(const Node& node) {
  uint32_t& last = last_added_[(uint64_t{node.root} << 32) | node.subject];
  if (last != StampedMap::kAbsent && nodes_[last].right <= node.right &&
      nodes_[last].left >= node.left)
    return;
  last = static_cast<uint32_t>(nodes_.size());
  nodes_.push_back(node);
}

void AnyAngleSearch::Push(uint32_t index) {
  const Node& node = nodes_[index];
  const Root& root = roots_[node.root];
  double key = root.length;
  if (node.kind == Kind::kLink) key += Estimate(root.at, root.at, root.at);
  if (node.kind == Kind::kStretch) {
    const Flat start = mesh_.start(node.subject);
    const Flat end = mesh_.end(node.subject);
    key += Estimate(root.at, Between(start, end, node.right), Between(start, end, node.left));
  }
  if (limits_.Affords(key * unit_cost_)) {
    open_.Push(index, key);
  } else {
    pruned_by_cost_ = true;
  }
}

double AnyAngleSearch::Estimate(Flat root, Flat right, Flat left) const {
  if (arrivals_.all().size() > kMaxArrivalsToEstimate) {
    return estimate_scale_ * Distance(Metric::kEuclidean, Point{root.x, root.y}, arrival_bounds_);
  }
  double least = kInfinity;
  for (const Arrival& arrival : arrivals_.all()) {
    least = std::min(least, LengthThrough(root, right, left, arrival.point.spot.at));
  }
  return estimate_scale_ * least;
}

Route AnyAngleSearch::Trace() const {
  std::vector<uint32_t> trail;
  for (uint32_t index = nodes_[found_].parent; index != 0; index = nodes_[index].parent) {
    trail.push_back(index);
  }
  Route route{{start_.polygon, kNoEdge}};
  for (auto index = trail.rbegin(); index != trail.rend(); ++index) {
    const Node& node = nodes_[*index];
    route.push_back(node.kind == Kind::kLink
                        ? Step{mesh_.links()[node.subject].edge.to, kLinkEdge + node.subject}
                        : Step{mesh_.neighbour(node.subject), mesh_.twin(node.subject)});
  }
  return route;
}

}  // namespace waypost
