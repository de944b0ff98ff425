#include "server/index/cch/cch_shape.h"

#include <array>
#include <limits>

#include "common/status_macros.h"
#include "server/graph/view.h"
#include "server/index/cch/dissection.h"

namespace waypost {
namespace {

// About what METIS takes for each node and each of its neighbours, and weighting for each arc.
constexpr uint64_t kOrderingBytesPerNode = 100;
constexpr uint64_t kOrderingBytesPerNeighbour = 32;
constexpr uint64_t kWeightingBytesPerArc = 36;
// Weighting visits every triangle. Tying that work to the budget leaves operators one knob.
constexpr uint64_t kTrianglesPerByte = 8;
constexpr uint64_t kMaxArcs = std::numeric_limits<idx_t>::max();

absl::Status TooManyArcs() {
  return absl::ResourceExhaustedError("a hierarchy would have over 2 billion arcs");
}

}  // namespace

absl::StatusOr<std::shared_ptr<const CchShape>> CchShape::Build(const Graph& graph,
                                                                const BuildControl& control) {
  auto shape = std::make_shared<CchShape>();
  ASSIGN_OR_RETURN(
      Adjacency neighbours,
      std::visit([&](const auto& view) { return shape->ListNeighbours(view, control); },
                 MakeView(graph, AbleAgent())));
  RETURN_IF_ERROR(shape->Contract(neighbours, control));
  return shape;
}

// Numbers the nodes that have moves; `ranks_` and `nodes_` hold those numbers until Contract.
template <typename AnyView>
absl::StatusOr<Adjacency> CchShape::ListNeighbours(const AnyView& view,
                                                   const BuildControl& control) {
  Adjacency neighbours;
  std::vector<idx_t>& list = neighbours.list;
  const uint64_t rank_bytes = sizeof(uint32_t) * view.node_count();
  for (NodeId node = 0; node < view.node_count(); ++node) {
    if (!view.CanStandOn(node)) continue;
    const auto add = [&](NodeId other, double /*cost*/) {
      if (other != node) list.push_back(static_cast<idx_t>(other));
    };
    view.ForEachMove(node, add);
    view.ForEachMoveInto(node, add);
    const auto own = list.begin() + neighbours.first.back();
    if (own == list.end()) continue;
    std::sort(own, list.end());
    list.erase(std::unique(own, list.end()), list.end());
    if (list.size() > kMaxArcs) return TooManyArcs();
    nodes_.push_back(node);
    neighbours.first.push_back(static_cast<idx_t>(list.size()));
    RETURN_IF_ERROR(control.Fits("a hierarchy", rank_bytes + kOrderingBytesPerNode * nodes_.size() +
                                                    kOrderingBytesPerNeighbour * list.size()));
  }
  ranks_.assign(view.node_count(), kNoNode);
  for (uint32_t member = 0; member < nodes_.size(); ++member) ranks_[nodes_[member]] = member;
  for (idx_t& other : list) other = static_cast<idx_t>(ranks_[static_cast<size_t>(other)]);
  return neighbours;
}

// The higher neighbours of a rank are its own and those of its children.
absl::Status CchShape::Contract(const Adjacency& neighbours, const BuildControl& control) {
  ASSIGN_OR_RETURN(const std::vector<idx_t> order, DissectionOrder(neighbours, control));
  const std::vector<NodeId> members = nodes_;
  for (uint32_t rank = 0; rank < rank_count(); ++rank) {
    nodes_[rank] = members[static_cast<size_t>(order[rank])];
    ranks_[nodes_[rank]] = rank;
  }

  parents_.assign(rank_count(), kNoNode);
  std::vector<uint32_t> first_child(rank_count(), kNoNode);
  std::vector<uint32_t> next_sibling(rank_count(), kNoNode);
  std::vector<uint32_t> last_joined_to(rank_count(), kNoNode);
  uint64_t triangles = 0;
  first_arc_.push_back(0);
  for (uint32_t rank = 0; rank < rank_count(); ++rank) {
    const auto join = [&](uint32_t other) {
      if (other > rank && std::exchange(last_joined_to[other], rank) != rank) {
        heads_.push_back(other);
      }
    };
    for (uint32_t child = first_child[rank]; child != kNoNode; child = next_sibling[child]) {
      for (uint32_t arc = first_arc_[child]; arc < first_arc_[child + 1]; ++arc) join(heads_[arc]);
    }
    const auto member = static_cast<size_t>(order[rank]);
    for (idx_t i = neighbours.first[member]; i < neighbours.first[member + 1]; ++i) {
      join(ranks_[members[static_cast<size_t>(neighbours.list[static_cast<size_t>(i)])]]);
    }
    std::sort(heads_.begin() + first_arc_.back(), heads_.end());

    const uint64_t degree = heads_.size() - first_arc_.back();
    if (degree > 0) {
      parents_[rank] = heads_[first_arc_.back()];
      next_sibling[rank] = std::exchange(first_child[parents_[rank]], rank);
      triangles += degree * (degree - 1) / 2;
    }
    if (heads_.size() > kMaxArcs) return TooManyArcs();
    RETURN_IF_ERROR(control.Fits("a hierarchy", kWeightingBytesPerArc * heads_.size()));
    if (triangles / kTrianglesPerByte > control.budget_bytes) {
      return absl::ResourceExhaustedError(
          "the graph is so densely joined that a hierarchy would take more work than the index "
          "budget allows");
    }
    first_arc_.push_back(static_cast<uint32_t>(heads_.size()));
  }
  heads_.shrink_to_fit();
  return absl::OkStatus();
}

}  // namespace waypost
