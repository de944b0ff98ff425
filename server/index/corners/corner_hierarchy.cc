#include "server/index/corners/corner_hierarchy.h"

#include <algorithm>
#include <limits>
#include <optional>
#include <utility>

#include "common/status_macros.h"
#include "server/index/corners/corner_contraction.h"
#include "server/index/corners/corner_links.h"
#include "server/index/corners/hub_labels.h"
#include "server/index/corners/open_ground.h"
#include "server/index/corners/run_writer.h"
#include "server/index/unpacker.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

// Past this much work, a CCH over the cells is the quicker to build.
constexpr uint64_t kContractionStepsPerCell = 2000;
constexpr uint64_t kSmallGridCells = 1 << 16;

using Links = std::span<const CornerLink>;

// An edge as the Unpacker knows it, in one direction.
uint32_t Up(uint32_t edge) { return 2 * edge; }
uint32_t Down(uint32_t edge) { return 2 * edge + 1; }

// The two ways to find the highest corner of a path have the same members:
//   Start(links)             climbs from the start
//   Meet(links, length)      gives the summit of a path shorter than `length`, which it lowers, or
//                            kNoNode
//   ClimbFromGoal(summit)    append the edges from a corner that the end links to up to the summit,
//   ClimbFromStart(summit)   and give that corner
class LabelClimber {
 public:
  using Index = HubLabels;
  static constexpr char kMethod[] = "hub labels over corners";

  LabelClimber(const HubLabels& labels, const std::vector<Cell>& /*cells*/, const Grid& /*grid*/,
               Scratch& scratch)
      : labels_(labels), scratch_(scratch) {}

  void Prefetch(Links links) const { labels_.Prefetch(links); }
  void Start(Links links) {
    from_ = links;
    scratch_.expanded += links.size();
    labels_.Spread(links, scratch_.hubs);
  }
  uint32_t Meet(Links links, int64_t& length) {
    scratch_.expanded += links.size();
    return labels_.Meet(links, scratch_.hubs, length, last_link_);
  }
  uint32_t ClimbFromGoal(uint32_t summit, std::vector<uint32_t>& edges) const {
    labels_.Climb(*last_link_, summit, edges);
    return last_link_->rank;
  }
  uint32_t ClimbFromStart(uint32_t summit, std::vector<uint32_t>& edges) const {
    const CornerLink& link = labels_.LinkTo(summit, from_, scratch_.hubs);
    labels_.Climb(link, summit, edges);
    return link.rank;
  }

 private:
  const HubLabels& labels_;
  Scratch& scratch_;
  Links from_;
  const CornerLink* last_link_ = nullptr;
};

// In the node tables, the parent of a corner is the edge that reached it, or kNoEdge for a link.
class SearchClimber {
 public:
  using Index = UpwardGraph;
  static constexpr char kMethod[] = "contraction hierarchy over corners";

  SearchClimber(const UpwardGraph& graph, const std::vector<Cell>& cells, const Grid& grid,
                Scratch& scratch)
      : graph_(graph), cells_(cells), grid_(grid), scratch_(scratch) {}

