#pragma once

#include <cstdint>
#include <vector>

#include "server/base/plane.h"
#include "server/graph/types.h"

namespace waypost {

// One side of an edge in a subdivision of the plane. Its face is on its left.
struct HalfEdge {
  Flat start;
  uint32_t next = 0;
  uint32_t previous = 0;
  // kNoNode on the border of the subdivision.
  uint32_t twin = kNoNode;
  uint32_t face = 0;
  // As in Division::Side.
  uint32_t along = kNoNode;
  double from = 0;
  double to = 1;
};

class HalfEdges {
 public:
  void Clear() { edges_.clear(); }
  uint32_t size() const { return static_cast<uint32_t>(edges_.size()); }
  HalfEdge& operator[](uint32_t edge) { return edges_[edge]; }
  const HalfEdge& operator[](uint32_t edge) const { return edges_[edge]; }
  Flat end(uint32_t edge) const { return edges_[edges_[edge].next].start; }

  uint32_t Add(const HalfEdge& edge) {
    edges_.push_back(edge);
    return size() - 1;
  }
  void Link(uint32_t edge, uint32_t next) {
    edges_[edge].next = next;
    edges_[next].previous = edge;
  }
  // Joins the starts of two half-edges that have the same face. Gives the new half-edge that leads
  // to `b`; its twin leads to `a`.
  uint32_t Connect(uint32_t a, uint32_t b) {
    const uint32_t before_a = edges_[a].previous;
    const uint32_t before_b = edges_[b].previous;
    const uint32_t to_b =
        Add({.start = edges_[a].start, .twin = size() + 1, .face = edges_[a].face});
    const uint32_t to_a = Add({.start = edges_[b].start, .twin = to_b, .face = edges_[a].face});
    Link(before_a, to_b);
    Link(to_b, b);
    Link(before_b, to_a);
    Link(to_a, a);
    return to_b;
  }

  // Calls `visit(edge)` round a face.
  template <typename Visit>
  void ForEachRound(uint32_t first, Visit visit) const {
    uint32_t edge = first;
    do {
      visit(edge);
      edge = edges_[edge].next;
    } while (edge != first);
  }

 private:
  std::vector<HalfEdge> edges_;
};

}  // namespace waypost
