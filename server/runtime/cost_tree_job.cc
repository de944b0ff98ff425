#include <algorithm>
#include <utility>

#include "server/runtime/end_points.h"
#include "server/runtime/jobs.h"
#include "server/search/best_first.h"
#include "server/search/navmesh/taut_tree.h"

namespace waypost {
namespace {

// Dijkstra's algorithm, noting each node as it is settled. A flow field is the same tree, grown
// backward.
class CostTreeJob final : public QueryJob<CostTreeQuery, CostTreeReply> {
 public:
  CostTreeJob(Request<CostTreeQuery, CostTreeReply>&& request, const JobServices& services,
              bool backward)
      : QueryJob(std::move(request), services), backward_(backward) {}

  void Restart() override {
    reply_.nodes = {};
    begun_ = false;
  }

 private:
  absl::StatusOr<Progress> Advance(Scratch& scratch, Clock::time_point pause_at) override {
    reply_.has_positions = pinned_.snapshot->has_positions();
    if (!std::exchange(begun_, true)) {
      const Place source = Locate(view(), query_.source, query_.snap_distance);
      if (source.node == kNoNode) {
        reply_.outcome = backward_ ? Outcome::kGoalOffGraph : Outcome::kStartOffGraph;
        return Progress::kDone;
      }
      std::visit([&](const auto& kind) { Begin(kind, source, scratch); }, view());
    }
    const SearchStatus status =
        std::visit([&](const auto& kind) { return Grow(kind, scratch, pause_at); }, view());
    if (status == SearchStatus::kPaused) return Progress::kPaused;
    reply_.stats.expanded = scratch.expanded;
    reply_.outcome =
        status == SearchStatus::kOverBudget ? Outcome::kBudgetExhausted : Outcome::kFound;
    return Progress::kDone;
  }

  uint64_t MaxNodes() const {
    const uint64_t limit = services_.limits.max_tree_nodes;
    return query_.max_nodes == 0 ? limit : std::min(query_.max_nodes, limit);
  }

  template <typename AnyView>
  static void Begin(const AnyView& kind, const Place& source, Scratch& scratch) {
    BeginSearch(kind.node_count(), source.node, scratch);
  }
  void Begin(const MeshView& kind, const Place& source, Scratch& scratch) {
    using enum TautFrontier::Direction;
    scratch.expanded = 0;
    taut_.emplace(kind, MeshPoint{source.node, kind.mesh().ToSpot(source.at)},
                  backward_ ? kBackward : kForward, cost_limit().max_cost, MaxNodes(),
                  scratch.mesh.frontier);
  }

  // These give kOverBudget if there is a node beyond the last one allowed.
  SearchStatus Grow(const MeshView& kind, Scratch& scratch, Clock::time_point pause_at) {
    return taut_->Continue(pause_at, scratch.expanded, [&](const TautTree::Node& node) {
      reply_.nodes.push_back({node.id, node.parent, node.cost, kind.mesh().ToPoint(node.spot)});
    });
  }
  template <typename AnyView>
  SearchStatus Grow(const AnyView& kind, Scratch& scratch, Clock::time_point pause_at) {
    const uint64_t max_nodes = MaxNodes();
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
    const SearchStatus status =
        backward_ ? grow(BackwardSpace<AnyView>{kind}) : grow(ForwardSpace<AnyView>{kind});
    if (status == SearchStatus::kPaused) return status;
    return status == SearchStatus::kFound ? SearchStatus::kOverBudget : SearchStatus::kFound;
  }

  bool backward_;
  bool begun_ = false;
  std::optional<TautTree> taut_;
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
