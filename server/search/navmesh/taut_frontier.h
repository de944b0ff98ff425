#pragma once

// The frontier of a best-first search over a navmesh's sides, whose costs are those of taut lines.
// Each side that is reached has a funnel: the ways to its two ends, which are paths in a tree of
// corners. The cost to any place behind the side is that of one corner and a straight line, so no
// point has to stand for the side, and an estimate by distance is as tight as it can be.
//
// It is not exact, because a side keeps only its best funnel. Where the cost of the ground changes,
// the line may bend anywhere, so a few points of the side each start a funnel of their own.
//
// The funnels are those of Guibas, Hershberger, Leven, Sharir and Tarjan, "Linear-Time Algorithms
// for Visibility and Shortest Path Problems Inside Triangulated Simple Polygons", 1987.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "server/graph/navmesh/mesh_view.h"
#include "server/search/best_first/open_list.h"
#include "server/search/navmesh/dead_end_filter.h"
#include "server/search/navmesh/line_tracer.h"
#include "server/search/navmesh/stamped_map.h"

namespace waypost {

// It keeps its memory from one search to the next.
class TautFrontier {
 public:
  enum class Direction : uint8_t { kForward, kBackward };

  struct Corner {
    Flat at;
    double cost = 0;
    // Itself, for a source. A corner comes after its parent.
    uint32_t parent = 0;
    // The label that it starts, or else the one in whose polygon it was met.
    uint32_t label = 0;
  };
  // One way into a polygon.
  struct Label {
    Step step;
    // Itself, for a source.
    uint32_t previous = 0;
    // Corners. All three are one where the whole polygon is in sight.
    uint32_t left = 0;
    uint32_t right = 0;
    uint32_t apex = 0;
    double unit_cost = 0;
    // No place of the polygon is reached this way for less than `order`, less what a guide adds.
    double order = 0;
    // Of the labels for one side, the lowest stays.
    double measure = 0;
    enum class State : uint8_t { kOpen, kClosed, kReplaced } state = State::kOpen;
  };
  struct Ranks {
    double order = 0;
    double measure = 0;
  };
  // The last corner on the way to a place, and the cost there.
  struct Reach {
    uint32_t corner = 0;
    double cost = 0;
  };

  // What Expand asks of its caller, who may derive from this to change some answers.
  struct Guide {
    // Whether the search goes on through a side, or along a link, to a polygon that the agent can
    // use.
    static bool Crosses(uint32_t /*label*/, SideId /*exit*/, PolygonId /*next*/) { return true; }
    static bool Takes(uint32_t /*label*/, uint32_t /*link*/, PolygonId /*next*/) { return true; }
    // An infinite order drops the label.
    static Ranks Rank(const TautFrontier& frontier, const Label& label) {
      const double mean =
          (frontier.corner(label.left).cost + frontier.corner(label.right).cost) / 2;
      return {mean, mean};
    }
    // Where a line that enters a polygon of another cost is heading.
    static Flat Aim(const PatchedMesh& mesh, PolygonId polygon) { return mesh.Centre(polygon); }
  };

  // Backward, it takes links against their way.
  void Begin(const MeshView& view, Direction direction) {
    view_ = &view;
    direction_ = direction;
    corners_.clear();
    labels_.clear();
    best_.Clear();
    open_.Clear();
    skips_dead_ends_ = false;
    dead_ends_.Clear();
    rival_margin_ = 0;
  }
  // From now on it enters only the dead ends that it is told to keep open.
  void SkipDeadEnds() { skips_dead_ends_ = true; }
  void KeepOpen(PolygonId polygon) { dead_ends_.KeepOpen(view_->mesh(), polygon); }
  // With a margin, a side also keeps a few funnels that reach one of its ends cheaper than the
  // others do, by that share. That is slower, and mends the worst choices of a short search.
  void set_rival_margin(double margin) { rival_margin_ = margin; }
  // Sources are the first labels.
  void AddSource(const MeshPlace& place, double cost) {
    const auto label = static_cast<uint32_t>(labels_.size());
    const auto corner = static_cast<uint32_t>(corners_.size());
    corners_.push_back({place.at, cost, corner, label});
    labels_.push_back({{place.polygon, kNoEdge},
                       label,
                       corner,
                       corner,
                       corner,
                       view_->UnitCost(place.polygon),
                       cost});
    open_.Push(label, cost);
  }

  // Closes the open label of the lowest order. kNoNode if there is none.
  uint32_t Pop() {
    while (!open_.empty()) {
      const uint32_t index = open_.Pop();
      if (labels_[index].state != Label::State::kOpen) continue;
      labels_[index].state = Label::State::kClosed;
      return index;
    }
    return kNoNode;
  }
  // Offers each way out of a label's polygon.
  template <typename AnyGuide>
  void Expand(uint32_t index, AnyGuide& guide);

