#include "server/graph/delta.h"

namespace waypost {

Delta Compare(const View& before, const View& after) {
  return std::visit([&]<typename AnyView>(
                        const AnyView& now) { return CompareKind(std::get<AnyView>(before), now); },
                    after);
}

void ForEachChangedNode(const Delta& delta, const View& after,
                        absl::FunctionRef<void(NodeId)> visit) {
  std::visit([&](const auto& kind) { ForEachChangedNode(delta, kind, visit); }, after);
}

double WalkCost(const View& view, const Route& route) {
  return std::visit(
      [&](const auto& kind) {
        const NodeId start = route.front().node;
        if (start >= kind.node_count() || !kind.CanStandOn(start)) return kInfinity;
        for (size_t i = 1; i < route.size(); ++i) {
          if (!CanWalk(kind, route[i - 1].node, route[i])) return kInfinity;
        }
        return RouteCost(kind, route);
      },
      view);
}

double CheapestNewPath(const Delta& delta, const View& after, NodeId start, const Box& goals) {
  if (!delta.lowered) return kInfinity;
  return std::visit(
      [&](const auto& kind) { return CheapestThrough(delta, kind, BoxAt(kind, start), goals); },
      after);
}

}  // namespace waypost
