#include "server/index/corners/corner_contraction.h"

#include <algorithm>
#include <bit>
#include <functional>
#include <queue>
#include <utility>

#include "common/status_macros.h"
#include "server/index/corners/open_ground.h"
#include "server/search/best_first/node_table.h"
#include "server/search/best_first/open_list.h"

namespace waypost {
namespace {

// A search for another way between two neighbours gives up, and so costs a needless shortcut,
// after settling this many corners.
constexpr int kWitnessPatience = 64;

class Contractor {
 public:
  Contractor(const CornerMap& corners, uint64_t max_steps, const BuildControl& control)
      : corners_(corners),
        control_(control),
        max_steps_(max_steps),
        cells_(corners.Corners()),
        arcs_(cells_.size()),
        levels_(cells_.size()) {}

  absl::StatusOr<Contraction> Run() {
    for (uint32_t corner = 0; corner < cells_.size(); ++corner) {
      AddEdgesOf(corner);
      RETURN_IF_ERROR(WithinBudget());
    }
    using Entry = std::pair<float, uint32_t>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    for (uint32_t corner = 0; corner < cells_.size(); ++corner) {
      queue.emplace(Rehearse(corner), corner);
      RETURN_IF_ERROR(WithinBudget());
    }
    // Importance changes as neighbours go, so it is taken again when a corner comes up.
    while (!queue.empty()) {
      const uint32_t corner = queue.top().second;
      queue.pop();
      const float importance = Rehearse(corner);
      if (queue.empty() || importance <= queue.top().first) {
        Contract(corner);
      } else {
        queue.emplace(importance, corner);
      }
      RETURN_IF_ERROR(WithinBudget());
    }
    return Rank();
  }

 private:
  struct Arc {
    double length;
    uint32_t to;
    uint32_t middle;  // kNoNode unless it is a shortcut.
    uint32_t hops;
    // The moves that it can start with, at this end and at the other.
    MoveSet near_moves;
    MoveSet far_moves;
  };
  struct Shortcut {
    uint32_t from;
    Arc arc;
  };

  absl::Status WithinBudget() const {
    if (steps_ > max_steps_) return absl::ResourceExhaustedError("the corners are too tangled");
    return control_.Fits("a hierarchy", cells_.size() * 96 + arc_count_ * 2 * sizeof(Arc));
  }

  double Length(Cell span) const {
    return static_cast<double>(OpenLength(span, corners_.view().diagonals()));
  }

  void AddEdgesOf(uint32_t corner) {
    const bool diagonals = corners_.view().diagonals();
    corners_.ForEachEdge(cells_[corner], [&](Cell other) {
      const Cell span = other - cells_[corner];
      const Arc arc{Length(span),
                    corners_.Number(other),
                    kNoNode,
                    1,
                    FirstMoves(span, diagonals),
                    FirstMoves(span * -1, diagonals)};
      arcs_[corner].push_back(arc);
      arcs_[arc.to].push_back(Reversed(corner, arc));
      arc_count_ += 2;
    });
  }

  static Arc Reversed(uint32_t from, Arc arc) {
    arc.to = from;
    std::swap(arc.near_moves, arc.far_moves);
    return arc;
  }

  // Lists in `shortcuts_` what contracting a corner would add, and gives its importance.
  float Rehearse(uint32_t corner) {
    const std::vector<Arc>& arcs = arcs_[corner];
    shortcuts_.clear();
    float hops_removed = 1;
    for (auto in = arcs.begin(); in != arcs.end(); ++in) {
      hops_removed += static_cast<float>(in->hops);
      const MoveSet sharp = SharpTurns(corners_.view(), cells_[corner], in->near_moves);
      wanted_.clear();
      for (auto out = in + 1; out != arcs.end(); ++out) {
        if ((out->near_moves & sharp) != 0) continue;
        wanted_.push_back({in->length + out->length, out->to, corner, in->hops + out->hops,
                           in->far_moves, out->far_moves});
      }
      steps_ += arcs.size();
      DropWitnessed(in->to, corner);
      for (const Arc& arc : wanted_) shortcuts_.push_back({in->to, arc});
    }
    float hops_added = 0;
    for (const Shortcut& shortcut : shortcuts_) hops_added += static_cast<float>(shortcut.arc.hops);
    return static_cast<float>(levels_[corner]) + hops_added / hops_removed +
           4 * static_cast<float>(shortcuts_.size()) / static_cast<float>(arcs.size() + 1);
  }

