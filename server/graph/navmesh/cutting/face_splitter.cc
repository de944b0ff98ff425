#include "server/graph/navmesh/cutting/face_splitter.h"

#include <algorithm>
#include <tuple>

namespace waypost {

void FaceSplitter::Begin(std::span<const Flat> outline, const CutTolerance& tolerance) {
  outline_ = outline;
  tolerance_ = tolerance;
  edges_.Clear();
  const auto count = static_cast<uint32_t>(outline.size());
  for (uint32_t i = 0; i < count; ++i) {
    edges_.Add({outline[i], i + 1 < count ? i + 1 : 0, (i > 0 ? i : count) - 1, kNoNode, 0, i});
  }
  faces_.assign(1, {});
  Claim(0, 0);
}

void FaceSplitter::Claim(uint32_t face, uint32_t edge) {
  FlatBox bounds;
  edges_.ForEachRound(edge, [&](uint32_t each) {
    edges_[each].face = face;
    bounds.Add(edges_[each].start);
  });
  faces_[face].edge = edge;
  faces_[face].bounds = bounds;
}

bool FaceSplitter::MayOverlap(uint32_t face, const ConvexArea& area) const {
  if (!faces_[face].bounds.Grown(tolerance_.outside).Meets(area.bounds)) return false;
  return std::ranges::none_of(area.sides, [&](const HalfPlane& plane) {
    double most = -kInfinity;
    uint32_t edge = faces_[face].edge;
    do {
      const double outside = plane.Outside(edges_[edge].start);
      if (outside < -tolerance_.inside) return false;
      most = std::max(most, outside);
      edge = edges_[edge].next;
    } while (edge != faces_[face].edge);
    return most > tolerance_.outside;
  });
}

bool FaceSplitter::KeepInside(uint32_t face, const HalfPlane& plane,
                              std::vector<uint32_t>& outside) {
  const auto distance = [&](uint32_t edge) { return plane.Outside(edges_[edge].start); };
  // An outline with a dent may stick out more than once.
  while (true) {
    double least = kInfinity;
    std::pair<double, uint32_t> farthest{-kInfinity, 0};
    edges_.ForEachRound(faces_[face].edge, [&](uint32_t edge) {
      const double own = distance(edge);
      least = std::min(least, own);
      if (own > farthest.first) farthest = {own, edge};
    });
    if (farthest.first <= tolerance_.outside) return true;
    if (least >= -tolerance_.inside) return false;

    // The half-edges that start where the outline goes out, and where it comes back.
    uint32_t leaves = farthest.second;
    uint32_t returns = farthest.second;
    while (distance(leaves) > tolerance_.outside) leaves = edges_[leaves].previous;
    while (distance(returns) > tolerance_.outside) returns = edges_[returns].next;
    const bool splits_return = distance(returns) < -tolerance_.inside;
    if (distance(leaves) < -tolerance_.inside) leaves = SplitEdge(leaves, plane);
    if (splits_return) returns = SplitEdge(edges_[returns].previous, plane);
    const uint32_t kept = edges_.Connect(leaves, returns);
    outside.push_back(static_cast<uint32_t>(faces_.size()));
    faces_.push_back(faces_[face]);
    Claim(outside.back(), edges_[kept].twin);
    Claim(face, kept);
    // Rounding has put a new corner outside, and another round would only do so again.
    if (std::max(distance(kept), distance(returns)) > tolerance_.outside) return true;
  }
}

uint32_t FaceSplitter::SplitEdge(uint32_t edge, const HalfPlane& plane) {
  const HalfEdge own = edges_[edge];
  const auto crossing = [&plane](Flat a, Flat b) {
    return plane.Outside(a) / (plane.Outside(a) - plane.Outside(b));
  };
  const double part = crossing(own.start, edges_.end(edge));
  Flat at = Between(own.start, edges_.end(edge), part);
  const double share = own.from + (own.to - own.from) * part;
  if (own.along != kNoNode) {
    // The neighbour cuts its twin at the very same place, if that is worked out from the same ends.
    Flat a = outline_[own.along];
    Flat b = outline_[(own.along + 1) % outline_.size()];
    if (std::tie(b.x, b.y) < std::tie(a.x, a.y)) std::swap(a, b);
    const Flat same = a + (b - a) * crossing(a, b);
    if (std::abs(same.x - at.x) + std::abs(same.y - at.y) <= tolerance_.inside) at = same;
  }
  const uint32_t rest = SplitHalf(edge, at, share);
  if (own.twin != kNoNode) {
    const uint32_t twin_rest = SplitHalf(own.twin, at, 0);
    edges_[edge].twin = twin_rest;
    edges_[twin_rest].twin = edge;
    edges_[own.twin].twin = rest;
  }
  return rest;
}

uint32_t FaceSplitter::SplitHalf(uint32_t edge, Flat at, double share) {
  HalfEdge copy = edges_[edge];
  copy.start = at;
  copy.from = edges_[edge].to = share;
  const uint32_t rest = edges_.Add(copy);
  edges_.Link(rest, copy.next);
  edges_.Link(edge, rest);
  return rest;
}

}  // namespace waypost
