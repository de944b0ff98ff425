#include <algorithm>
#include <new>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "server/search/spatial/escape_route.h"
#include "server/search/spatial/flee.h"

namespace waypost {
namespace {

// A fixed point of each side could be further off than a short flight can afford. So the
// nodes here are stretches of sides, each entered at its point nearest the one before, the ends of
// links, and the origin. From each, the flight tries a last dash in its polygon.
class MeshFlight final : public Probe {
 public:
  static constexpr uint64_t kClockInterval = 4;

  MeshFlight(const MeshView& view, const Footing& origin, Threats threats, double max_cost,
             const Allowance& allowance)
      : Probe(allowance),
        view_(view),
        mesh_(view.mesh()),
        threats_(std::move(threats)),
        max_cost_(max_cost),
        best_{origin.node, mesh_.ToSpot(origin.position)},
        best_clearance_(threats_.Clearance(origin.position)),
        best_from_(kOrigin) {
    // Each polygon that it may settle on has at most this many ways out, in the mean.
    constexpr size_t kMostWaysOut = 8;
    const size_t ways = std::min<size_t>(size_t{mesh_.side_limit()} + mesh_.links().limit(),
                                         kMostWaysOut * allowance.max_nodes + (1 << 17));
    most_nodes_ = std::min<size_t>(kStretches * (ways + 1), kNoNode - kStretches);
    BeginSearch(most_nodes_ + kStretches, kOrigin, scratch());
    entries_[kOrigin] = best_;
  }

  SearchStatus Continue(Clock::time_point pause_at) override {
    if (!route_) {
      const SearchStatus status =
          Flood(*this, max_cost_, pause_at, [this](NodeId node) { Settle(node); });
      if (status != SearchStatus::kFound) return status;
      std::vector<EscapeLeg> legs = Trace();
      PreferStraightRun(legs);
      route_.emplace(view_, threats_, std::move(legs));
    }
    const SearchStatus status = Repeat(pause_at, [this] { return Improve(); });
    if (status != SearchStatus::kFound) return status;
    finding().end = {best_.polygon, mesh_.ToPoint(best_.spot)};
    finding().points = route_->Points();
    finding().cost = route_->Cost(route_->legs().size());
    return status;
  }

  template <typename Visit>
  void Expand(NodeId node, NodeId /*parent*/, Visit visit) const {
    const MeshPoint& here = entries_.at(node);
    const Point position = mesh_.ToPoint(here.spot);
    const double clearance = threats_.Clearance(position);
    const double unit_cost = view_.UnitCost(here.polygon);
    for (const SideId id : mesh_.sides(here.polygon)) {
      if (id == SideOf(node) || !view_.CanUse(mesh_.neighbour(id))) continue;
      const NodeId first = NodeOf(mesh_.twin(id));
      for (NodeId next = first; next < first + kStretches; ++next) {
        if (scratch().nodes.closed(next)) continue;
        const Spot entry = Entry(next, here.spot.at).spot;
        if (!threats_.Allow(position, clearance, mesh_.ToPoint(entry))) continue;
        visit(next, unit_cost * Distance(here.spot, entry));
      }
    }
    for (const uint32_t link : mesh_.LinksFrom(here.polygon)) {
      const Point start = mesh_.ToPoint(mesh_.links()[link].start);
      if (view_.LinkCost(link) != kInfinity && threats_.Allow(position, start) &&
          threats_.Allow(start, mesh_.ToPoint(mesh_.links()[link].end))) {
        visit(NodeOf(kLinkEdge + link),
              unit_cost * Distance(position, start) + view_.LinkCost(link));
      }
    }
  }

 private:
  static constexpr NodeId kOrigin = 0;
  static constexpr NodeId kStretches = 3;
  // Straightening saves cost, which a longer dash then spends.
  static constexpr int kRounds = 3;
  static constexpr int kHalvings = 12;
  static constexpr size_t kMaxLegsInRun = 256;

