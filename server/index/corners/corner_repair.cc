#include "server/index/corners/corner_repair.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "server/index/corners/witness_search.h"

namespace waypost {
namespace {

// The moves from a cell to the nearest of a box.
Cell SpanTo(const CellBox& box, Cell from) {
  return Cell{std::clamp(from.x, box.min.x, box.max.x), std::clamp(from.y, box.min.y, box.max.y)} -
         from;
}

class CornerRepair {
 public:
  CornerRepair(const CornerMap& corners, CornerNumbers& numbers, CornerGraph& graph, int64_t& work)
      : corners_(corners),
        view_(corners.view()),
        numbers_(numbers),
        graph_(graph),
        work_(work),
        witnesses_(graph, work) {}

  std::optional<std::vector<uint32_t>> Run(const Delta& delta) && {
    for (const Delta::Region& region : delta.regions) {
      if (!region.lowered) walls_.push_back(region.cells);
      Survey(region);
      if (work_ < 0) return std::nullopt;
    }
    if (!walls_.empty()) RemoveCrossedArcs();
    std::ranges::sort(in_sight_);
    in_sight_.erase(std::ranges::unique(in_sight_).begin(), in_sight_.end());
    for (const uint32_t corner : in_sight_) AddEdgesOf(corner);
    while (!due_.empty() && work_ >= 0) Contract(due_.extract(due_.begin()).mapped());
    if (work_ < 0) return std::nullopt;
    graph_.Finish();
    return std::move(changed_);
  }

 private:
  using Arc = CornerGraph::Arc;
  using Origin = CornerGraph::Origin;

  // What contracting a corner again must look at.
  struct Due {
    uint32_t corner = 0;
    bool all_pairs = false;
    std::vector<uint32_t> new_arcs;
    // The ids of two arcs, the lower first.
    absl::flat_hash_set<std::pair<uint32_t, uint32_t>> pairs;
  };
  struct Removed {
    int64_t rank;  // Of its lower end.
    Cell low;
    Cell high;
    int64_t length;
  };

  int64_t Length(Cell span) const { return OpenLength(span, view_.diagonals()); }
  Due& DueAt(uint32_t corner) {
    Due& due = due_[graph_.Rank(corner)];
    due.corner = corner;
    return due;
  }
  std::vector<Arc> CopyArcs(uint32_t corner) const {
    return {graph_.ArcsOf(corner).begin(), graph_.ArcsOf(corner).end()};
  }
  void SetArcs(uint32_t corner, std::vector<Arc> arcs) {
    for (Arc& arc : arcs) {
      arc.side =
          corners_.SideOfMoves(graph_.cell(corner), static_cast<MoveSet>(arc.near_moves)) & 3;
    }
    work_ -= 16 + std::ssize(arcs);
    graph_.SetArcs(corner, arcs);
    changed_.push_back(corner);
  }

  // Numbers the region's corners, and lists all that may get an edge to it or across it.
  void Survey(const Delta::Region& region) {
    constexpr int64_t kWorkOfLinks = 500;
    const CellBox& box = region.cells;
    std::vector<Cell> seen;
    box.ForEach([&](Cell cell) {
      const uint32_t corner = NumberOf(cell);
      if (corner != kNoNode) {
        SetArcs(corner, CopyArcs(corner));
        // A new wall makes some sharp turns worth taking.
        if (!region.lowered) DueAt(corner).all_pairs = true;
      }
      const bool on_border =
          cell.x == box.min.x || cell.x == box.max.x || cell.y == box.min.y || cell.y == box.max.y;
      if (!view_.IsOpen(cell) || (!on_border && !corners_.IsCorner(cell))) return;
      if (corners_.IsCorner(cell)) seen.push_back(cell);
      corners_.ForEachLink(cell, [&](Cell other, uint32_t /*side*/) { seen.push_back(other); });
      work_ -= kWorkOfLinks;
    });
    for (const Cell cell : seen) {
      if (const uint32_t corner = NumberOf(cell); corner != kNoNode) in_sight_.push_back(corner);
    }
  }

  // Gives a new corner its number.
  uint32_t NumberOf(Cell cell) {
    uint32_t corner = numbers_.Find(corners_, cell);
    if (corner != kNoNode || !corners_.IsCorner(cell)) return corner;
    if (graph_.count() == graph_.MostCorners()) {
      work_ = -1;
      return kNoNode;
    }
    corner = graph_.AddCorner(cell);
    numbers_.Add(cell, corner);
    return corner;
  }

