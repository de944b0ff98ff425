#include "server/graph/navmesh/cutting/polygon_cutter.h"

#include <algorithm>
#include <numeric>

namespace waypost {
namespace {

constexpr size_t kMostAreasInCell = 32;
constexpr uint32_t kMostHalfEdges = 1 << 20;

bool HasArea(std::span<const Flat> outline, double slack) {
  double area = 0;
  double length = 0;
  for (size_t i = 1; i < outline.size(); ++i) {
    area += Turn(outline[0], outline[i - 1], outline[i]);
    length += std::abs(outline[i].x - outline[i - 1].x) + std::abs(outline[i].y - outline[i - 1].y);
  }
  return area > 4 * slack * length;
}

}  // namespace

void LeaveWhole(std::span<const Flat> outline, const PolygonState& state, Division& division) {
  division.Clear();
  division.whole = true;
  for (uint32_t i = 0; i < outline.size(); ++i) division.sides.push_back({outline[i], kNoNode, i});
  division.pieces.push_back({0, static_cast<uint32_t>(outline.size()), state});
}

bool Overlaps(std::span<const Flat> outline, const ConvexArea& area,
              const CutTolerance& tolerance) {
  FaceSplitter splitter;
  splitter.Begin(outline, tolerance);
  std::vector<uint32_t> outside;
  return splitter.MayOverlap(0, area) &&
         std::ranges::all_of(area.sides, [&](const HalfPlane& plane) {
           return splitter.KeepInside(0, plane, outside);
         });
}

bool PolygonCutter::Cut(std::span<const Flat> outline, const PolygonState& state,
                        std::span<const ConvexArea> areas, Effect effect,
                        const CutTolerance& tolerance, Division& division) {
  areas_ = areas;
  tolerance_ = tolerance;
  splitter_.Begin(outline, tolerance);
  regions_.clear();
  all_areas_.resize(areas.size());
  std::iota(all_areas_.begin(), all_areas_.end(), 0);
  CutCell(0, state, all_areas_, effect);
  if (too_many_faces()) return false;

  bool changed = false;
  for (FaceSplitter::Face& face : splitter_.faces()) {
    changed = changed || face.label == kRemoved || regions_[face.label].state != state;
    if (face.label != kRemoved && regions_[face.label].state.traits.blocked) face.label = kRemoved;
  }
  if (!changed) {
    LeaveWhole(outline, state, division);
    return true;
  }
  const bool merges = HasArea(outline, tolerance.outside);
  TraceOutlines(merges);
  if (merges) DropStraightCorners();
  if (merges && !DivideRegions()) TraceOutlines(false);
  WritePieces(division);
  return true;
}

bool PolygonCutter::too_many_faces() const { return splitter_.edges().size() > kMostHalfEdges; }

void PolygonCutter::CutCell(uint32_t face, const PolygonState& state, std::vector<uint32_t>& areas,
                            Effect effect) {
  if (areas.size() > kMostAreasInCell) {
    std::erase_if(areas, [&](uint32_t area) { return !splitter_.MayOverlap(face, areas_[area]); });
  }
  if (areas.size() > kMostAreasInCell && TryHalving(face, state, areas, effect)) return;
  std::vector<FaceSplitter::Face>& faces = splitter_.faces();
  const uint32_t cell = face;
  faces[face].label = RegionFor(cell, state);
  cell_faces_.assign(1, face);
  for (const uint32_t area : areas) {
    for (size_t i = 0, count = cell_faces_.size(); i < count && !too_many_faces(); ++i) {
      const uint32_t own = cell_faces_[i];
      if (faces[own].label == kRemoved || !splitter_.MayOverlap(own, areas_[area])) continue;
      const uint32_t inside = RegionFor(cell, effect(area, regions_[faces[own].label].state));
      if (inside == faces[own].label) continue;
      const auto keeps = [&](const HalfPlane& plane) {
        return splitter_.KeepInside(own, plane, cell_faces_);
      };
      if (std::ranges::all_of(areas_[area].sides, keeps)) faces[own].label = inside;
    }
  }
}

bool PolygonCutter::TryHalving(uint32_t face, const PolygonState& state,
                               const std::vector<uint32_t>& areas, Effect effect) {
  const FlatBox bounds = splitter_.faces()[face].bounds;
  const auto axis =
      bounds.max.x - bounds.min.x >= bounds.max.y - bounds.min.y ? &Flat::x : &Flat::y;
  std::vector<double> middles;
  middles.reserve(areas.size());
  for (const uint32_t area : areas) {
    const FlatBox& own = areas_[area].bounds;
    middles.push_back(std::midpoint(std::max(own.min.*axis, bounds.min.*axis),
                                    std::min(own.max.*axis, bounds.max.*axis)));
  }
  const auto median = middles.begin() + static_cast<ptrdiff_t>(middles.size() / 2);
  std::ranges::nth_element(middles, median);
  HalfPlane lower{{}, *median};
  lower.normal.*axis = 1;
  const auto crossed = std::ranges::count_if(areas, [&](uint32_t area) {
    return areas_[area].bounds.min.*axis <= *median && areas_[area].bounds.max.*axis >= *median;
  });
  if (2 * static_cast<size_t>(crossed) > areas.size()) return false;
  std::vector<uint32_t> parts{face};
  splitter_.KeepInside(face, lower, parts);
  if (parts.size() == 1) return false;
  for (const uint32_t part : parts) {
    std::vector<uint32_t> own = areas;
    CutCell(part, state, own, effect);
  }
  return true;
}

uint32_t PolygonCutter::RegionFor(uint32_t cell, const std::optional<PolygonState>& state) {
  if (!state) return kRemoved;
  for (size_t i = regions_.size(); i-- > 0 && regions_[i].cell == cell;) {
    if (regions_[i].state == *state) return static_cast<uint32_t>(i);
  }
  regions_.push_back({cell, *state});
  return static_cast<uint32_t>(regions_.size() - 1);
}

void PolygonCutter::TraceOutlines(bool merges) {
  const HalfEdges& edges = splitter_.edges();
  const auto region = [&](uint32_t edge) {
    return edge == kNoNode ? kRemoved : splitter_.faces()[edges[edge].face].label;
  };
  outlines_.Clear();
  numbers_.assign(edges.size(), kNoNode);
  for (uint32_t edge = 0; edge < edges.size(); ++edge) {
    if (region(edge) == kRemoved || (merges && region(edges[edge].twin) == region(edge))) continue;
    numbers_[edge] = outlines_.Add(edges[edge]);
  }
  for (uint32_t edge = 0; edge < edges.size(); ++edge) {
    if (numbers_[edge] == kNoNode) continue;
    uint32_t next = edges[edge].next;
    while (numbers_[next] == kNoNode) next = edges[edges[next].twin].next;
    outlines_.Link(numbers_[edge], numbers_[next]);
    HalfEdge& own = outlines_[numbers_[edge]];
    own.face = region(edge);
    own.twin = own.twin == kNoNode ? kNoNode : numbers_[own.twin];
  }
}

// Most are where the line of an area's side ran on past the area.
void PolygonCutter::DropStraightCorners() {
  const auto absorb_next = [this](uint32_t edge) {
    HalfEdge& next = outlines_[outlines_[edge].next];
    outlines_[edge].to = next.to;
    next.face = kRemoved;
    outlines_.Link(edge, next.next);
  };
  for (uint32_t edge = 0; edge < outlines_.size(); ++edge) {
    while (outlines_[edge].face != kRemoved) {
      HalfEdge& own = outlines_[edge];
      const HalfEdge next = outlines_[own.next];
      if (own.along != next.along || outlines_[next.next].next == edge) break;
      if (own.along == kNoNode) {
        const Flat way = outlines_.end(own.next) - own.start;
        const double turn = Cross(way, next.start - own.start);
        const bool straight =
            turn * turn <= tolerance_.inside * tolerance_.inside * Dot(way, way) &&
            Dot(next.start - own.start, outlines_.end(own.next) - next.start) > 0;
        if (!straight || (own.twin == kNoNode) != (next.twin == kNoNode)) break;
      }
      if (own.twin != kNoNode) {
        const uint32_t after = outlines_[own.twin].next;
        if (outlines_[next.twin].next != own.twin || outlines_[after].next == next.twin) break;
        absorb_next(next.twin);
        outlines_[own.twin = next.twin].twin = edge;
      }
      absorb_next(edge);
    }
  }
}

bool PolygonCutter::DivideRegions() {
  order_.clear();
  for (uint32_t edge = 0; edge < outlines_.size(); ++edge) {
    if (outlines_[edge].face != kRemoved) order_.push_back(edge);
  }
  if (regions_.size() > 1) {
    std::ranges::stable_sort(order_, {}, [this](uint32_t edge) { return outlines_[edge].face; });
  }
  for (size_t i = 0; i < order_.size();) {
    members_.clear();
    const uint32_t region = outlines_[order_[i]].face;
    for (; i < order_.size() && outlines_[order_[i]].face == region; ++i) {
      members_.push_back(order_[i]);
    }
    if (!partition_.Divide(outlines_, members_, tolerance_.inside)) return false;
  }
  return true;
}

void PolygonCutter::WritePieces(Division& division) {
  division.Clear();
  numbers_.assign(outlines_.size(), kNoNode);
  for (uint32_t first = 0; first < outlines_.size(); ++first) {
    if (outlines_[first].face == kRemoved || numbers_[first] != kNoNode) continue;
    const auto first_side = static_cast<uint32_t>(division.sides.size());
    outlines_.ForEachRound(first, [&](uint32_t edge) {
      const HalfEdge& own = outlines_[edge];
      numbers_[edge] = static_cast<uint32_t>(division.sides.size());
      division.sides.push_back({own.start, own.twin, own.along, own.from, own.to});
    });
    division.pieces.push_back({first_side, static_cast<uint32_t>(division.sides.size()),
                               regions_[outlines_[first].face].state});
  }
  for (Division::Side& side : division.sides) {
    if (side.twin != kNoNode) side.twin = numbers_[side.twin];
  }
}

}  // namespace waypost
