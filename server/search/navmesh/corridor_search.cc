#include "server/search/navmesh/corridor_search.h"

#include <algorithm>

#include "server/search/tracer.h"

namespace waypost {
namespace {

constexpr size_t kMostAims = 4;
// One wrong funnel can spoil a short trip, and hardly shows in a long one.
constexpr double kRivalMargin = 0.02;
constexpr size_t kLabelsWithRivals = 128;
constexpr uint64_t kLabelsPerClockRead = 128;

double DistanceToBox(Flat at, const Box& box) {
  return Distance(Metric::kEuclidean, Point{at.x, at.y}, box);
}

}  // namespace

class CorridorSearch::GoalGuide : public TautFrontier::Guide {
 public:
  explicit GoalGuide(CorridorSearch& search)
      : search_(search), floor_(search.view_.cost_floor().cost_per_length) {}

  Flat Aim(const PatchedMesh& mesh, PolygonId polygon) const {
    if (search_.aims_.size() == 1) return search_.aims_.front();
    const std::span<const Arrival> on = search_.arrivals_.On(polygon);
    return on.empty() ? mesh.Centre(polygon) : on.front().aim;
  }

  TautFrontier::Ranks Rank(const TautFrontier& frontier, const TautFrontier::Label& label) const {
    const Flat left = frontier.corner(label.left).at;
    const Flat along = frontier.corner(label.right).at - left;
    double measure = kInfinity;
    double slowest = kInfinity;
    for (Flat aim : search_.aims_) {
      // The way to an aim behind the side is as long as that to its mirror image.
      if (const double ahead = Cross(along, aim - left); ahead < 0) {
        aim = aim - Flat{-along.y, along.x} * (2 * ahead / Dot(along, along));
      }
      const TautFrontier::Corner& last = frontier.corner(frontier.LastCorner(label, aim));
      const double length = std::max(Distance(last.at, aim) - search_.aim_radius_, 0.0);
      double cost = last.cost + floor_ * length;
      if (label.unit_cost != floor_) {
        const Flat nearest = left + along * NearestShare(left, left + along, last.at);
        cost += (label.unit_cost - floor_) * Distance(last.at, nearest);
      }
      measure = std::min(measure, cost);
      slowest = std::min(slowest, last.cost + search_.view_.least_cost_per_length() * length);
    }
    const Options& options = search_.options_;
    double least = measure;
    double order = measure;
    if (!plain_) {
      const double so_far = frontier.LeastCost(label);
      if (search_.aims_.empty()) least = measure = so_far;
      if (search_.after_shortcut_ != kInfinity) {
        const double to_shortcut =
            DistanceToBox(left + along * 0.5, search_.view_.cost_floor().shortcut_entries) -
            Distance(along, {}) / 2;
        const double by_shortcut =
            so_far + floor_ * std::max(to_shortcut, 0.0) + search_.after_shortcut_;
        least = std::min(least, std::max(by_shortcut, slowest));
      }
      order = so_far + options.weight * std::max(least - so_far, 0.0);
      // A partial path may spend all of its cap on the way to a goal that it cannot afford.
      if (!options.approached.empty()) least = so_far;
    }
    if (least <= options.max_cost) return {order, measure};
    search_.pruned_by_cost_ = true;
    return {kInfinity};
  }