  // Drops from `wanted_` each shortcut for which a path round `avoided` is as short.
  void DropWitnessed(uint32_t from, uint32_t avoided) {
    if (wanted_.empty()) return;
    lengths_.Reset(cells_.size());
    open_.Clear();
    lengths_.Open(from, 0, from);
    lengths_.Open(avoided, 0, from);
    open_.Push(from, 0);
    for (int settled = 0; settled < kWitnessPatience && !open_.empty() && !wanted_.empty();) {
      const uint32_t corner = open_.Pop();
      if (lengths_.closed(corner)) continue;
      lengths_.Close(corner);
      ++settled;
      // No path is shorter than the one that nothing is in the way of.
      const double base = lengths_[corner].cost;
      double longest = 0;
      for (const Arc& arc : wanted_) {
        if (base + Length(cells_[arc.to] - cells_[corner]) <= arc.length) {
          longest = std::max(longest, arc.length);
        }
      }
      steps_ += wanted_.size();
      if (longest == 0) continue;
      for (const Arc& arc : arcs_[corner]) {
        const double length = base + arc.length;
        if (length > longest || length >= lengths_.cost(arc.to)) continue;
        lengths_.Open(arc.to, length, corner);
        open_.Push(arc.to, length);
      }
      steps_ += arcs_[corner].size();
      std::erase_if(wanted_, [&](const Arc& arc) { return lengths_.cost(arc.to) <= arc.length; });
    }
  }

  // Follows Rehearse. The corner keeps its arcs, which now all lead upward.
  void Contract(uint32_t corner) {
    order_.push_back(corner);
    for (const Arc& arc : arcs_[corner]) {
      std::erase_if(arcs_[arc.to], [corner](const Arc& back) { return back.to == corner; });
      levels_[arc.to] = std::max(levels_[arc.to], levels_[corner] + 1);
    }
    for (const auto& [from, arc] : shortcuts_) {
      AddOrShorten(from, arc);
      AddOrShorten(arc.to, Reversed(from, arc));
    }
  }

  void AddOrShorten(uint32_t from, const Arc& arc) {
    const auto old = std::ranges::find(arcs_[from], arc.to, &Arc::to);
    if (old == arcs_[from].end()) {
      arcs_[from].push_back(arc);
      ++arc_count_;
    } else if (arc.length < old->length) {
      *old = arc;
    }
  }

  Contraction Rank() const {
    size_t arc_count = 0;
    for (const std::vector<Arc>& arcs : arcs_) arc_count += arcs.size();
    Contraction result{{static_cast<uint32_t>(cells_.size()), static_cast<uint32_t>(arc_count)},
                       std::vector<uint32_t>(cells_.size())};
    CornerGraph& graph = result.graph;
    std::vector<uint32_t>& ranks = result.ranks;
    for (const uint32_t corner : order_) ranks[corner] = graph.AddCorner(cells_[corner]);
    const auto arc_from = [&](uint32_t middle, uint32_t high) {
      return std::ranges::find_if(graph.ArcsOf(ranks[middle]),
                                  [high](const CornerGraph::Arc& arc) { return arc.high == high; })
          ->id;
    };
    std::vector<CornerGraph::Arc> kept;
    for (const uint32_t corner : order_) {
      const uint32_t low = ranks[corner];
      kept.clear();
      for (const Arc& arc : arcs_[corner]) {
        const uint32_t high = ranks[arc.to];
        kept.push_back(CornerGraph::MakeArc(static_cast<int64_t>(arc.length), high, arc.near_moves,
                                            arc.far_moves,
                                            corners_.SideOfMoves(cells_[corner], arc.near_moves)));
        kept.back().id = graph.AddOrigin(
            arc.middle == kNoNode
                ? CornerGraph::Origin::OfEdge(low, high)
                : CornerGraph::Origin{arc_from(arc.middle, low), arc_from(arc.middle, high)});
      }
      graph.SetArcs(low, kept);
    }
    graph.Finish();
    return result;
  }

  const CornerMap& corners_;
  const BuildControl& control_;
  uint64_t max_steps_;
  uint64_t steps_ = 0;
  uint64_t arc_count_ = 0;
  std::vector<Cell> cells_;
  std::vector<std::vector<Arc>> arcs_;
  std::vector<uint32_t> levels_;
  std::vector<uint32_t> order_;

  std::vector<Arc> wanted_;
  std::vector<Shortcut> shortcuts_;
  NodeTable lengths_;
  OpenList open_;
};

}  // namespace

absl::StatusOr<Contraction> ContractCorners(const CornerMap& corners, uint64_t max_steps,
                                            const BuildControl& control) {
  return Contractor(corners, max_steps, control).Run();
}

}  // namespace waypost