  const Label& label(uint32_t index) const { return labels_[index]; }
  const Corner& corner(uint32_t index) const { return corners_[index]; }
  size_t label_count() const { return labels_.size(); }
  size_t bytes() const { return labels_.size() * sizeof(Label) + corners_.size() * sizeof(Corner); }

  // The place is on the label's polygon, or elsewhere ahead of its side.
  uint32_t LastCorner(const Label& label, Flat at) const {
    for (uint32_t tip = label.left; tip != label.apex; tip = corners_[tip].parent) {
      if (Turn(corners_[corners_[tip].parent].at, corners_[tip].at, at) > 0) return tip;
    }
    for (uint32_t tip = label.right; tip != label.apex; tip = corners_[tip].parent) {
      if (Turn(corners_[corners_[tip].parent].at, corners_[tip].at, at) < 0) return tip;
    }
    return label.apex;
  }
  Reach ReachOf(const Label& label, Flat at) const {
    const uint32_t last = LastCorner(label, at);
    return {last, corners_[last].cost + label.unit_cost * Distance(corners_[last].at, at)};
  }
  // No point of the label's side is reached for less.
  double LeastCost(const Label& label) const {
    const Corner& left = corners_[label.left];
    const Corner& right = corners_[label.right];
    return std::max((left.cost + right.cost - label.unit_cost * Distance(left.at, right.at)) / 2,
                    corners_[label.apex].cost);
  }

  // Appends the steps between a label and its source, in the order that an agent takes them: after
  // the source for a forward search, and after the label for a backward one. Gives the source.
  uint32_t AppendSteps(uint32_t index, Route& route) const;

 private:
  static constexpr uint64_t kMostPointsOnBorder = 6;
  static constexpr uint64_t kMostRivals = 4;

  [[gnu::always_inline]] uint32_t AddCorner(Flat at, uint32_t label) {
    const Reach reach = ReachOf(labels_[label], at);
    corners_.push_back({at, reach.cost, reach.corner, label});
    return static_cast<uint32_t>(corners_.size() - 1);
  }
  bool IsClosed(uint32_t best) const {
    return best != StampedMap::kAbsent && labels_[best].state == Label::State::kClosed;
  }
  template <typename AnyGuide>
  void Offer(Label label, uint32_t& best, AnyGuide& guide);
  template <typename AnyGuide>
  void OfferRival(Label label, uint64_t key, AnyGuide& guide);
  template <typename AnyGuide>
  void CrossBorder(uint32_t index, SideId exit, AnyGuide& guide);
  template <typename AnyGuide>
  void TakeLinks(uint32_t index, AnyGuide& guide);
  // The share of a side where the line from a label's funnel to `aim` would best cross it.
  double RefractionShare(const Label& label, SideId exit, Flat aim, double next_cost) const;