  // Nodes are numbered as they are met, since an eroded mesh has too many ids of sides for a table.
  NodeId NodeOf(EdgeId edge) const {
    if (kStretches * edges_.size() > most_nodes_) throw std::bad_alloc();
    const auto [known, fresh] = numbers_.try_emplace(edge, edges_.size());
    if (fresh) edges_.push_back(edge);
    return kStretches * known->second;
  }
  SideId SideOf(NodeId node) const {
    return edges_[node / kStretches] < kLinkEdge ? edges_[node / kStretches] : kNoSide;
  }
  uint32_t LinkIdOf(NodeId node) const { return edges_[node / kStretches] - kLinkEdge; }
  const Mesh::Link& LinkTo(NodeId node) const { return mesh_.links()[LinkIdOf(node)]; }

  MeshPoint Entry(NodeId node, Flat from) const {
    const SideId id = SideOf(node);
    if (id == kNoSide) return {LinkTo(node).edge.to, LinkTo(node).end};
    const double stretch = node % kStretches;
    const double share = std::clamp(NearestShare(mesh_.start(id), mesh_.end(id), from),
                                    stretch / kStretches, (stretch + 1) / kStretches);
    const Flat at = Between(mesh_.start(id), mesh_.end(id), share);
    return {mesh_.polygon_of(id), {at, mesh_.Height(mesh_.polygon_of(id), at)}};
  }

  void Settle(NodeId node) {
    const NodeTable::Record& record = scratch().nodes[node];
    const MeshPoint here = node == kOrigin ? best_ : Entry(node, entries_[record.parent].spot.at);
    entries_[node] = here;
    const double before = best_clearance_;
    Dash(here, record.cost);
    if (best_clearance_ > before) best_from_ = node;
  }

  // How far the agent can still go on a polygon.
  double Range(const MeshPoint& from, double cost) const {
    return std::max(max_cost_ - cost, 0.0) / view_.UnitCost(from.polygon);
  }

  // Tries the polygon's corners, the way straight from the nearest threat, and all round.
  void Dash(const MeshPoint& from, double cost) {
    const double range = Range(from, cost);
    const Point position = mesh_.ToPoint(from.spot);
    if (threats_.Clearance(position) + range <= best_clearance_) return;
    double extent = 0;
    for (const SideId id : mesh_.outline(from.polygon)) {
      extent = std::max(extent, Distance(from.spot.at, mesh_.start(id)));
      TryDash(from, range, mesh_.start(id));
    }
    const auto head = [&](Flat way) {
      if (const double length = Distance(way, {}); length > 0) {
        TryDash(from, range, from.spot.at + way * (std::min(range, extent) / length));
      }
    };
    head(from.spot.at - mesh_.ToSpot(threats_.Nearest(position)).at);
    for (const Cell way : kDirections) head({1.0 * way.x, 1.0 * way.y});
  }

  // Moves the best place by ever smaller steps, as far as that helps.
  void RefineDash(const MeshPoint& from, double cost) {
    double step = Distance(from.spot.at, best_.spot.at);
    for (int i = 0; i < kHalvings; ++i) {
      step /= 2;
      for (const Cell way : kDirections) {
        TryDash(from, Range(from, cost), best_.spot.at + Flat{step * way.x, step * way.y});
      }
    }
  }

  void TryDash(const MeshPoint& from, double range, Flat toward) {
    Spot end = mesh_.Clamp(from.polygon, toward);
    // One cut is enough on a plane. Where the ground bends, the next ones allow for it.
    for (const double margin : {1.0, 1 - 1e-9, 0.99, 0.8}) {
      const double length = Distance(from.spot, end);
      if (length <= range) break;
      end = mesh_.Clamp(from.polygon, Between(from.spot, end, margin * range / length).at);
    }
    const Point point = mesh_.ToPoint(end);
    const double clearance = threats_.Clearance(point);
    if (clearance > best_clearance_ * (1 + kCostTolerance) &&
        Distance(from.spot, end) <= range * (1 + kCostTolerance) &&
        threats_.Allow(mesh_.ToPoint(from.spot), point)) {
      best_ = {from.polygon, end};
      best_clearance_ = clearance;
    }
  }

