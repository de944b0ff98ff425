#include "server/graph/navmesh/cutting/convex_partition.h"

#include <algorithm>
#include <functional>

namespace waypost {
namespace {

// 1 if `point` is more than `slack` to the left of the line, -1 to the right, and else 0.
int SideOfLine(Flat from, Flat to, Flat point, double slack) {
  const double turn = Turn(from, to, point);
  if (turn * turn <= slack * slack * Dot(to - from, to - from)) return 0;
  return turn > 0 ? 1 : -1;
}

}  // namespace

bool ConvexPartition::Divide(HalfEdges& edges, std::vector<uint32_t>& region, double slack) {
  edges_ = &edges;
  slack_ = slack;
  // The list grows meanwhile.
  for (size_t i = 0; i < region.size(); ++i) {
    while (IsReflex(region[i])) {
      const uint32_t partner = BestPartner(region, region[i]);
      if (partner == kNoNode) return false;
      const uint32_t added = edges.Connect(region[i], partner);
      region.insert(region.end(), {added, edges[added].twin});
    }
  }
  return true;
}

bool ConvexPartition::IsReflex(uint32_t edge) const {
  const HalfEdge& own = (*edges_)[edge];
  const HalfEdge& before = (*edges_)[own.previous];
  if (own.along != kNoNode && before.along != kNoNode) return false;
  const Flat after = edges_->end(edge);
  if (Turn(before.start, own.start, after) > 0) return false;
  // The tip of a thin wall is in line with its neighbours too.
  return Dot(own.start - before.start, after - own.start) < 0
             ? Turn(before.start, own.start, after) < 0
             : SideOfLine(before.start, after, own.start, slack_) > 0;
}

bool ConvexPartition::LeadsIn(uint32_t edge, Flat toward) const {
  const Flat at = (*edges_)[edge].start;
  const Flat before = (*edges_)[(*edges_)[edge].previous].start;
  const Flat after = edges_->end(edge);
  const bool left_of_own = SideOfLine(at, after, toward, slack_) > 0;
  const bool left_of_last = SideOfLine(before, at, toward, slack_) > 0;
  return Turn(before, at, after) >= 0 ? left_of_own && left_of_last : left_of_own || left_of_last;
}

bool ConvexPartition::Resolves(uint32_t edge, Flat toward) const {
  const Flat at = (*edges_)[edge].start;
  return Turn(at, edges_->end(edge), toward) >= 0 &&
         Turn((*edges_)[(*edges_)[edge].previous].start, at, toward) >= 0;
}

bool ConvexPartition::IsClear(const std::vector<uint32_t>& region, Flat from, Flat to) const {
  const Flat way = to - from;
  return std::ranges::none_of(region, [&](uint32_t edge) {
    const Flat a = (*edges_)[edge].start;
    const Flat b = edges_->end(edge);
    if (a == from || a == to) return false;
    const int side = SideOfLine(from, to, a, slack_);
    if (side == 0 && Dot(a - from, way) > 0 && Dot(a - to, way) < 0) return true;
    return b != from && b != to && (Turn(from, to, a) > 0) != (Turn(from, to, b) > 0) &&
           (Turn(a, b, from) > 0) != (Turn(a, b, to) > 0);
  });
}

// A short edge is best, and better still if it does the work of two.
uint32_t ConvexPartition::BestPartner(const std::vector<uint32_t>& region, uint32_t edge) {
  constexpr double kHalfUseful = 64;
  constexpr double kTwiceUseful = 1.0 / 8;
  const Flat at = (*edges_)[edge].start;
  partners_.clear();
  for (const uint32_t other : region) {
    const Flat there = (*edges_)[other].start;
    if (!LeadsIn(edge, there) || !LeadsIn(other, at)) continue;
    double score = Dot(there - at, there - at);
    if (!Resolves(edge, there)) score *= kHalfUseful;
    if (IsReflex(other) && Resolves(other, at)) score *= kTwiceUseful;
    partners_.emplace_back(score, other);
  }
  std::ranges::make_heap(partners_, std::greater());
  for (; !partners_.empty(); partners_.pop_back()) {
    std::ranges::pop_heap(partners_, std::greater());
    const uint32_t other = partners_.back().second;
    if (IsClear(region, at, (*edges_)[other].start)) return other;
  }
  return kNoNode;
}

}  // namespace waypost
