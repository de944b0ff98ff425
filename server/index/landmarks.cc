#include "server/index/landmarks.h"

#include <chrono>
#include <cmath>

#include "absl/container/flat_hash_map.h"
#include "common/status_macros.h"
#include "server/graph/view.h"
#include "server/index/components.h"
#include "server/search/best_first/best_first.h"

namespace waypost {
namespace {

constexpr float kNoPath = std::numeric_limits<float>::quiet_NaN();

// Landmarks help only in their own component, so they go into the largest.
template <typename AnyView>
NodeId NodeInLargestComponent(const AnyView& view, const Components& components) {
  absl::flat_hash_map<uint32_t, uint32_t> sizes;
  std::pair<uint32_t, NodeId> largest{0, kNoNode};
  for (NodeId node = 0; node < view.node_count(); ++node) {
    if (view.CanStandOn(node)) largest = std::max(largest, {++sizes[components.label(node)], node});
  }
  return largest.second;
}

// Calls `visit(node, cost)` for every node that `space` leads to from `source`.
template <typename Space, typename Visit>
absl::Status Flood(const Space& space, NodeId source, const BuildControl& control, Scratch& scratch,
                   Visit visit) {
  BeginSearch(space.view.node_count(), source, scratch);
  const auto settle = [&](NodeId node) {
    const double cost = scratch.nodes[node].cost;
    if (cost < std::numeric_limits<float>::max() / 4) visit(node, static_cast<float>(cost));
    return false;
  };
  while (ContinueSearch(space, ZeroHeuristic(), {}, settle,
                        Clock::now() + std::chrono::milliseconds(10),
                        scratch) == SearchStatus::kPaused) {
    RETURN_IF_ERROR(control.StillWanted());
  }
  return absl::OkStatus();
}

// Each landmark is the node farthest from those before it.
template <typename AnyView>
absl::Status Survey(const AnyView& view, NodeId seed, const BuildControl& control,
                    std::vector<Landmarks::Row>& rows) {
  if (seed == kNoNode) return absl::OkStatus();
  Scratch scratch;
  NodeId landmark = seed;
  RETURN_IF_ERROR(Flood(ForwardSpace<AnyView>{view}, seed, control, scratch,
                        [&](NodeId node, float /*cost*/) { landmark = node; }));
  for (size_t i = 0; i < Landmarks::kCount; ++i) {
    RETURN_IF_ERROR(Flood(ForwardSpace<AnyView>{view}, landmark, control, scratch,
                          [&](NodeId node, float cost) { rows[node][i] = -cost; }));
    RETURN_IF_ERROR(
        Flood(BackwardSpace<AnyView>{view}, landmark, control, scratch,
              [&](NodeId node, float cost) { rows[node][Landmarks::kCount + i] = cost; }));
    float farthest = 0;
    for (NodeId node = 0; node < rows.size(); ++node) {
      float nearest = kNoPath;
      for (const float value : rows[node]) nearest = std::fmin(nearest, std::abs(value));
      if (nearest > farthest) {
        farthest = nearest;
        landmark = node;
      }
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::unique_ptr<const Landmarks>> Landmarks::Build(const Graph& graph,
                                                                  const BuildControl& control) {
  const size_t nodes = std::visit([](const auto& kind) { return kind.node_count(); }, graph);
  RETURN_IF_ERROR(control.Fits("landmarks", nodes * (sizeof(Row) + sizeof(NodeTable::Record))));
  auto landmarks = std::make_unique<Landmarks>();
  Row unknown;
  unknown.fill(kNoPath);
  landmarks->rows_.assign(nodes, unknown);
  const View view = MakeView(graph, AbleAgent());
  const Components components(view);
  RETURN_IF_ERROR(std::visit(
      [&](const auto& kind) {
        return Survey(kind, NodeInLargestComponent(kind, components), control, landmarks->rows_);
      },
      view));
  return landmarks;
}

LandmarkHeuristic::LandmarkHeuristic(const Landmarks& landmarks, const Agent& agent,
                                     const Targets& targets)
    : landmarks_(landmarks) {
  for (const AreaCost& cost : agent.area_costs) scale_ = std::min(scale_, cost.factor);
  goal_.fill(std::numeric_limits<float>::lowest());
  for (const Target& target : targets.all()) {
    const Landmarks::Row& row = landmarks.row(target.node);
    for (size_t i = 0; i < row.size(); ++i) {
      // A landmark without a path to or from one target says nothing about the nearest.
      goal_[i] = std::isnan(row[i]) ? kNoPath : std::max(goal_[i], row[i] + Rounding(row[i]));
    }
  }
}

}  // namespace waypost