  void RemoveCrossedArcs() {
    work_ -= static_cast<int64_t>(graph_.count() * walls_.size());
    // A witness is no longer than the two arcs that it stands in for.
    std::vector<uint32_t> near;
    for (uint32_t corner = 0; corner < graph_.count() && work_ >= 0; ++corner) {
      const auto in_reach = [&](const CellBox& wall) {
        return MoveCount(SpanTo(wall, graph_.cell(corner))) <= 2 * graph_.reach(corner) + 2;
      };
      if (std::ranges::any_of(walls_, in_reach)) near.push_back(corner);
    }
    for (const uint32_t corner : near) {
      for (const Arc& arc : graph_.ArcsOf(corner)) {
        if (IsCrossedEdge(graph_.cell(corner), arc)) Remove(corner, arc.id);
      }
    }
    std::ranges::sort(removed_, std::greater(), &Removed::rank);
    for (const uint32_t corner : near) {
      if (!removed_.empty() && graph_.Rank(corner) < removed_.front().rank && work_ >= 0)
        DoubtWitnesses(corner);
    }
  }

  // A route may take an edge with its diagonal first or last.
  bool IsCrossedEdge(Cell from, const Arc& arc) {
    const Cell to = graph_.cell(arc.high);
    const auto meets = [&](const CellBox& wall) {
      return std::min(from.x, to.x) <= wall.max.x && std::max(from.x, to.x) >= wall.min.x &&
             std::min(from.y, to.y) <= wall.max.y && std::max(from.y, to.y) >= wall.min.y;
    };
    work_ -= 4 + std::ssize(walls_);
    return std::ranges::any_of(walls_, meets) && graph_.origin(arc.id).is_edge() &&
           !(IsClear(view_, from, to) && IsClear(view_, to, from));
  }

  // With all the shortcuts that are made of it.
  void Remove(uint32_t first_corner, uint32_t first_id) {
    std::vector<std::pair<uint32_t, uint32_t>> doomed{{first_corner, first_id}};
    while (!doomed.empty()) {
      const auto [corner, id] = doomed.back();
      doomed.pop_back();
      std::vector<Arc> arcs = CopyArcs(corner);
      const auto found = std::ranges::find(arcs, id, &Arc::id);
      if (found == arcs.end()) continue;
      const Arc gone = *found;
      // A shortcut lies at one of this corner's neighbours, to which no arc may be left.
      std::vector<uint32_t>& heads = former_heads_[corner];
      if (heads.empty()) {
        for (const Arc& arc : arcs) heads.push_back(arc.high);
      }
      for (const uint32_t head : heads) {
        work_ -= 4 * std::ssize(graph_.ArcsOf(head));
        for (const Arc& above : graph_.ArcsOf(head)) {
          const Origin origin = graph_.origin(above.id);
          if (!origin.is_edge() && (origin.to_low == id || origin.to_high == id))
            doomed.emplace_back(head, above.id);
        }
      }
      arcs.erase(found);
      if (gone.shadowed == 0) Unshadow(corner, gone.high, arcs);
      SetArcs(corner, std::move(arcs));
      removed_.push_back({graph_.Rank(corner), graph_.cell(corner), graph_.cell(gone.high),
                          static_cast<int64_t>(gone.length)});
    }
  }

  void Unshadow(uint32_t corner, uint32_t high, std::vector<Arc>& arcs) {
    Arc* best = nullptr;
    for (Arc& arc : arcs) {
      if (arc.high == high && (best == nullptr || arc.length < best->length)) best = &arc;
    }
    if (best == nullptr) return;
    best->shadowed = 0;
    DueAt(corner).new_arcs.push_back(best->id);
  }

  // A witness passes only higher corners, and cannot hold an arc that is too far out of its way.
  void DoubtWitnesses(uint32_t corner) {
    const std::span<const Arc> arcs = graph_.ArcsOf(corner);
    std::vector<int64_t> detours;
    for (const Arc& arc : arcs) {
      int64_t nearest = INT64_MAX;
      for (const CellBox& wall : walls_)
        nearest = std::min(nearest, Length(SpanTo(wall, graph_.cell(arc.high))));
      detours.push_back(nearest - static_cast<int64_t>(arc.length));
    }
    work_ -= std::ssize(arcs) * (std::ssize(arcs) + std::ssize(walls_));
    for (size_t i = 0; i < arcs.size(); ++i) {
      for (size_t j = 0; j < i; ++j) {
        if (detours[i] + detours[j] <= 0 && MayNeedShortcut(corner, arcs[i], arcs[j]) &&
            MayHaveLostWitness(corner, arcs[i], arcs[j])) {
          DueAt(corner).pairs.insert(std::minmax(arcs[i].id, arcs[j].id));
        }
      }
    }
  }

