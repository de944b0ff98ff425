#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "server/index/corners/hub_labels.h"
#include "server/search/scratch.h"
#include "server/search/tracer.h"

namespace waypost {

// The two ways to find the highest corner of a path have the same members:
//   Start(links)             climbs from the start
//   Meet(links, length)      gives the summit of a path shorter than `length`, which it lowers, or
//                            kNoNode
//   ClimbFromGoal(summit)    append the arcs from a corner that the end links to up to the summit,
//   ClimbFromStart(summit)   and give that corner
class LabelClimber {
 public:
  LabelClimber(const HubLabels& labels, const CornerGraph& graph, Scratch& scratch)
      : labels_(labels), graph_(graph), scratch_(scratch) {}

  void Prefetch(HubLabels::Links links) const { labels_.Prefetch(links); }
  void Start(HubLabels::Links links) {
    from_ = links;
    scratch_.expanded += links.size();
    labels_.Spread(links, scratch_.hubs);
  }
  uint32_t Meet(HubLabels::Links links, int64_t& length) {
    scratch_.expanded += links.size();
    return labels_.Meet(links, scratch_.hubs, length, last_link_);
  }
  uint32_t ClimbFromGoal(uint32_t summit, std::vector<uint32_t>& arcs) const {
    labels_.Climb(graph_, *last_link_, summit, arcs);
    return last_link_->rank;
  }
  uint32_t ClimbFromStart(uint32_t summit, std::vector<uint32_t>& arcs) const {
    const CornerLink& link = labels_.LinkTo(summit, from_, scratch_.hubs);
    labels_.Climb(graph_, link, summit, arcs);
    return link.rank;
  }

 private:
  const HubLabels& labels_;
  const CornerGraph& graph_;
  Scratch& scratch_;
  HubLabels::Links from_;
  const CornerLink* last_link_ = nullptr;
};

// In the node tables, the parent of a corner is the one that it was reached from, or kNoNode for a
// link.
class SearchClimber {
 public:
  SearchClimber(const CornerGraph& graph, const Grid& grid, Scratch& scratch)
      : graph_(graph), grid_(grid), scratch_(scratch) {}

  void Prefetch(HubLabels::Links /*links*/) const {}
  void Start(HubLabels::Links links) {
    Search(links, kInfinity, scratch_.nodes, [](uint32_t, double) {});
  }
  uint32_t Meet(HubLabels::Links links, int64_t& length) {
    auto best = static_cast<double>(length);
    uint32_t summit = kNoNode;
    Search(links, best, scratch_.backward_nodes, [&](uint32_t rank, double climb) {
      if (scratch_.nodes.cost(rank) + climb >= best) return;
      best = scratch_.nodes.cost(rank) + climb;
      length = static_cast<int64_t>(best);
      summit = rank;
    });
    return summit;
  }
  uint32_t ClimbFromGoal(uint32_t summit, std::vector<uint32_t>& arcs) const {
    return Climb(scratch_.backward_nodes, summit, arcs);
  }
  uint32_t ClimbFromStart(uint32_t summit, std::vector<uint32_t>& arcs) const {
    return Climb(scratch_.nodes, summit, arcs);
  }

 private:
  // Dijkstra's algorithm upward, as far as `limit`, which `settle` may lower. It goes no further
  // from a corner that a higher one offers a shorter way to.
  template <typename Settle>
  void Search(HubLabels::Links links, const double& limit, NodeTable& table, Settle settle) {
    table.Reset(graph_.count() + 1);
    scratch_.open.Clear();
    const auto relax = [&](uint32_t rank, double length, uint32_t parent) {
      if (length >= std::min(limit, table.cost(rank))) return;
      table.Open(rank, length, parent);
      scratch_.open.Push(rank, length);
    };
    for (const CornerLink& link : links)
      relax(link.rank, static_cast<double>(link.length), kNoNode);
    while (!scratch_.open.empty()) {
      const uint32_t rank = scratch_.open.Pop();
      const double length = table[rank].cost;
      if (table.closed(rank) || length >= limit) continue;
      table.Close(rank);
      const auto offers_less = [&](const CornerGraph::Arc& arc) {
        return table.cost(arc.high) + static_cast<double>(arc.length) < length;
      };
      if (std::ranges::any_of(graph_.ArcsOf(rank), offers_less)) continue;
      ++scratch_.expanded;
      if (Tracer::current() != nullptr) TraceExpansion(grid_.node(graph_.cell(rank)));
      settle(rank, length);
      for (const CornerGraph::Arc& arc : graph_.ArcsOf(rank)) {
        relax(arc.high, length + static_cast<double>(arc.length), rank);
      }
    }
  }

  uint32_t Climb(const NodeTable& table, uint32_t rank, std::vector<uint32_t>& arcs) const {
    const auto before = static_cast<ptrdiff_t>(arcs.size());
    for (; table[rank].parent != kNoNode; rank = table[rank].parent) {
      const auto leads_here = [rank](const CornerGraph::Arc& arc) {
        return arc.high == rank && arc.shadowed == 0;
      };
      arcs.push_back(std::ranges::find_if(graph_.ArcsOf(table[rank].parent), leads_here)->id);
    }
    std::reverse(arcs.begin() + before, arcs.end());
    return rank;
  }

  const CornerGraph& graph_;
  const Grid& grid_;
  Scratch& scratch_;
};

}  // namespace waypost
