#include "server/index/visibility/hub_order.h"

#include <algorithm>
#include <queue>
#include <tuple>

#include "server/search/best_first/open_list.h"

namespace waypost {
namespace {

constexpr size_t kSampledPaths = 1 << 20;
constexpr size_t kFewestTrees = 16;
constexpr size_t kMostTrees = 256;

// The shortest paths from one corner that no chosen hub lies on.
class PathTree {
 public:
  // Adds to each corner's score the paths through it.
  PathTree(const VisibilityGraph& graph, uint32_t root, std::vector<int64_t>& scores)
      : nodes_(scores.size()) {
    std::vector<double> lengths(scores.size(), kInfinity);
    std::vector<uint32_t> settled;
    OpenList open;
    lengths[root] = 0;
    for (open.Push(root, 0); !open.empty();) {
      const uint32_t corner = open.Pop();
      if (std::exchange(nodes_[corner].paths, 1) != 0) continue;
      settled.push_back(corner);
      for (const auto [to, length] : graph.edges[corner]) {
        if (nodes_[to].paths != 0 || lengths[corner] + length >= lengths[to]) continue;
        lengths[to] = lengths[corner] + length;
        nodes_[to].parent = corner;
        open.Push(to, lengths[to]);
      }
    }
    for (auto corner = settled.rbegin(); corner != settled.rend(); ++corner) {
      Node& node = nodes_[*corner];
      scores[*corner] += node.paths;
      if (node.parent == kNoNode) continue;
      nodes_[node.parent].paths += node.paths;
      node.sibling = std::exchange(nodes_[node.parent].child, *corner);
    }
  }

  void Cover(uint32_t hub, std::vector<int64_t>& scores) {
    const uint32_t paths = nodes_[hub].paths;
    if (paths == 0) return;
    for (uint32_t above = nodes_[hub].parent; above != kNoNode; above = nodes_[above].parent) {
      nodes_[above].paths -= paths;
      scores[above] -= paths;
    }
    for (std::vector<uint32_t> below = {hub}; !below.empty();) {
      const uint32_t corner = below.back();
      below.pop_back();
      scores[corner] -= std::exchange(nodes_[corner].paths, 0);
      for (uint32_t child = nodes_[corner].child; child != kNoNode; child = nodes_[child].sibling) {
        if (nodes_[child].paths != 0) below.push_back(child);
      }
    }
  }

 private:
  struct Node {
    uint32_t parent = kNoNode;
    uint32_t child = kNoNode;
    uint32_t sibling = kNoNode;
    uint32_t paths = 0;
  };

  std::vector<Node> nodes_;
};

}  // namespace

std::vector<uint32_t> OrderHubs(const VisibilityGraph& graph) {
  const size_t count = graph.corners.size();
  if (count == 0) return {};
  const size_t tree_count =
      std::min(count, std::clamp(kSampledPaths / count, kFewestTrees, kMostTrees));
  std::vector<int64_t> scores(count);
  std::vector<PathTree> trees;
  trees.reserve(tree_count);
  for (size_t tree = 0; tree < tree_count; ++tree) {
    trees.emplace_back(graph, static_cast<uint32_t>(tree * count / tree_count), scores);
  }

  // Scores only fall. Those that the sample cannot tell apart go by how many corners they see, and
  // then in a scattered order, since hubs taken along a wall make long labels.
  const auto rank_of = [&](uint32_t corner) {
    return std::tuple(scores[corner], graph.edges[corner].size(), corner * 0x9e3779b9U, corner);
  };
  std::priority_queue<decltype(rank_of(0))> waiting;
  for (uint32_t corner = 0; corner < count; ++corner) waiting.push(rank_of(corner));
  std::vector<uint32_t> order;
  while (!waiting.empty()) {
    const auto rank = waiting.top();
    const uint32_t corner = std::get<3>(rank);
    waiting.pop();
    if (rank != rank_of(corner)) {
      waiting.push(rank_of(corner));
      continue;
    }
    order.push_back(corner);
    for (PathTree& tree : trees) tree.Cover(corner, scores);
  }
  return order;
}

}  // namespace waypost
