#include "server/search/any_angle/any_angle.h"

#include <algorithm>
#include <optional>

#include "server/graph/navmesh/funnel.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

// The keys of corners are the ids of sides.
constexpr uint64_t kStartKey = uint64_t{1} << 32;
constexpr uint64_t kFirstLinkKey = kStartKey + 1;
constexpr uint64_t kNodesPerClockRead = 64;
constexpr size_t kMaxArrivalsToEstimate = 8;

// How far a point is to the left of a ray; 0 within a hair of it.
double Offset(Flat root, Flat through, Flat point, double hair) {
  const double offset = Turn(root, through, point) / Distance(root, through);
  return std::abs(offset) <= hair ? 0 : offset;
}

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

struct AnyAngleSearch::Sight {
  Root root;
  bool whole = true;
  Flat right = {};
  Flat left = {};
  // Where a path may bend to reach what lies beyond each ray.
  std::optional<Root> round_right = {};
  std::optional<Root> round_left = {};
};

AnyAngleSearch::AnyAngleSearch(const MeshView& view, const MeshPoint& start,
                               const Arrivals& arrivals, const SearchLimits& limits)
    : view_(view),
      mesh_(view.mesh()),
      start_(start),
      arrivals_(arrivals),
      limits_(limits),
      unit_cost_(view.unit_costs().Floor()),
      estimate_scale_(std::min(1.0, view.least_cost_per_length() / unit_cost_)),
      hair_(100 * Hair(start.spot.at)) {
  for (const Arrival& arrival : arrivals.all()) {
    arrival_bounds_.Add({arrival.point.spot.at.x, arrival.point.spot.at.y});
  }
  Push({Kind::kStart, 0, 0, {start.spot.at, 0, kStartKey}}, 0);
}

SearchStatus AnyAngleSearch::Continue(Clock::time_point pause_at, uint64_t& expanded) {
  while (!open_.empty()) {
    const uint32_t index = open_.top().second;
    open_.pop();
    if (nodes_[index].kind == Kind::kArrival) {
      found_ = index;
      return SearchStatus::kFound;
    }
    if (!Settle(nodes_[index].root)) continue;
    if (expanded_ == limits_.max_expansions) return SearchStatus::kOverBudget;
    Expand(index);
    ++expanded;
    if (++expanded_ % kNodesPerClockRead == 0 && Clock::now() >= pause_at) {
      return SearchStatus::kPaused;
    }
  }
  return pruned_by_cost_ ? SearchStatus::kOverBudget : SearchStatus::kUnreachable;
}

bool AnyAngleSearch::Settle(const Root& root) {
  double& best = root_lengths_.try_emplace(root.key, root.length).first->second;
  best = std::min(best, root.length);
  return root.length <= best + hair_;
}

bool AnyAngleSearch::Bend(const Root& from, SideId side, bool at_start, Root& bent) {
  const SideId wall = at_start ? view_.WallAtStartOf(side) : view_.WallAtEndOf(side);
  if (wall == kNoSide) return false;
  const Flat at = at_start ? mesh_.start(side) : mesh_.end(side);
  bent = {at, from.length + Distance(from.at, at), wall};
  return Settle(bent);
}

void AnyAngleSearch::Expand(uint32_t index) {
  const Node node = nodes_[index];
  if (node.kind == Kind::kStretch) return ExpandStretch(index);
  const PolygonId polygon =
      node.kind == Kind::kStart ? start_.polygon : mesh_.links()[node.subject].edge.to;
  TraceExpansion(polygon);
  Spread(index, polygon, kNoSide, {node.root});
}

void AnyAngleSearch::ExpandStretch(uint32_t index) {
  const Node node = nodes_[index];
  const SideId entry = mesh_.twin(node.subject);
  TraceExpansion(mesh_.polygon_of(entry));
  const Flat start = mesh_.start(node.subject);
  const Flat end = mesh_.end(node.subject);
  Sight sight{node.root, false, Between(start, end, node.right), Between(start, end, node.left)};

  Root bent;
  if (start != end && Offset(start, end, node.root.at, hair_) > 0) {
    if (node.right == 0 && Bend(node.root, node.subject, true, bent)) sight.round_right = bent;
    if (node.left == 1 && Bend(node.root, node.subject, false, bent)) sight.round_left = bent;
  } else {
    // Seen edge on, a side shows nothing but from a point of its own.
    sight.whole = true;
    const double share = NearestShare(start, end, node.root.at);
    if (Distance(Between(start, end, share), node.root.at) > hair_ && (share == 0 || share == 1)) {
      if (share != (share == 0 ? node.right : node.left)) return;
      if (!Bend(node.root, node.subject, share == 0, sight.root)) return;
    }
  }
  Spread(index, mesh_.polygon_of(entry), entry, sight);
}