  void Prefetch(Links /*links*/) const {}
  void Start(Links links) {
    Search(links, kInfinity, scratch_.nodes, [](uint32_t, double) {});
  }
  uint32_t Meet(Links links, int64_t& length) {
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
  uint32_t ClimbFromGoal(uint32_t summit, std::vector<uint32_t>& edges) const {
    return Climb(scratch_.backward_nodes, summit, edges);
  }
  uint32_t ClimbFromStart(uint32_t summit, std::vector<uint32_t>& edges) const {
    return Climb(scratch_.nodes, summit, edges);
  }

 private:
  // Dijkstra's algorithm upward, as far as `limit`, which `settle` may lower. It goes no further
  // from a corner that a higher one offers a shorter way to.
  template <typename Settle>
  void Search(Links links, const double& limit, NodeTable& table, Settle settle) {
    table.Reset(graph_.count());
    scratch_.open.Clear();
    const auto relax = [&](uint32_t rank, double length, uint32_t edge) {
      if (length >= std::min(limit, table.cost(rank))) return;
      table.Open(rank, length, edge);
      scratch_.open.Push(rank, length);
    };
    for (const CornerLink& link : links)
      relax(link.rank, static_cast<double>(link.length), kNoEdge);
    while (!scratch_.open.empty()) {
      const uint32_t rank = scratch_.open.Pop();
      const double length = table[rank].cost;
      if (table.closed(rank) || length >= limit) continue;
      table.Close(rank);
      const auto offers_less = [&](const UpwardGraph::Edge& edge) {
        return table.cost(edge.high) + edge.length < length;
      };
      if (std::ranges::any_of(graph_.EdgesOf(rank), offers_less)) continue;
      ++scratch_.expanded;
      if (Tracer::current() != nullptr) TraceExpansion(grid_.node(cells_[rank]));
      settle(rank, length);
      for (const UpwardGraph::Edge& edge : graph_.EdgesOf(rank)) {
        relax(edge.high, length + edge.length, graph_.IdOf(edge));
      }
    }
  }

  uint32_t Climb(const NodeTable& table, uint32_t rank, std::vector<uint32_t>& edges) const {
    const auto before = static_cast<ptrdiff_t>(edges.size());
    for (; table[rank].parent != kNoEdge; rank = graph_.edges[edges.back()].low) {
      edges.push_back(table[rank].parent);
    }
    std::reverse(edges.begin() + before, edges.end());
    return rank;
  }

  const UpwardGraph& graph_;
  const std::vector<Cell>& cells_;
  const Grid& grid_;
  Scratch& scratch_;
};

// What both kinds of corner hierarchy have.
struct CornerParts {
  size_t bytes() const { return links.bytes() + HeapBytes(cells) + unpacker.bytes(); }

  const GridView& view;
  CornerLinks links;
  std::vector<Cell> cells;  // By rank.
  Unpacker<Cell> unpacker;
};

Unpacker<Cell> UnpackerOf(const Contraction& contraction) {
  const UpwardGraph& graph = contraction.graph;
  Unpacker<Cell> unpacker(2 * graph.edges.size());
  for (uint32_t id = 0; id < graph.edges.size(); ++id) {
    const UpwardGraph::Origin& origin = contraction.origins[id];
    if (origin.to_low == kNoEdge) {
      unpacker.SetMove(Up(id), contraction.cells[graph.edges[id].high]);
      unpacker.SetMove(Down(id), contraction.cells[graph.edges[id].low]);
    } else {
      unpacker.SetShortcut(Up(id), Down(origin.to_low), Up(origin.to_high));
      unpacker.SetShortcut(Down(id), Down(origin.to_high), Up(origin.to_low));
    }
  }
  unpacker.Finish();
  return unpacker;
}

// Gives the cost. `scratch.lists[0]` has the arcs from the first corner to the last.
double WriteRoute(const CornerParts& parts, Cell from, Cell first_corner, Cell to, Scratch& scratch,
                  Route& route) {
  return RunHot([=, &parts, &scratch, &route] {
    using enum RunWriter::Order;
    std::vector<uint32_t>& arcs = scratch.lists[0];
    const size_t corners = parts.unpacker.Split(arcs, scratch.lists[1]);
    RunWriter writer(parts.view, from, corners + 2, route);
    writer.GoTo<kDiagonalFirst>(first_corner);
    for (const uint32_t arc : arcs) {
      for (const Cell corner : parts.unpacker.MovesOf(arc)) writer.GoTo<kFewestTurns>(corner);
    }
    writer.GoTo<kDiagonalLast>(to);
    return writer.Finish();
  });
}

template <typename Climber>
class CornerHierarchy final : public NodeHierarchy {
 public:
  CornerHierarchy(CornerParts parts, typename Climber::Index index)
      : parts_(std::move(parts)), index_(std::move(index)) {}

