#include "server/index/corners/corner_hierarchy.h"

#include <algorithm>
#include <limits>
#include <optional>
#include <utility>

#include "common/status_macros.h"
#include "server/base/parallel.h"
#include "server/index/corners/climbers.h"
#include "server/index/corners/contraction_archive.h"
#include "server/index/corners/corner_contraction.h"
#include "server/index/corners/corner_links.h"
#include "server/index/corners/corner_repair.h"
#include "server/index/corners/open_ground.h"
#include "server/index/corners/run_writer.h"
#include "server/index/unpacker.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

// Past this much work, tiles are the quicker to build.
constexpr uint64_t kContractionStepsPerCell = 2000;
constexpr uint64_t kSmallGridCells = 1 << 16;
// Past this many changed places, a new build is quicker than a repair.
constexpr size_t kMostRegions = 1024;

using Links = std::span<const CornerLink>;

// An arc as the Unpacker knows it, in one direction.
uint32_t Up(uint32_t arc) { return 2 * arc; }
uint32_t Down(uint32_t arc) { return 2 * arc + 1; }

// One more, which stands for no move.
uint32_t NoMoves(const CornerGraph& graph) { return Up(graph.built_arcs()); }

Unpacker<Cell> UnpackerOf(const CornerGraph& graph) {
  Unpacker<Cell> unpacker(size_t{NoMoves(graph)} + 1);
  unpacker.SetEmpty(NoMoves(graph));
  for (uint32_t id = 0; id < graph.arc_count(); ++id) {
    const CornerGraph::Origin origin = graph.origin(id);
    if (origin.is_edge()) {
      unpacker.SetMove(Up(id), graph.cell(origin.to_high));
      unpacker.SetMove(Down(id), graph.cell(origin.low()));
    } else {
      unpacker.SetShortcut(Up(id), Down(origin.to_low), Up(origin.to_high));
      unpacker.SetShortcut(Down(id), Down(origin.to_high), Up(origin.to_low));
    }
  }
  unpacker.Finish();
  return unpacker;
}

class CornerHierarchy final : public NodeHierarchy {
 public:
  CornerHierarchy(const CornerMap& corners, Contraction contraction,
                  std::optional<CornerLinks> links, Unpacker<Cell> unpacker,
                  std::optional<HubLabels> labels)
      : corners_(corners),
        numbers_(std::move(contraction.ranks)),
        graph_(std::move(contraction.graph)),
        links_(std::move(links)),
        unpacker_(std::make_shared<const Unpacker<Cell>>(std::move(unpacker))),
        labels_(std::move(labels)) {}
  // Not yet repaired.
  CornerHierarchy(const CornerHierarchy& before, const GridView& view, const Delta& delta)
      : corners_(view, before.corners_, delta),
        numbers_(before.numbers_),
        graph_(before.graph_),
        unpacker_(before.unpacker_),
        labels_(before.labels_) {}

  Finding Find(NodeId start, std::span<const Target> targets, uint64_t max_expansions,
               Scratch& scratch, Route* route) const override {
    if (labels_)
      return FindWith(LabelClimber(*labels_, graph_, scratch), start, targets, max_expansions,
                      scratch, route);
    return FindWith(SearchClimber(graph_, corners_.view().graph(), scratch), start, targets,
                    max_expansions, scratch, route);
  }

  std::unique_ptr<const Hierarchy> Reweighted(const View& after, const Delta& delta,
                                              uint64_t max_work) const override {
    const auto& view = std::get<GridView>(after);
    if (!SuitsCornerHierarchy(view) || delta.regions.size() > kMostRegions) return nullptr;
    auto work = static_cast<int64_t>(std::min<uint64_t>(max_work, INT64_MAX));
    auto index = std::make_unique<CornerHierarchy>(*this, view, delta);
    const auto changed =
        RepairCorners(index->corners_, delta, index->numbers_, index->graph_, work);
    if (!changed || (labels_ && !index->labels_->Repair(index->graph_, *changed, work)))
      return nullptr;
    return index;
  }
  Repair local_repair() const override { return Repair::kLazily; }
  bool provisional() const override { return !links_; }
  bool worn() const override {
    return graph_.arc_count() > graph_.built_arcs() + graph_.built_arcs() / 2 + 16384;
  }

