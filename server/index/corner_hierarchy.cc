#include "server/index/corner_hierarchy.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "server/index/corner_contraction.h"
#include "server/index/corner_map.h"
#include "server/index/hub_labels.h"
#include "server/nav/status_macros.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

// Past this much work, a CCH over the cells is the quicker to build.
constexpr uint64_t kContractionStepsPerCell = 2000;
constexpr uint64_t kSmallGridCells = 1 << 16;

// The highest corner of the best path so far, or kNoNode if that path passes no corner.
struct Meeting {
  double length = kInfinity;
  uint32_t summit = kNoNode;
  NodeId end = kNoNode;
};

// In the node tables of a query, the parent of a hub is the corner whose label gave it. Without
// labels, the parent of a corner is the edge that reached it, or kNoEdge for a link.
class CornerHierarchy final : public Hierarchy {
 public:
  CornerHierarchy(CornerMap corners, UpwardGraph graph, std::optional<HubLabels> labels)
      : view_(corners.view()),
        corners_(std::move(corners)),
        graph_(std::move(graph)),
        labels_(std::move(labels)) {}

  Finding Find(NodeId start, std::span<const Target> targets, uint64_t max_expansions,
               Scratch& scratch, Route* route) const override {
    const Grid& grid = view_.graph();
    const Cell from = grid.cell(start);
    scratch.expanded = 0;
    Meeting best;
    bool climbed = false;
    // The edges from the summit down to the last corner, which the next target's search forgets.
    std::vector<uint32_t>& descent = scratch.lists[0];
    for (const Target& target : targets) {
      const Cell to = grid.cell(target.node);
      const double straight = corners_.Length(to - from);
      if (straight >= best.length) continue;
      if (corners_.IsClear(from, to)) {
        best = {straight, kNoNode, target.node};
        continue;
      }
      if (!std::exchange(climbed, true)) ClimbFromStart(from, scratch);
      const uint32_t summit = ClimbFromGoal(to, best.length, scratch);
      if (scratch.expanded > max_expansions) {
        scratch.expanded = max_expansions;
        return {SearchStatus::kOverBudget};
      }
      if (summit == kNoNode) continue;
      best.summit = summit;
      best.end = target.node;
      if (route != nullptr) ListClimb(scratch.backward_nodes, summit, descent);
    }
    if (best.end == kNoNode) return {};
    if (route != nullptr) *route = Unpack(start, best, scratch);
    return {SearchStatus::kFound,
            best.length / CornerMap::kStraight * view_.cost_floor().cost_per_length, best.end};
  }

  size_t bytes() const override {
    return corners_.bytes() + graph_.bytes() + (labels_ ? labels_->bytes() : 0);
  }
  std::string method() const override {
    return labels_ ? "hub labels over corners" : "contraction hierarchy over corners";
  }

 private:
  // Calls `visit(rank, length)` for each corner that `cell` links to.
  template <typename Visit>
  void ForEachLink(Cell cell, Visit visit) const {
    corners_.ForEachLink(cell, [&](Cell corner) {
      visit(graph_.ranks[corners_.Number(corner)], corners_.Length(corner - cell));
    });
  }

  void Count(uint32_t rank, Scratch& scratch) const {
    ++scratch.expanded;
    if (Tracer::current() != nullptr) TraceExpansion(view_.graph().node(graph_.cells[rank]));
  }

  void ClimbFromStart(Cell from, Scratch& scratch) const {
    NodeTable& table = scratch.nodes;
    if (!labels_) return Search(from, kInfinity, table, scratch, [](uint32_t, double) {});
    table.Reset(graph_.count());
    ForEachLink(from, [&](uint32_t corner, double link) {
      Count(corner, scratch);
      labels_->ForEachHub(corner, [&](uint32_t hub, double climb) {
        if (link + climb < table.cost(hub)) table.Open(hub, link + climb, corner);
      });
    });
  }

  // Gives the summit of a path shorter than `best`, which it lowers, or kNoNode.
  uint32_t ClimbFromGoal(Cell to, double& best, Scratch& scratch) const {
    const NodeTable& forward = scratch.nodes;
    NodeTable& table = scratch.backward_nodes;
    uint32_t summit = kNoNode;
    const auto meet = [&](uint32_t rank, double length) {
      if (forward.cost(rank) + length >= best) return false;
      best = forward.cost(rank) + length;
      summit = rank;
      return true;
    };
    if (!labels_) {
      Search(to, best, table, scratch, meet);
      return summit;
    }
    table.Reset(graph_.count());
    ForEachLink(to, [&](uint32_t corner, double link) {
      Count(corner, scratch);
      labels_->ForEachHub(corner, [&](uint32_t hub, double climb) {
        if (meet(hub, link + climb)) table.Open(hub, link + climb, corner);
      });
    });
    return summit;
  }

