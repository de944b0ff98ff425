#include <algorithm>
#include <memory>
#include <utility>

#include "server/queries/jobs.h"
#include "server/queries/tree_search.h"
#include "server/search/best_first/best_first.h"

namespace waypost {
namespace {

// Dijkstra's algorithm, noting each node as it is settled.
template <typename AnyView>
class NodeTreeSearch final : public TreeSearch {
 public:
  NodeTreeSearch(const AnyView& view, const TreeProblem& problem, Scratch& scratch)
      : view_(view), problem_(problem), scratch_(scratch) {
    BeginSearch(view.node_count(), problem.root.node, scratch);
  }

  SearchStatus Continue(Clock::time_point pause_at, std::vector<CostTreeNode>& nodes) override {
    const auto is_full = [&](NodeId node) {
      if (nodes.size() == problem_.max_nodes) return true;
      const NodeTable::Record& record = scratch_.nodes[node];
      nodes.push_back({view_.graph().id(node), view_.graph().id(record.parent), record.cost,
                       view_.graph().position(node)});
      return false;
    };
    const auto grow = [&](const auto& space) {
      return ContinueSearch(space, ZeroHeuristic(), {{.max_cost = problem_.max_cost}}, is_full,
                            pause_at, scratch_);
    };
    const SearchStatus status = problem_.toward_root ? grow(BackwardSpace<AnyView>{view_})
                                                     : grow(ForwardSpace<AnyView>{view_});
    if (status == SearchStatus::kPaused) return status;
    return status == SearchStatus::kFound ? SearchStatus::kOverBudget : SearchStatus::kFound;
  }

 private:
  const AnyView& view_;
  const TreeProblem problem_;
  Scratch& scratch_;
};

template <typename AnyView>
std::unique_ptr<TreeSearch> MakeTreeSearch(const AnyView& view, const TreeProblem& problem,
                                           Scratch& scratch) {
  return std::make_unique<NodeTreeSearch<AnyView>>(view, problem, scratch);
}

// A flow field is the same tree, grown backward.
class CostTreeJob final : public QueryJob<CostTreeQuery, CostTreeReply> {
 public:
  using QueryJob::QueryJob;

  void Restart() override {
    reply_.nodes = {};
    search_ = nullptr;
  }

 private:
  absl::StatusOr<Progress> Advance(Scratch& scratch, Clock::time_point pause_at) override {
    reply_.has_positions = pinned_.snapshot->has_positions();
    if (search_ == nullptr) {
      reply_.names = NamesOf(pinned_.snapshot->graph());
      const uint64_t limit = services_.limits.max_tree_nodes;
      const TreeProblem problem{Locate(view(), query_.root, query_.snap_distance),
                                query_.toward_root, cost_limit().max_cost,
                                query_.max_nodes == 0 ? limit : std::min(query_.max_nodes, limit)};
      if (problem.root.node == kNoNode) {
        reply_.outcome = query_.toward_root ? Outcome::kGoalOffGraph : Outcome::kStartOffGraph;
        return Progress::kDone;
      }
      search_ = std::visit([&](const auto& kind) { return MakeTreeSearch(kind, problem, scratch); },
                           view());
    }
    const SearchStatus status = search_->Continue(pause_at, reply_.nodes);
    if (status == SearchStatus::kPaused) return Progress::kPaused;
    reply_.stats.expanded = scratch.expanded;
    reply_.outcome =
        status == SearchStatus::kOverBudget ? Outcome::kBudgetExhausted : Outcome::kFound;
    return Progress::kDone;
  }

  std::unique_ptr<TreeSearch> search_;
};

}  // namespace

std::unique_ptr<Job> MakeJob(Request<CostTreeQuery, CostTreeReply> request,
                             const JobServices& services) {
  return std::make_unique<CostTreeJob>(std::move(request), services);
}

}  // namespace waypost