 private:
  CorridorSearch& search_;
  const double floor_;
  const bool plain_ = search_.options_.weight == 1 && search_.after_shortcut_ == kInfinity &&
                      search_.options_.approached.empty();
};

CorridorSearch::CorridorSearch(const MeshView& view, const MeshPlace& start,
                               const Arrivals& arrivals, const Options& options,
                               TautFrontier& frontier)
    : view_(view),
      start_(start.polygon),
      arrivals_(arrivals),
      options_(options),
      frontier_(frontier) {
  Box all;
  for (const Arrival& arrival : arrivals.all()) {
    all.Add({arrival.aim.x, arrival.aim.y});
    if (aims_.size() <= kMostAims && std::ranges::find(aims_, arrival.aim) == aims_.end()) {
      aims_.push_back(arrival.aim);
    }
  }
  if (aims_.size() > kMostAims) {
    aims_ = {Between(Flat{all.min.x, all.min.y}, {all.max.x, all.max.y}, 0.5)};
    aim_radius_ = Distance(all.min, all.max) / 2;
  }
  if (const CostFloor& floor = view.cost_floor();
      floor.cheapest_shortcut != kInfinity && !all.empty()) {
    after_shortcut_ = floor.cheapest_shortcut +
                      floor.cost_per_length * Distance(floor.metric, floor.shortcut_exits, all);
  }
  frontier.Begin(view, TautFrontier::Direction::kForward);
  frontier.AddSource(start, 0);
  // A cap may afford no step at all.
  if (!options.approached.empty())
    nearest_ = {kInfinity, 0, {{start.polygon, view.mesh().Clamp(start.polygon, start.at)}}};

  frontier.set_rival_margin(kRivalMargin);
  if (!options.approached.empty() || arrivals.all().size() > DeadEndFilter::kMostGoals) return;
  frontier.SkipDeadEnds();
  for (const Arrival& arrival : arrivals.all()) frontier.KeepOpen(arrival.point.polygon);
}

SearchStatus CorridorSearch::Continue(Clock::time_point pause_at, uint64_t most,
                                      uint64_t& expanded) {
  GoalGuide guide(*this);
  for (uint64_t count = 1; count <= most; ++count) {
    const uint32_t index = frontier_.Pop();
    if (index == kNoNode && cheapest_.label == kNoNode) {
      return pruned_by_cost_ ? SearchStatus::kOverBudget : SearchStatus::kUnreachable;
    }
    if (index == kNoNode) return SearchStatus::kFound;
    const TautFrontier::Label& label = frontier_.label(index);
    if (!Cheaper(label.order, cheapest_.measure)) return SearchStatus::kFound;
    TraceExpansion(label.step.node);
    for (const Arrival& arrival : arrivals_.On(label.step.node)) {
      const double cost = frontier_.ReachOf(label, arrival.point.spot.at).cost +
                          view_.cost_floor().cost_per_length * arrival.length_left;
      pruned_by_cost_ = pruned_by_cost_ || cost > options_.max_cost;
      if (cost <= options_.max_cost && cost < cheapest_.measure) cheapest_ = {cost, index, arrival};
    }
    if (!options_.approached.empty()) Approach(index);
    if (frontier_.label_count() > kLabelsWithRivals) frontier_.set_rival_margin(0);
    frontier_.Expand(index, guide);
    ++expanded;
    if (count % kLabelsPerClockRead == 0 && Clock::now() >= pause_at) break;
  }
  return SearchStatus::kPaused;
}

// A partial path goes on toward a goal as far as the polygon and the cap allow. The first to come
// nearest wins.
[[gnu::noinline]] void CorridorSearch::Approach(uint32_t index) {
  const PatchedMesh& mesh = view_.mesh();
  const TautFrontier::Label& label = frontier_.label(index);
  const PolygonId polygon = label.step.node;
  for (uint32_t goal = 0; goal < options_.approached.size(); ++goal) {
    const Spot& asked = options_.approached[goal];
    Spot spot = mesh.Clamp(polygon, asked.at);
    if (!Cheaper(Distance(spot, asked), nearest_.measure)) continue;
    if (const auto [last, cost] = frontier_.ReachOf(label, spot.at); cost > options_.max_cost) {
      const TautFrontier::Corner& from = frontier_.corner(last);
      if (from.cost > options_.max_cost) continue;
      const double share = (options_.max_cost - from.cost) / (cost - from.cost);
      spot = mesh.Clamp(polygon, Between(from.at, spot.at, share));
      const double reached = frontier_.ReachOf(label, spot.at).cost;
      if (reached > options_.max_cost * (1 + 1e-9) ||
          !Cheaper(Distance(spot, asked), nearest_.measure))
        continue;
    }
    nearest_ = {Distance(spot, asked), index, {{polygon, spot}, goal}};
  }
}

MeshRoute CorridorSearch::RouteTo(const Ending& ending) const {
  MeshRoute found{{{start_, kNoEdge}}, ending.arrival};
  found.route.reserve(32);
  frontier_.AppendSteps(ending.label, found.route);
  return found;
}

std::optional<MeshRoute> CorridorSearch::Found() const {
  return cheapest_.label == kNoNode ? std::nullopt : std::optional(RouteTo(cheapest_));
}

MeshRoute CorridorSearch::Nearest() const { return RouteTo(nearest_); }

}  // namespace waypost