  size_t bytes() const override {
    return corners_.bytes() + numbers_.bytes() + graph_.bytes() + (links_ ? links_->bytes() : 0) +
           unpacker_->bytes() + (labels_ ? labels_->bytes() : 0);
  }
  // Each list that is replaced copies a page of the lists' heads too.
  size_t added_bytes() const override {
    if (links_) return bytes();
    const size_t lists = graph_.added_bytes() + (labels_ ? labels_->added_bytes() : 0);
    return lists + std::min<size_t>(8 * lists, size_t{32} * graph_.count());
  }
  std::string method() const override {
    return labels_ ? "hub labels over corners" : "contraction hierarchy over corners";
  }
  void Save(ArchiveWriter& archive) const {
    SaveContraction(corners_.view(), graph_, numbers_.ranks(), archive);
  }

 private:
  template <typename Climber>
  Finding FindWith(Climber climber, NodeId start, std::span<const Target> targets,
                   uint64_t max_expansions, Scratch& scratch, Route* route) const {
    const GridView& view = corners_.view();
    const Cell from = view.graph().cell(start);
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
      first_corner = graph_.cell(climber.ClimbFromStart(summit, arcs));
      for (uint32_t& arc : arcs) arc = Up(arc);
      for (auto edge = descent.rbegin(); edge != descent.rend(); ++edge)
        arcs.push_back(Down(*edge));
    }
    return {SearchStatus::kFound, WriteRoute(from, first_corner, to, scratch, *route), end};
  }

  template <typename Climber>
  Links LinksOf(Cell cell, const Climber& climber, std::vector<CornerLink>& room) const {
    const Links links = links_ ? links_->From(cell, room) : ScanForLinks(cell, room);
    climber.Prefetch(links);
    for (const CornerLink& link : Tracer::current() != nullptr ? links : Links()) {
      TraceExpansion(corners_.view().graph().node(graph_.cell(link.rank)));
    }
    return links;
  }

  Links ScanForLinks(Cell from, std::vector<CornerLink>& room) const {
    size_t count = 0;
    corners_.ForEachLink(from, [&](Cell corner, uint32_t side) {
      if (count == room.size()) room.resize(2 * count + 64);
      // Until the corner is looked up, the length holds its cell.
      room[count++] = {int64_t{corner.y} << 32 | corner.x, 0, side};
    });
    // Looking them all up afterward lets the cache misses overlap.
    RunHot([&] {
      for (CornerLink& link : std::span(room).first(count)) {
        const Cell corner{static_cast<int>(link.length), static_cast<int>(link.length >> 32)};
        link.length = OpenLength(corner - from, corners_.view().diagonals());
        link.rank = numbers_.Find(corners_, corner);
      }
    });
    return {room.data(), count};
  }

  // Replaces the arcs that edits have added by those of the build that they are made of, and by
  // NoMoves for an edge, whose end it appends to `ends`.
  void SplitAddedArcs(std::vector<uint32_t>& arcs, std::vector<uint32_t>& spare,
                      std::vector<Cell>& ends) const {
    spare.assign(arcs.rbegin(), arcs.rend());
    for (arcs.clear(); !spare.empty();) {
      const uint32_t arc = spare.back();
      spare.pop_back();
      if (arc / 2 < graph_.built_arcs()) {
        arcs.push_back(arc);
        continue;
      }
      const CornerGraph::Origin origin = graph_.origin(arc / 2);
      const bool up = arc == Up(arc / 2);
      if (origin.is_edge()) {
        arcs.push_back(NoMoves(graph_));
        ends.push_back(graph_.cell(up ? origin.to_high : origin.low()));
      } else {
        spare.push_back(Up(up ? origin.to_high : origin.to_low));
        spare.push_back(Down(up ? origin.to_low : origin.to_high));
      }
    }
  }

  // Gives the cost. `scratch.lists[0]` has the arcs from the first corner to the last.
  double WriteRoute(Cell from, Cell first_corner, Cell to, Scratch& scratch, Route& route) const {
    std::vector<Cell> ends;
    if (!links_) SplitAddedArcs(scratch.lists[0], scratch.lists[1], ends);
    return RunHot([=, this, &scratch, &route, &ends] {
      using enum RunWriter::Order;
      std::vector<uint32_t>& arcs = scratch.lists[0];
      const size_t corners = unpacker_->Split(arcs, scratch.lists[1]);
      RunWriter writer(corners_.view(), from, corners + ends.size() + 2, route);
      writer.GoTo<kDiagonalFirst>(first_corner);
      for (auto end = ends.begin(); const uint32_t arc : arcs) {
        if (arc == NoMoves(graph_)) writer.GoTo<kFewestTurns>(*end++);
        for (const Cell corner : unpacker_->MovesOf(arc)) writer.GoTo<kFewestTurns>(corner);
      }
      writer.GoTo<kDiagonalLast>(to);
      return writer.Finish();
    });
  }

  CornerMap corners_;
  CornerNumbers numbers_;
  CornerGraph graph_;
  // These tables cannot be changed in part, so a hierarchy that was repaired scans instead.
  std::optional<CornerLinks> links_;
  // For the arcs of the build.
  std::shared_ptr<const Unpacker<Cell>> unpacker_;
  std::optional<HubLabels> labels_;
};