  bool MayHaveLostWitness(uint32_t corner, const Arc& one, const Arc& other) {
    const Cell a = graph_.cell(one.high);
    const Cell b = graph_.cell(other.high);
    for (const Removed& gone : removed_) {
      if (gone.rank <= graph_.Rank(corner)) break;
      work_ -= 2;
      const int64_t ends = std::min(Length(gone.low - a) + Length(gone.high - b),
                                    Length(gone.low - b) + Length(gone.high - a));
      if (ends + gone.length <=
          static_cast<int64_t>(one.length) + static_cast<int64_t>(other.length))
        return true;
    }
    return false;
  }

  bool MayNeedShortcut(uint32_t corner, const Arc& one, const Arc& other) const {
    return one.shadowed == 0 && other.shadowed == 0 &&
           (SharpTurns(view_, graph_.cell(corner), static_cast<MoveSet>(one.near_moves)) &
            other.near_moves) == 0;
  }

  void AddEdgesOf(uint32_t corner) {
    constexpr int64_t kWorkOfSweep = 300;
    if ((work_ -= kWorkOfSweep) < 0) return;
    corners_.ForEachEdge(graph_.cell(corner), [&](Cell cell) {
      uint32_t low = corner;
      uint32_t high = NumberOf(cell);
      if (high == kNoNode) return;
      if (graph_.Rank(high) < graph_.Rank(low)) std::swap(low, high);
      const Cell span = graph_.cell(high) - graph_.cell(low);
      Add(low,
          CornerGraph::MakeArc(Length(span), high, FirstMoves(span, view_.diagonals()),
                               FirstMoves(span * -1, view_.diagonals()), 0),
          Origin::OfEdge(low, high));
    });
  }

  // Does nothing if an arc with the same ends is as short.
  void Add(uint32_t corner, Arc added, Origin origin) {
    const auto rivals = [&](const Arc& arc) {
      return arc.high == added.high && arc.length <= added.length;
    };
    if (std::ranges::any_of(graph_.ArcsOf(corner), rivals)) return;
    if (graph_.arc_count() == graph_.MostArcs()) {
      work_ = -1;
      return;
    }
    std::vector<Arc> arcs = CopyArcs(corner);
    for (Arc& arc : arcs) {
      if (arc.high == added.high) arc.shadowed = 1;
    }
    added.id = graph_.AddOrigin(origin);
    arcs.push_back(added);
    SetArcs(corner, std::move(arcs));
    DueAt(corner).new_arcs.push_back(added.id);
  }

  void Contract(const Due& due) {
    const std::span<const Arc> arcs = graph_.ArcsOf(due.corner);
    std::vector<bool> is_new;
    for (const Arc& arc : arcs)
      is_new.push_back(due.all_pairs || std::ranges::count(due.new_arcs, arc.id) > 0);
    work_ -= std::ssize(arcs) * std::ssize(arcs);
    witnesses_.Begin(due.corner);
    std::vector<std::pair<Arc, Arc>> needed;
    for (size_t i = arcs.size(); i-- > 0 && work_ >= 0;) {
      for (size_t j = 0; j < i; ++j) {
        const bool doubted =
            is_new[i] || is_new[j] ||
            (!due.pairs.empty() && due.pairs.contains(std::minmax(arcs[i].id, arcs[j].id)));
        if (doubted && MayNeedShortcut(due.corner, arcs[i], arcs[j]) && !witnesses_.Find(i, j))
          needed.emplace_back(arcs[i], arcs[j]);
      }
    }
    for (auto [low, high] : needed) {
      if (graph_.Rank(high.high) < graph_.Rank(low.high)) std::swap(low, high);
      Add(low.high,
          CornerGraph::MakeArc(static_cast<int64_t>(low.length) + static_cast<int64_t>(high.length),
                               high.high, static_cast<MoveSet>(low.far_moves),
                               static_cast<MoveSet>(high.far_moves), 0),
          {low.id, high.id});
    }
  }

  const CornerMap& corners_;
  const GridView& view_;
  CornerNumbers& numbers_;
  CornerGraph& graph_;
  int64_t& work_;
  WitnessSearch witnesses_;
  std::vector<CellBox> walls_;
  std::vector<uint32_t> in_sight_;
  absl::flat_hash_map<uint32_t, std::vector<uint32_t>> former_heads_;
  // The highest first.
  std::vector<Removed> removed_;
  // By rank.
  std::map<int64_t, Due> due_;
  std::vector<uint32_t> changed_;
};

}  // namespace

std::optional<std::vector<uint32_t>> RepairCorners(const CornerMap& corners, const Delta& delta,
                                                   CornerNumbers& numbers, CornerGraph& graph,
                                                   int64_t& work) {
  return CornerRepair(corners, numbers, graph, work).Run(delta);
}

}  // namespace waypost
