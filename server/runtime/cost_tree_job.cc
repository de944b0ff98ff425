#include <algorithm>
#include <utility>

#include "server/runtime/end_points.h"
#include "server/runtime/jobs.h"
#include "server/search/best_first.h"

namespace waypost {
namespace {

// Dijkstra's algorithm, noting each node as it is settled. A flow field is the same tree, grown
// backward.
class CostTreeJob final : public QueryJob<CostTreeQuery, CostTreeReply> {
 public:
  CostTreeJob(Request<CostTreeQuery, CostTreeReply>&& request, const JobServices& services,
              bool backward)
      : QueryJob(std::move(request), services), backward_(backward) {}

  void Restart() override { reply_.nodes = {}; }

 private:
  absl::StatusOr<Progress> Advance(Scratch& scratch, Clock::time_point pause_at) override {
    reply_.has_positions = pinned_.snapshot->has_positions();
    if (reply_.nodes.empty()) {
      const NodeId source = Locate(view(), query_.source, query_.snap_distance).node;
      if (source == kNoNode) {
        reply_.outcome = backward_ ? Outcome::kGoalOffGraph : Outcome::kStartOffGraph;
        return Progress::kDone;
      }
      BeginSearch(pinned_.snapshot->node_count(), source, scratch);
    }
    const SearchStatus status =
        std::visit([&](const auto& kind) { return Grow(kind, scratch, pause_at); }, view());
    if (status == SearchStatus::kPaused) return Progress::kPaused;
    reply_.stats.expanded = scratch.expanded;
    reply_.outcome = status == SearchStatus::kFound ? Outcome::kBudgetExhausted : Outcome::kFound;
    return Progress::kDone;
  }

  // Gives kFound if there is a node beyond the last one allowed.
  template <typename AnyView>
  SearchStatus Grow(const AnyView& kind, Scratch& scratch, Clock::time_point pause_at) {
    const uint64_t limit = services_.limits.max_tree_nodes;
    const uint64_t max_nodes = query_.max_nodes == 0 ? limit : std::min(query_.max_nodes, limit);
    const auto is_full = [&](NodeId node) {
      if (reply_.nodes.size() == max_nodes) return true;
      const NodeTable::Record& record = scratch.nodes[node];
      reply_.nodes.push_back({kind.graph().id(node), kind.graph().id(record.parent), record.cost,
                              kind.graph().position(node)});
      return false;
    };
    const auto grow = [&](const auto& space) {
      return ContinueSearch(space, ZeroHeuristic(), {cost_limit()}, is_full, pause_at, scratch);
    };
    return backward_ ? grow(BackwardSpace<AnyView>{kind}) : grow(ForwardSpace<AnyView>{kind});
  }

  bool backward_;
};

}  // namespace

std::unique_ptr<Job> MakeJob(Request<CostTreeQuery, CostTreeReply> request,
                             const JobServices& services) {
  return std::make_unique<CostTreeJob>(std::move(request), services, false);
}

std::unique_ptr<Job> MakeJob(Request<FlowFieldQuery, CostTreeReply> request,
                             const JobServices& services) {
  FlowFieldQuery& field = request.query;
  Request<CostTreeQuery, CostTreeReply> tree{
      {std::move(field.graph), field.goal, std::move(field.agent), field.max_cost, field.max_nodes,
       field.snap_distance},
      std::move(request.pinned),
      std::move(request.caller),
      std::move(request.done)};
  return std::make_unique<CostTreeJob>(std::move(tree), services, true);
}

}  // namespace waypost