  const MeshView* view_ = nullptr;
  Direction direction_ = Direction::kForward;
  std::vector<Corner> corners_;
  std::vector<Label> labels_;
  // By side, point of a border, or link.
  StampedMap best_;
  OpenList open_;
  bool skips_dead_ends_ = false;
  DeadEndFilter dead_ends_;
  double rival_margin_ = 0;
};

template <typename AnyGuide>
void TautFrontier::Offer(Label label, uint32_t& best, AnyGuide& guide) {
  const Ranks ranks = guide.Rank(*this, label);
  if (ranks.order == kInfinity) return;
  if (best != StampedMap::kAbsent) {
    if (ranks.measure >= labels_[best].measure) return;
    labels_[best].state = Label::State::kReplaced;
  }
  label.order = ranks.order;
  label.measure = ranks.measure;
  best = static_cast<uint32_t>(labels_.size());
  labels_.push_back(label);
  open_.Push(best, ranks.order);
  view_->mesh().Prefetch(label.step.node);
}

template <typename AnyGuide>
void TautFrontier::Expand(uint32_t index, AnyGuide& guide) {
  const PatchedMesh& mesh = view_->mesh();
  const Step step = labels_[index].step;
  const double unit_cost = labels_[index].unit_cost;
  // Most sides share a corner with the side before, or with the one that was entered.
  const uint32_t left_tip = labels_[index].left;
  const uint32_t right_tip = labels_[index].right;
  uint32_t latest = left_tip;
  // Cheaper ground in a dead end may be worth a visit.
  const bool skips = skips_dead_ends_ && unit_cost == view_->cost_floor().cost_per_length;
  const auto corner_at = [&](Flat at) {
    for (const uint32_t known : {latest, right_tip, left_tip}) {
      if (corners_[known].at == at) return known;
    }
    return AddCorner(at, index);
  };
  for (const SideId id : mesh.sides(step.node)) {
    if (mesh.is_wall(id) || (id == step.edge && left_tip != right_tip)) continue;
    if (skips && dead_ends_.Skips(mesh, id)) continue;
    const SideId twin = mesh.twin(id);
    const PolygonId next = mesh.polygon_of(twin);
    const double next_cost = view_->UnitCost(next);
    if (next_cost == kInfinity || !guide.Crosses(index, id, next)) continue;
    // Only cheaper ground is worth entering for a while and leaving by the same side.
    if (id == step.edge && next_cost <= unit_cost) continue;
    if (next_cost != unit_cost || mesh.flags(id).forks) [[unlikely]] {
      CrossBorder(index, id, guide);
      continue;
    }
    uint32_t& best = best_[std::min(id, twin)];
    if (IsClosed(best) && rival_margin_ == 0) continue;
    const uint32_t right = corner_at(mesh.start(id));
    const uint32_t left = latest = corner_at(mesh.end(id));
    uint32_t apex = left;
    for (uint32_t other = right; apex != other;) {
      uint32_t& later = apex > other ? apex : other;
      later = corners_[later].parent;
    }
    const Label label{{next, twin}, index, left, right, apex, unit_cost};
    if (best == StampedMap::kAbsent || rival_margin_ == 0) {
      Offer(label, best, guide);
    } else {
      OfferRival(label, std::min(id, twin), guide);
    }
  }
  if (!mesh.links().empty()) TakeLinks(index, guide);
}

template <typename AnyGuide>
void TautFrontier::OfferRival(Label label, uint64_t key, AnyGuide& guide) {
  // The most that one of the two saves at an end of the side.
  const auto saving = [&](const Label& ours, const Label& theirs) {
    const bool same_way = ours.step.edge == theirs.step.edge;
    return std::max(
        corners_[same_way ? theirs.left : theirs.right].cost - corners_[ours.left].cost,
        corners_[same_way ? theirs.right : theirs.left].cost - corners_[ours.right].cost);
  };
  for (uint64_t place = 0; place < kMostRivals; ++place) {
    uint32_t& best = best_[key | place << 40];
    if (best != StampedMap::kAbsent) {
      const double margin = rival_margin_ * labels_[best].measure;
      const bool both_count = saving(label, labels_[best]) > margin &&
                              (IsClosed(best) || saving(labels_[best], label) > margin);
      if (both_count && place + 1 < kMostRivals) continue;
    }
    if (!IsClosed(best)) Offer(label, best, guide);
    return;
  }
}

template <typename AnyGuide>
[[gnu::noinline]] void TautFrontier::CrossBorder(uint32_t index, SideId exit, AnyGuide& guide) {
  const PatchedMesh& mesh = view_->mesh();
  const Step step{mesh.neighbour(exit), mesh.twin(exit)};
  const double next_cost = view_->UnitCost(step.node);
  const Flat from = mesh.start(exit);
  const Flat to = mesh.end(exit);
  const double count = std::clamp(std::ceil(4 * Distance(from, to) / mesh.typical_length()), 1.0,
                                  double{kMostPointsOnBorder});
  double share = -1;
  for (uint64_t part = 0; part < static_cast<uint64_t>(count); ++part) {
    uint32_t& best = best_[(part + 1) << 32 | exit];
    if (IsClosed(best)) continue;
    if (share < 0)
      share = RefractionShare(labels_[index], exit, guide.Aim(mesh, step.node), next_cost);
    const auto first = static_cast<double>(part);
    const uint32_t point =
        AddCorner(Between(from, to, std::clamp(share, first / count, (first + 1) / count)), index);
    corners_[point].label = static_cast<uint32_t>(labels_.size());
    Offer({step, index, point, point, point, next_cost}, best, guide);
  }
}

template <typename AnyGuide>
void TautFrontier::TakeLinks(uint32_t index, AnyGuide& guide) {
  const PatchedMesh& mesh = view_->mesh();
  const bool forward = direction_ == Direction::kForward;
  const PolygonId polygon = labels_[index].step.node;
  for (const uint32_t id : forward ? mesh.LinksFrom(polygon) : mesh.LinksInto(polygon)) {
    const Mesh::Link& link = mesh.links()[id];
    const PolygonId next = forward ? link.edge.to : link.edge.from;
    const double cost = view_->LinkCost(id);
    if (cost == kInfinity || !guide.Takes(index, id, next)) continue;
    uint32_t& best = best_[kLinkEdge + id];
    if (IsClosed(best)) continue;
    const uint32_t near = AddCorner((forward ? link.start : link.end).at, index);
    corners_.push_back({(forward ? link.end : link.start).at, corners_[near].cost + cost, near,
                        static_cast<uint32_t>(labels_.size())});
    Offer({{next, kLinkEdge + id}, index, near + 1, near + 1, near + 1, view_->UnitCost(next)},
          best, guide);
  }
}

}  // namespace waypost
