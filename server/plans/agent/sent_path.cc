#include "server/plans/agent/sent_path.h"

#include <algorithm>

#include "server/graph/delta.h"
#include "server/graph/route_rest.h"

namespace waypost {
namespace {

// Whether each NodeId of the route still stands for the same waypoint.
bool SameNodes(const View& before, const View& after, const Route& route) {
  const auto identity = [](const View& view, NodeId node) {
    return std::visit(
        [node](const auto& kind) {
          return std::pair(kind.graph().id(node), kind.graph().position(node));
        },
        view);
  };
  return std::ranges::all_of(route, [&](const Step& step) {
    return identity(before, step.node) == identity(after, step.node);
  });
}

}  // namespace

bool SentPath::Advance(const View& view, NodeId node) {
  if (node == kNoNode) return false;
  corridor_.route =
      std::visit([&](const auto& kind) { return RestOfRoute(kind, corridor_.route, node); }, view);
  advanced_ = true;
  return line_ != nullptr ? line_->Advance(view, node) : !empty();
}

double SentPath::Cost(const View& view) {
  if (empty()) return kInfinity;
  return line_ != nullptr ? line_->Cost(view) : corridor(view).cost;
}

const Corridor& SentPath::corridor(const View& view) {
  if (std::exchange(advanced_, false) && !corridor_.route.empty()) {
    const double left = WalkCost(view, corridor_.route);
    corridor_.floor =
        corridor_.bound() == 1 ? left : std::max(corridor_.floor - (corridor_.cost - left), 0.0);
    corridor_.cost = left;
  }
  return corridor_;
}

void SentPath::Carry(const View& before, const View& after, bool nodes_changed,
                     double cheapest_new) {
  if (corridor(before).route.empty()) return;
  corridor_.cost = WalkCost(after, corridor_.route);
  if (nodes_changed && corridor_.cost != kInfinity && !SameNodes(before, after, corridor_.route)) {
    corridor_.cost = kInfinity;
  }
  corridor_.floor = std::min(corridor_.floor, cheapest_new);
  if (corridor_.cost == kInfinity) corridor_ = {};
}

}  // namespace waypost
