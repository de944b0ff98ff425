#include "server/search/spatial/flee.h"

#include <utility>

#include "server/graph/path_shape.h"

namespace waypost {
namespace {

template <typename AnyView>
class NodeFlight final : public Probe {
 public:
  static constexpr uint64_t kClockInterval = 32;

  NodeFlight(const AnyView& view, NodeId origin, Threats threats, double max_cost,
             const Allowance& allowance)
      : Probe(allowance), view_(view), threats_(std::move(threats)), max_cost_(max_cost) {
    BeginSearch(view.node_count(), origin, scratch());
  }

  SearchStatus Continue(Clock::time_point pause_at) override {
    const SearchStatus status = Flood(*this, max_cost_, pause_at, [this](NodeId node) {
      here_ = view_.graph().position(node);
      clearance_ = threats_.Clearance(here_);
      if (clearance_ <= best_clearance_ * (1 + kCostTolerance)) return;
      best_clearance_ = clearance_;
      finding().end = {node, here_};
    });
    if (status != SearchStatus::kFound) return status;
    const NodeId end = finding().end.node;
    finding().cost = scratch().nodes[end].cost;
    // Smoothing could cut a corner toward a threat.
    const Route route = TraceRoute(ForwardSpace<AnyView>{view_}, end, scratch());
    finding().points = ShapePath(view_, route, PathShape::kTurningPoints, 0).points;
    return status;
  }

  template <typename Visit>
  void Expand(NodeId node, NodeId /*parent*/, Visit visit) const {
    view_.ForEachMove(node, [&](NodeId next, double cost) {
      if (scratch().nodes.closed(next)) return;
      if (threats_.Allow(here_, clearance_, view_.graph().position(next))) visit(next, cost);
    });
  }

 private:
  const AnyView& view_;
  Threats threats_;
  double max_cost_;
  double best_clearance_ = -1;
  // Of the node that is being expanded.
  Point here_;
  double clearance_ = 0;
};

}  // namespace

std::unique_ptr<Probe> MakeFlight(const GridView& view, const Footing& origin,
                                  std::vector<Point> threats, double max_cost,
                                  const Allowance& allowance) {
  for (Point& threat : threats) threat.z = origin.position.z;
  return std::make_unique<NodeFlight<GridView>>(
      view, origin.node, Threats(std::move(threats), origin.position), max_cost, allowance);
}

std::unique_ptr<Probe> MakeFlight(const WaypointView& view, const Footing& origin,
                                  std::vector<Point> threats, double max_cost,
                                  const Allowance& allowance) {
  return std::make_unique<NodeFlight<WaypointView>>(
      view, origin.node, Threats(std::move(threats), origin.position), max_cost, allowance);
}

}  // namespace waypost
