#include "server/index/regions/unpacker.h"

#include <algorithm>

namespace waypost {

void RegionUnpacker::Add(RegionId id, size_t from, size_t to) {
  if (from == to || --steps_left_ < 0) return;
  index_.Prefetch(id);
  crossings_.push_back({id, static_cast<uint16_t>(from), static_cast<uint16_t>(to)});
}

void RegionUnpacker::Split(Crossing crossing) {
  const RegionTree::Layout region = index_.layout(crossing.region);
  const auto& halves = tree_[crossing.region].halves;
  const RegionTable& table = index_.table(crossing.region);
  const RegionTree::Origin start = region.origins()[crossing.from];
  const RegionTree::Origin end = region.origins()[crossing.to];
  const CostCode* own = index_.table(halves[start.half]).Across(start.gate);
  const auto [point, cost] = Cheapest(region.separator_count, [&](size_t each) {
    return Decode(own[each]) + Decode(table.Leaving(each)[region.separator_count + crossing.to]);
  });
  if (start.half == end.half && Decode(own[end.gate]) <= cost) {
    return Add(halves[start.half], start.gate, end.gate);
  }
  Add(halves[start.half], start.gate, point);
  Leave(crossing.region, point, crossing.to);
}

void RegionUnpacker::Leave(RegionId id, size_t point, size_t gate) {
  const RegionTree::Layout region = index_.layout(id);
  const auto& halves = tree_[id].halves;
  const RegionTree::Origin end = region.origins()[gate];
  const RegionTable& half = index_.table(halves[end.half]);
  const CostCode* along = index_.table(id).Leaving(point);
  // A row is quicker to read than a column.
  const CostCode* onward = half.symmetric() ? half.Across(end.gate) : half.Across(0) + end.gate;
  const size_t stride = half.symmetric() ? 1 : index_.layout(halves[end.half]).gate_count;
  const size_t last = Cheapest(region.separator_count, [&](size_t each) {
                        return Decode(along[each]) + Decode(onward[each * stride]);
                      }).first;
  Follow(id, point, last);
  Add(halves[end.half], last, end.gate);
}

void RegionUnpacker::Enter(RegionId id, size_t gate, size_t point) {
  const RegionTree::Layout region = index_.layout(id);
  const auto& halves = tree_[id].halves;
  const RegionTree::Origin start = region.origins()[gate];
  const CostCode* own = index_.table(halves[start.half]).Across(start.gate);
  const CostCode* along = index_.table(id).Entering(point);
  const size_t first = Cheapest(region.separator_count, [&](size_t each) {
                         return Decode(own[each]) + Decode(along[each]);
                       }).first;
  Add(halves[start.half], start.gate, first);
  Follow(id, first, point);
}

void RegionUnpacker::Follow(RegionId id, size_t from, size_t to, size_t depth) {
  if (from == to || steps_left_ < 0) return;
  const RegionTree::Layout region = index_.layout(id);
  const auto& halves = tree_[id].halves;
  if (depth > region.separator_count) steps_left_ = -1;
  if (const uint16_t middle = index_.table(id).Middle(from, to); middle != RegionTable::kNoMiddle) {
    Follow(id, from, middle, depth + 1);
    return Follow(id, middle, to, depth + 1);
  }
  const auto [first, second] = halves;
  const bool by_first =
      index_.table(first).Across(from)[to] <= index_.table(second).Across(from)[to];
  Add(by_first ? first : second, from, to);
}

// Each pass reads what the one before it has asked for.
void RegionUnpacker::PrefetchTables(const Crossings& crossings) const {
  Crossings inner;
  for (const Crossing crossing : crossings) {
    const RegionTree::Region& region = tree_[crossing.region];
    if (region.is_leaf()) continue;
    inner.push_back(crossing);
    __builtin_prefetch(&index_.table(crossing.region));
    for (const RegionId half : region.halves) index_.Prefetch(half);
  }
  for (const Crossing crossing : inner) {
    const RegionTree::Layout layout = index_.layout(crossing.region);
    __builtin_prefetch(&layout.origins()[crossing.from]);
    __builtin_prefetch(&layout.origins()[crossing.to]);
    for (const RegionId half : tree_[crossing.region].halves)
      __builtin_prefetch(&index_.table(half));
    const RegionTable& table = index_.table(crossing.region);
    for (size_t point = 0; point < layout.separator_count; ++point) {
      __builtin_prefetch(table.Leaving(point) + layout.separator_count + crossing.to);
    }
  }
  for (const Crossing crossing : inner) {
    for (const size_t gate : {crossing.from, crossing.to}) {
      const RegionTree::Origin origin = index_.layout(crossing.region).origins()[gate];
      __builtin_prefetch(
          index_.table(tree_[crossing.region].halves[origin.half]).Across(origin.gate));
    }
  }
}

void RegionUnpacker::PrefetchWays() const {
  for (const auto [leaf, from, to] : crossings_) {
    index_.table(leaf).PrefetchStartOfWay(from, to);
    __builtin_prefetch(&index_.layout(leaf).gates()[from]);
    __builtin_prefetch(&index_.layout(leaf).gates()[to]);
  }
  for (const auto [leaf, from, to] : crossings_) {
    index_.table(leaf).PrefetchWay(from, to);
    for (const size_t gate : {from, to}) {
      const EdgeId edge = index_.layout(leaf).gates()[gate].edge;
      if (edge < kLinkEdge) mesh_.PrefetchSide(edge);
    }
  }
  for (const auto [leaf, from, to] : crossings_) {
    const PolygonId polygon = RegionTree::PolygonOf(mesh_, index_.layout(leaf).gates()[from]);
    if (!mesh_.is_piece(polygon))
      __builtin_prefetch(&mesh_.uploaded().content().polygons[polygon]);
    else
      mesh_.Prefetch(polygon);
  }
}

bool RegionUnpacker::AppendTo(Route& route) {
  const auto in_leaf = [this](Crossing crossing) { return tree_[crossing.region].is_leaf(); };
  // The index of a zone stays in the cache.
  constexpr RegionId kFewRegions = 8192;
  const bool prefetches = tree_.size() > kFewRegions;
  Crossings coarse;
  while (steps_left_ >= 0 && !std::ranges::all_of(crossings_, in_leaf)) {
    coarse.assign(crossings_.begin(), crossings_.end());
    crossings_.resize(0);
    if (prefetches) PrefetchTables(coarse);
    for (const Crossing crossing : coarse) {
      if (in_leaf(crossing)) {
        crossings_.push_back(crossing);
      } else {
        Split(crossing);
      }
    }
  }
  if (steps_left_ < 0) return false;
  if (prefetches) PrefetchWays();
  for (const auto [leaf, from, to] : crossings_) {
    index_.table(leaf).AppendWay(mesh_, index_.layout(leaf).gates(), from, to, route);
  }
  return true;
}

}  // namespace waypost