  std::vector<EscapeLeg> Trace() const {
    std::vector<EscapeLeg> legs{{best_}};
    for (NodeId node = best_from_; node != kOrigin; node = scratch().nodes[node].parent) {
      legs.push_back({entries_.at(node), SideOf(node)});
      if (SideOf(node) != kNoSide) continue;
      legs.back().link = LinkIdOf(node);
      legs.push_back({{LinkTo(node).edge.from, LinkTo(node).start}});
    }
    legs.push_back({entries_.at(kOrigin)});
    std::ranges::reverse(legs);
    return legs;
  }

  // Where a line leaves a polygon, as a leg into the next one.
  std::optional<EscapeLeg> Exit(PolygonId polygon, Flat from, Flat through) const {
    for (const SideId id : mesh_.outline(polygon)) {
      const double a = Turn(from, through, mesh_.start(id));
      const double b = Turn(from, through, mesh_.end(id));
      if (a > 0 || b <= 0) continue;
      return EscapeLeg{
          {mesh_.neighbour(id), {Between(mesh_.start(id), mesh_.end(id), a / (a - b))}},
          mesh_.twin(id)};
    }
    return std::nullopt;
  }

  // On open ground the best way leads straight from the threat, and the stretches only come near
  // it.
  void PreferStraightRun(std::vector<EscapeLeg>& legs) {
    std::vector<EscapeLeg> run{legs.front()};
    const Spot origin = run.front().end.spot;
    const Flat threat = mesh_.ToSpot(threats_.Nearest(mesh_.ToPoint(origin))).at;
    for (double cost = 0; cost < max_cost_ && run.size() < kMaxLegsInRun;) {
      const MeshPoint here = run.back().end;
      std::optional<EscapeLeg> next = Exit(here.polygon, threat, origin.at);
      if (!next) return;
      const double before = best_clearance_;
      TryDash(here, Range(here, cost), next->end.spot.at);
      if (best_clearance_ > before) {
        legs = run;
        legs.push_back({best_});
      }
      if (!view_.CanUse(next->end.polygon)) return;
      Spot& entry = next->end.spot;
      entry.height = mesh_.Height(next->end.polygon, entry.at);
      if (!threats_.Allow(mesh_.ToPoint(here.spot), mesh_.ToPoint(entry))) return;
      cost += view_.UnitCost(here.polygon) * Distance(here.spot, entry);
      run.push_back(*next);
    }
  }

  bool Improve() {
    std::vector<EscapeLeg>& legs = route_->legs();
    if (straightened_ + 2 < legs.size()) {
      straightened_ = route_->Straighten(straightened_);
      return true;
    }
    if (++round_ == kRounds) return false;
    const MeshPoint& from = legs[legs.size() - 2].end;
    const double cost = route_->Cost(legs.size() - 1);
    Dash(from, cost);
    RefineDash(from, cost);
    legs.back().end = best_;
    straightened_ = 0;
    return true;
  }

  const MeshView& view_;
  const PatchedMesh& mesh_;
  Threats threats_;
  double max_cost_;
  size_t most_nodes_ = 0;
  // The side or link of each few nodes, as in a Step.
  mutable std::vector<EdgeId> edges_{kNoEdge};
  mutable absl::flat_hash_map<EdgeId, NodeId> numbers_;
  absl::flat_hash_map<NodeId, MeshPoint> entries_;  // Of the settled nodes.
  MeshPoint best_;
  double best_clearance_;
  NodeId best_from_;
  std::optional<EscapeRoute> route_;
  size_t straightened_ = 0;
  int round_ = 0;
};

}  // namespace

std::unique_ptr<Probe> MakeFlight(const MeshView& view, const Footing& origin,
                                  std::vector<Point> threats, double max_cost,
                                  const Allowance& allowance) {
  return std::make_unique<MeshFlight>(view, origin, Threats(std::move(threats), origin.position),
                                      max_cost, allowance);
}

}  // namespace waypost