  Finding Find(NodeId start, std::span<const Target> targets, uint64_t max_expansions,
               Scratch& scratch, Route* route) const override {
    const GridView& view = parts_.view;
    const Cell from = view.graph().cell(start);
    Climber climber(index_, parts_.cells, view.graph(), scratch);
    scratch.expanded = 0;
    int64_t length = std::numeric_limits<int64_t>::max();
    NodeId end = kNoNode;
    uint32_t summit = kNoNode;  // None if the best path passes no corner.
    bool started = false;
    // The next target's climb forgets this one's.
    std::vector<uint32_t>& descent = scratch.lists[1];
    for (const Target& target : targets) {
      const Cell to = view.graph().cell(target.node);
      const int64_t straight = OpenLength(to - from, view.diagonals());
      if (straight >= length) continue;
      if (IsClear(view, from, to)) {
        std::tie(length, end, summit) = std::tuple(straight, target.node, kNoNode);
        continue;
      }
      const Links start_links = started ? Links() : LinksOf(from, climber, scratch.links[0]);
      const Links goal_links = LinksOf(to, climber, scratch.links[1]);
      if (!std::exchange(started, true)) climber.Start(start_links);
      const uint32_t met = climber.Meet(goal_links, length);
      if (scratch.expanded > max_expansions) {
        scratch.expanded = max_expansions;
        return {SearchStatus::kOverBudget};
      }
      if (met == kNoNode) continue;
      std::tie(end, summit) = std::tuple(target.node, met);
      descent.clear();
      if (route != nullptr) climber.ClimbFromGoal(summit, descent);
    }
    if (end == kNoNode) return {};
    if (route == nullptr) {
      return {SearchStatus::kFound,
              static_cast<double>(length) / kStraightLength * view.cost_floor().cost_per_length,
              end};
    }

    const Cell to = view.graph().cell(end);
    std::vector<uint32_t>& arcs = scratch.lists[0];
    arcs.clear();
    Cell first_corner = to;
    if (summit != kNoNode) {
      first_corner = parts_.cells[climber.ClimbFromStart(summit, arcs)];
      for (uint32_t& arc : arcs) arc = Up(arc);
      for (auto edge = descent.rbegin(); edge != descent.rend(); ++edge)
        arcs.push_back(Down(*edge));
    }
    return {SearchStatus::kFound, WriteRoute(parts_, from, first_corner, to, scratch, *route), end};
  }

  size_t bytes() const override { return parts_.bytes() + index_.bytes(); }
  std::string method() const override { return Climber::kMethod; }

 private:
  Links LinksOf(Cell cell, const Climber& climber, std::vector<CornerLink>& room) const {
    const Links links = parts_.links.From(cell, room);
    climber.Prefetch(links);
    for (const CornerLink& link : Tracer::current() != nullptr ? links : Links()) {
      TraceExpansion(parts_.view.graph().node(parts_.cells[link.rank]));
    }
    return links;
  }

  CornerParts parts_;
  typename Climber::Index index_;
};

}  // namespace

bool SuitsCornerHierarchy(const GridView& view) {
  return view.uniform() && !view.has_links() && view.corner_rule() == CornerRule::kNoCutting;
}

uint64_t LabelAllowance(const GridView& view) {
  constexpr uint64_t kBytesPerCell = 16;
  constexpr uint64_t kLittle = 16 << 20;
  return std::max(kBytesPerCell * view.node_count(), kLittle);
}

absl::StatusOr<std::unique_ptr<const Hierarchy>> BuildCornerHierarchy(const GridView& view,
                                                                      const BuildControl& control,
                                                                      uint64_t label_bytes) {
  const uint64_t map_bytes = 12 * view.open().bytes() + CornerLinks::BytesFor(view.graph());
  RETURN_IF_ERROR(control.Fits("a hierarchy", map_bytes));
  const CornerMap corners(view);
  const uint64_t cells = std::max<uint64_t>(view.node_count(), kSmallGridCells);
  if (corners.count() > cells / 4) return absl::ResourceExhaustedError("the grid is too noisy");
  ASSIGN_OR_RETURN(Contraction contraction,
                   ContractCorners(corners, kContractionStepsPerCell * cells, control));
  RETURN_IF_ERROR(control.Fits(
      "a hierarchy", map_bytes + contraction.graph.bytes() +
                         2 * contraction.graph.edges.size() * Unpacker<Cell>::kMostBytesPerArc));
  CornerParts parts{view, CornerLinks(corners, contraction.ranks), contraction.cells,
                    UnpackerOf(contraction)};

  // While they grow, labels can take twice their size.
  const uint64_t room =
      control.budget_bytes -
      std::min<uint64_t>(control.budget_bytes, parts.bytes() + contraction.graph.bytes());
  absl::StatusOr<HubLabels> labels =
      HubLabels::Build(contraction, {std::min(room / 2, label_bytes), control.cancelled});
  RETURN_IF_ERROR(control.StillWanted());
  if (labels.ok()) {
    return std::make_unique<const CornerHierarchy<LabelClimber>>(std::move(parts),
                                                                 *std::move(labels));
  }
  return std::make_unique<const CornerHierarchy<SearchClimber>>(std::move(parts),
                                                                std::move(contraction.graph));
}

}  // namespace waypost