void AnyAngleSearch::Spread(uint32_t parent, PolygonId polygon, SideId entry, const Sight& sight) {
  OfferEnds(parent, polygon, sight);
  for (const SideId side : mesh_.sides(polygon)) {
    if (side == entry || !view_.CanUse(mesh_.neighbour(side))) continue;
    if (sight.whole) {
      PushStretch({Kind::kStretch, side, parent, sight.root}, true);
      continue;
    }
    const auto offsets = [&](Flat through) {
      return std::pair{Offset(sight.root.at, through, mesh_.start(side), hair_),
                       Offset(sight.root.at, through, mesh_.end(side), hair_)};
    };
    // The shares of the side where it enters the sight, and leaves it.
    const auto [ra, rb] = offsets(sight.right);
    const auto [la, lb] = offsets(sight.left);
    const double enters = rb < 0 ? 1 : ra >= 0 ? 0 : ra / (ra - rb);
    const double leaves = la > 0 ? 0 : lb <= 0 ? 1 : la / (la - lb);
    if (enters < leaves)
      PushStretch({Kind::kStretch, side, parent, sight.root, enters, leaves}, false);
    if (enters > 0 && sight.round_right) {
      PushStretch({Kind::kStretch, side, parent, *sight.round_right, 0, enters}, true);
    }
    if (leaves < 1 && sight.round_left) {
      PushStretch({Kind::kStretch, side, parent, *sight.round_left, leaves, 1}, true);
    }
  }
}

void AnyAngleSearch::OfferEnds(uint32_t parent, PolygonId polygon, const Sight& sight) {
  // The ends of a stretch are on the polygon, so a way by one of them is always legal.
  const auto length_to = [&sight](Flat at) {
    Flat by = at;
    if (!sight.whole && Turn(sight.root.at, sight.right, at) < 0) by = sight.right;
    if (!sight.whole && Turn(sight.root.at, sight.left, at) > 0) by = sight.left;
    return sight.root.length + Distance(sight.root.at, by) + Distance(by, at);
  };
  for (const Arrival& arrival : arrivals_.On(polygon)) {
    const auto index = static_cast<uint32_t>(&arrival - arrivals_.all().data());
    Push({Kind::kArrival, index, parent, {{}, length_to(arrival.point.spot.at)}}, 0);
  }
  for (const uint32_t id : mesh_.LinksFrom(polygon)) {
    const Mesh::Link& link = mesh_.links()[id];
    if (view_.LinkCost(id) == kInfinity) continue;
    const Root exit{link.end.at, length_to(link.start.at) + view_.LinkCost(id) / unit_cost_,
                    kFirstLinkKey + id};
    const auto known = root_lengths_.find(exit.key);
    if (known != root_lengths_.end() && known->second <= exit.length + hair_) continue;
    Settle(exit);
    Push({Kind::kLink, id, parent, exit}, Estimate(exit.at, exit.at, exit.at));
  }
}

void AnyAngleSearch::PushStretch(const Node& node, bool may_repeat) {
  const auto index = static_cast<uint32_t>(nodes_.size());
  if (may_repeat) {
    const auto [last, first_time] = pushed_.try_emplace({node.root.key, node.subject}, index);
    if (!first_time) {
      const Node& other = nodes_[last->second];
      if (other.root.length <= node.root.length + hair_ && other.right <= node.right &&
          other.left >= node.left) {
        return;
      }
      last->second = index;
    }
  }
  const Flat start = mesh_.start(node.subject);
  const Flat end = mesh_.end(node.subject);
  Push(node,
       Estimate(node.root.at, Between(start, end, node.right), Between(start, end, node.left)));
}

void AnyAngleSearch::Push(const Node& node, double estimate) {
  const double key = node.root.length + estimate;
  if (limits_.Affords(key * unit_cost_)) {
    open_.emplace(key, static_cast<uint32_t>(nodes_.size()));
  } else {
    pruned_by_cost_ = true;
  }
  nodes_.push_back(node);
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
