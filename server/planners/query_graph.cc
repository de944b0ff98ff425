#include "server/planners/query_graph.h"

#include <utility>

#include "server/search/best_first/best_first.h"
#include "server/search/best_first/distance_heuristic.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

template <typename AnyView>
class ViewQueryGraph final : public QueryGraph {
 public:
  ViewQueryGraph(const AnyView& view, const EndPoints& ends, bool estimates)
      : view_(view),
        ends_(ends),
        distance_(view, view.cost_floor().metric, ends.targets),
        estimates_(estimates) {}

  NodeId start() const override { return ends_.start.node; }
  size_t node_count() const override { return view_.node_count(); }
  double Estimate(NodeId node) const override { return estimates_ ? distance_(node) : 0; }
  bool IsEnd(NodeId node) const override { return ends_.targets.Find(node) != nullptr; }
  void ForEachMove(NodeId node, absl::FunctionRef<void(NodeId, double)> visit) const override {
    TraceExpansion(node);
    ForwardSpace<AnyView>{view_}.Expand(node, node, visit);
  }

  SearchResult ResultAlong(std::span<const NodeId> nodes) const override {
    SearchResult result;
    result.route = {{nodes.front(), kNoEdge}};
    for (const NodeId node : nodes.subspan(1)) view_.AppendMove(node, result.route);
    const Target* target = ends_.targets.Find(nodes.back());
    result.outcome = target != nullptr ? Outcome::kFound : Outcome::kPartial;
    result.goal = target != nullptr ? target->goal : 0;

    result.end = result.route.back().node;
    result.cost = RouteCost(view_, result.route);
    return result;
  }

 private:
  const AnyView& view_;
  const EndPoints& ends_;
  DistanceHeuristic<AnyView> distance_;
  bool estimates_;
};

}  // namespace

std::unique_ptr<QueryGraph> MakeQueryGraph(const View& view, const EndPoints& ends,
                                           bool estimates) {
  return std::visit(
      [&]<typename AnyView>(const AnyView& kind) -> std::unique_ptr<QueryGraph> {
        return std::make_unique<ViewQueryGraph<AnyView>>(kind, ends, estimates);
      },
      view);
}

}  // namespace waypost
