#include "server/index/hub_labels.h"

#include <algorithm>
#include <limits>

#include "server/nav/status_macros.h"
#include "server/search/node_table.h"

namespace waypost {

absl::StatusOr<HubLabels> HubLabels::Build(const UpwardGraph& graph, const BuildControl& control) {
  HubLabels labels;
  labels.ends_.resize(graph.count() + 1);
  NodeTable climbs;  // A record's parent is the first edge.
  std::vector<uint32_t> candidates;
  for (uint32_t rank = graph.count(); rank-- > 0;) {
    const std::span<const UpwardGraph::Edge> edges = graph.EdgesOf(rank);
    climbs.Reset(graph.count());
    climbs.Open(rank, 0, 0);
    candidates = {rank};
    for (uint32_t edge = 0; edge < edges.size(); ++edge) {
      labels.ForEachHub(edges[edge].high, [&](uint32_t hub, double length) {
        length += edges[edge].length;
        if (!climbs.reached(hub)) candidates.push_back(hub);
        if (length < climbs.cost(hub)) climbs.Open(hub, length, edge);
      });
    }
    if (edges.size() >> kEdgeBits != 0 ||
        labels.hubs_.size() + candidates.size() > std::numeric_limits<uint32_t>::max()) {
      return absl::ResourceExhaustedError("hub labels cannot number so many edges");
    }

    // A hub is needless if a way through a higher one is as short.
    const auto needless = [&](uint32_t hub) {
      for (uint32_t i = labels.ends_[hub + 1] + 1; i < labels.ends_[hub]; ++i) {
        if (climbs.cost(labels.hubs_[i]) + labels.Length(i) <= climbs[hub].cost) return true;
      }
      return false;
    };
    std::erase_if(candidates, needless);
    std::ranges::sort(candidates);
    for (const uint32_t hub : candidates) {
      labels.hubs_.push_back(hub);
      labels.climbs_.push_back(static_cast<uint64_t>(climbs[hub].cost) << kEdgeBits |
                               climbs[hub].parent);
    }
    labels.ends_[rank] = static_cast<uint32_t>(labels.hubs_.size());
    RETURN_IF_ERROR(
        control.Fits("hub labels", labels.hubs_.size() * (sizeof(uint32_t) + sizeof(uint64_t))));
  }
  labels.hubs_.shrink_to_fit();
  labels.climbs_.shrink_to_fit();
  return labels;
}

uint32_t HubLabels::FirstEdge(uint32_t rank, uint32_t hub) const {
  const auto found =
      std::lower_bound(hubs_.begin() + ends_[rank + 1], hubs_.begin() + ends_[rank], hub);
  return climbs_[static_cast<size_t>(found - hubs_.begin())] & ((1U << kEdgeBits) - 1);
}

}  // namespace waypost
