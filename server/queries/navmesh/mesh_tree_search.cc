#include "server/queries/tree_search.h"
#include "server/search/navmesh/taut_tree.h"

namespace waypost {
namespace {

class MeshTreeSearch final : public TreeSearch {
 public:
  MeshTreeSearch(const MeshView& view, const TreeProblem& problem, Scratch& scratch)
      : mesh_(view.mesh()),
        expanded_(scratch.expanded),
        tree_(view, MeshPoint{problem.root.node, mesh_.ToSpot(problem.root.at)},
              problem.toward_root ? TautFrontier::Direction::kBackward
                                  : TautFrontier::Direction::kForward,
              problem.max_cost, problem.max_nodes, scratch.mesh.frontier) {
    expanded_ = 0;
  }

  SearchStatus Continue(Clock::time_point pause_at, std::vector<CostTreeNode>& nodes) override {
    return tree_.Continue(pause_at, expanded_, [&](const TautTree::Node& node) {
      nodes.push_back({node.id, node.parent, node.cost, mesh_.ToPoint(node.spot)});
    });
  }

 private:
  const PatchedMesh& mesh_;
  uint64_t& expanded_;
  TautTree tree_;
};

}  // namespace

std::unique_ptr<TreeSearch> MakeTreeSearch(const MeshView& view, const TreeProblem& problem,
                                           Scratch& scratch) {
  return std::make_unique<MeshTreeSearch>(view, problem, scratch);
}

}  // namespace waypost