  // Dijkstra's algorithm upward, as far as `limit`, which `settle` may lower. It goes no further
  // from a corner that a higher one offers a shorter way to.
  template <typename Settle>
  void Search(Cell from, const double& limit, NodeTable& table, Scratch& scratch,
              Settle settle) const {
    table.Reset(graph_.count());
    scratch.open.Clear();
    const auto relax = [&](uint32_t rank, double length, uint32_t edge) {
      if (length >= std::min(limit, table.cost(rank))) return;
      table.Open(rank, length, edge);
      scratch.open.Push(rank, length);
    };
    ForEachLink(from, [&](uint32_t corner, double link) { relax(corner, link, kNoEdge); });
    while (!scratch.open.empty()) {
      const uint32_t rank = scratch.open.Pop();
      const double length = table[rank].cost;
      if (table.closed(rank) || length >= limit) continue;
      table.Close(rank);
      const auto offers_less = [&](const UpwardGraph::Edge& edge) {
        return table.cost(edge.high) + edge.length < length;
      };
      if (std::ranges::any_of(graph_.EdgesOf(rank), offers_less)) continue;
      Count(rank, scratch);
      settle(rank, length);
      for (const UpwardGraph::Edge& edge : graph_.EdgesOf(rank)) {
        relax(edge.high, length + edge.length, graph_.IdOf(edge));
      }
    }
  }

  // Lists the edges by which a table's climb reached `summit`, from the lowest up.
  void ListClimb(const NodeTable& table, uint32_t summit, std::vector<uint32_t>& edges) const {
    edges.clear();
    if (labels_) {
      for (uint32_t rank = table[summit].parent; rank != summit;
           rank = graph_.edges[edges.back()].high) {
        edges.push_back(graph_.first[rank] + labels_->FirstEdge(rank, summit));
      }
      return;
    }
    for (uint32_t rank = summit; table[rank].parent != kNoEdge;
         rank = graph_.edges[edges.back()].low) {
      edges.push_back(table[rank].parent);
    }
    std::ranges::reverse(edges);
  }

  Route Unpack(NodeId start, const Meeting& meeting, Scratch& scratch) const {
    RunWriter writer(view_, start);
    if (meeting.summit != kNoNode) {
      std::vector<uint32_t>& climb = scratch.lists[1];
      ListClimb(scratch.nodes, meeting.summit, climb);
      uint32_t at = climb.empty() ? meeting.summit : graph_.edges[climb.front()].low;
      writer.GoTo(graph_.cells[at]);
      // The edges left to walk, the first on top.
      std::vector<uint32_t>& stack = scratch.lists[0];
      stack.insert(stack.end(), climb.rbegin(), climb.rend());
      while (!stack.empty()) {
        const UpwardGraph::Edge* edge = &graph_.edges[stack.back()];
        stack.pop_back();
        while (edge->to_low != kNoEdge) {
          const bool upward = at == edge->low;
          stack.push_back(upward ? edge->to_high : edge->to_low);
          __builtin_prefetch(&graph_.edges[stack.back()]);
          edge = &graph_.edges[upward ? edge->to_low : edge->to_high];
        }
        at = at == edge->low ? edge->high : edge->low;
        writer.GoTo(graph_.cells[at]);
      }
    }
    writer.GoTo(view_.graph().cell(meeting.end));
    return std::move(writer).Finish();
  }

  // Writes a route from cells between which every path of the least length is open.
  class RunWriter {
   public:
    RunWriter(const GridView& view, NodeId start) : view_(view), at_(view.graph().cell(start)) {
      route_.reserve(64);
      route_.push_back({start, kNoEdge});
    }

    void GoTo(Cell to) {
      Run(Bend(at_, to, view_.diagonals()));
      Run(to);
    }
    Route Finish() && { return std::move(route_); }

   private:
    void Run(Cell to) {
      if (to == at_) return;
      const Cell heading = Heading(to - at_);
      if (std::exchange(heading_, heading) != heading) route_.emplace_back();
      route_.back().node = view_.graph().node(to);
      at_ = to;
    }

    const GridView& view_;
    Route route_;
    Cell at_;
    Cell heading_;
  };

  const GridView& view_;
  CornerMap corners_;
  UpwardGraph graph_;
  std::optional<HubLabels> labels_;
};

}  // namespace

bool SuitsCornerHierarchy(const GridView& view) {
  return view.uniform() && !view.has_links() && view.corner_rule() == CornerRule::kNoCutting;
}

absl::StatusOr<std::unique_ptr<const Hierarchy>> BuildCornerHierarchy(
    const GridView& view, const BuildControl& control, uint64_t label_bytes_per_cell) {
  RETURN_IF_ERROR(control.Fits("a hierarchy", 6 * view.open().bytes()));
  CornerMap corners(view);
  const uint64_t cells = std::max<uint64_t>(view.node_count(), kSmallGridCells);
  if (corners.count() > cells / 4) return absl::ResourceExhaustedError("the grid is too noisy");
  ASSIGN_OR_RETURN(UpwardGraph graph,
                   ContractCorners(corners, kContractionStepsPerCell * cells, control));

  // While they grow, labels can take twice their size.
  const uint64_t room = control.budget_bytes -
                        std::min<uint64_t>(control.budget_bytes, corners.bytes() + graph.bytes());
  absl::StatusOr<HubLabels> labels = HubLabels::Build(
      graph, {std::min(room / 2, label_bytes_per_cell * cells), control.cancelled});
  RETURN_IF_ERROR(control.StillWanted());
  return std::make_unique<const CornerHierarchy>(
      std::move(corners), std::move(graph),
      labels.ok() ? std::optional(*std::move(labels)) : std::nullopt);
}

}  // namespace waypost