uint64_t MapBytes(const GridView& view) {
  return 12 * view.open().bytes() + CornerLinks::BytesFor(view.graph());
}

absl::StatusOr<std::unique_ptr<const Hierarchy>> WithLabels(const CornerMap& corners,
                                                            Contraction contraction,
                                                            const BuildControl& control,
                                                            uint64_t label_bytes) {
  const CornerGraph& graph = contraction.graph;
  const uint64_t bytes = MapBytes(corners.view()) + graph.bytes() +
                         2 * uint64_t{graph.arc_count()} * Unpacker<Cell>::kMostBytesPerArc;
  RETURN_IF_ERROR(control.Fits("a hierarchy", bytes));
  std::optional<CornerLinks> links;
  Unpacker<Cell> unpacker;
  std::optional<HubLabels> labels;
  const auto add_labels = [&] {
    // While they are packed, labels take twice their size.
    const uint64_t room = std::min((control.budget_bytes - bytes) / 2, label_bytes);
    if (auto built = HubLabels::Build(contraction, {room, control.cancelled}); built.ok())
      labels = *std::move(built);
  };
  const auto add_tables = [&] {
    links.emplace(corners, contraction.ranks);
    unpacker = UnpackerOf(graph);
  };
  RETURN_IF_ERROR(ParallelFor(2, [&](size_t task) {
    task == 0 ? add_labels() : add_tables();
    return control.StillWanted();
  }));
  return std::make_unique<const CornerHierarchy>(corners, std::move(contraction), std::move(links),
                                                 std::move(unpacker), std::move(labels));
}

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
  RETURN_IF_ERROR(control.Fits("a hierarchy", MapBytes(view)));
  const CornerMap corners(view);
  const uint64_t cells = std::max<uint64_t>(view.node_count(), kSmallGridCells);
  if (corners.count() > cells / 4) return absl::ResourceExhaustedError("the grid is too noisy");
  ASSIGN_OR_RETURN(Contraction contraction,
                   ContractCorners(corners, kContractionStepsPerCell * cells, control));
  return WithLabels(corners, std::move(contraction), control, label_bytes);
}

bool SaveCornerHierarchy(const Hierarchy& hierarchy, ArchiveWriter& archive) {
  const auto* corners = dynamic_cast<const CornerHierarchy*>(&hierarchy);
  if (corners == nullptr || corners->provisional()) return false;
  corners->Save(archive);
  return true;
}

absl::StatusOr<std::unique_ptr<const Hierarchy>> LoadCornerHierarchy(ArchiveReader& archive,
                                                                     const GridView& view,
                                                                     const BuildControl& control,
                                                                     uint64_t label_bytes) {
  if (!SuitsCornerHierarchy(view)) return absl::NotFoundError("it is of another grid");
  ASSIGN_OR_RETURN(Contraction contraction, LoadContraction(view, archive));
  return WithLabels(CornerMap(view), std::move(contraction), control, label_bytes);
}

}  // namespace waypost
