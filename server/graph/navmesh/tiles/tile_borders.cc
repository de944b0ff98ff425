#include "server/graph/navmesh/tiles/tile_borders.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "common/status_macros.h"

namespace waypost {

void TileBorders::Add(const Mesh::Tile& tile, TileBorder border, Spot from, Spot to,
                      PlacedSide side) {
  const bool crosses_x = PartsColumns(border);
  // Detour's x is a Flat's y.
  const auto along = crosses_x ? &Flat::x : &Flat::y;
  if (from.at.*along > to.at.*along) std::swap(from, to);
  Portal portal{.border = {tile.column, tile.row, crosses_x},
                .faces_back = FacesBack(border),
                .layer = tile.layer,
                .polygon = side.polygon,
                .side = side.side,
                .climb = tile.climb,
                .across = crosses_x ? from.at.y : from.at.x,
                .start = from.at.*along,
                .end = to.at.*along,
                .start_height = from.height,
                .end_height = to.height};
  portals_.push_back(portal);
  if (!portal.faces_back) return;
  // It may lead to the tile before as well as to another layer of its own.
  --(crosses_x ? std::get<0>(portal.border) : std::get<1>(portal.border));
  portal.from_next_tile = true;
  portals_.push_back(portal);
}

std::optional<BorderJoin> TileBorders::JoinOf(const Portal& a, const Portal& b) const {
  const bool one_tile = a.from_next_tile == b.from_next_tile && a.layer == b.layer;
  if (a.faces_back == b.faces_back || one_tile) return std::nullopt;
  // Far from the origin, floats are coarser than the slack.
  const double rounding = 3 * double{std::numeric_limits<float>::epsilon()} * std::abs(a.across);
  if (std::abs(a.across - b.across) > std::max(slack_, rounding)) return std::nullopt;
  const double start = std::max(a.start, b.start) + slack_;
  const double end = std::min(a.end, b.end) - slack_;
  if (start >= end) return std::nullopt;
  const double first = a.HeightAt(start) - b.HeightAt(start);
  const double last = a.HeightAt(end) - b.HeightAt(end);
  const double least = first * last < 0 ? 0 : std::min(std::abs(first), std::abs(last));
  const double climb = std::max(a.climb, b.climb);
  if (least > 2 * climb) return std::nullopt;
  return BorderJoin{{a.polygon, a.side, b.polygon, b.side},
                    (std::abs(first) + std::abs(last)) / 2,
                    least <= climb};
}

absl::StatusOr<std::vector<BorderJoin>> TileBorders::Match(const GraphLimits& limits) && {
  std::ranges::stable_sort(portals_, {},
                           [](const Portal& p) { return std::tie(p.border, p.start); });
  std::vector<BorderJoin> found;
  uint64_t pairs = 0;
  for (auto a = portals_.begin(); a != portals_.end(); ++a) {
    for (auto b = a + 1; b != portals_.end() && b->border == a->border && b->start < a->end; ++b) {
      ++pairs;
      if (const std::optional<BorderJoin> join = JoinOf(*a, *b)) found.push_back(*join);
    }
    RETURN_IF_ERROR(
        CheckCount("overlaps on the borders of tiles", pairs, limits.max_edges, "--max-edges"));
    RETURN_IF_ERROR(
        CheckCount("joins between tiles", found.size(), limits.max_nodes, "--max-nodes"));
  }
  portals_ = std::vector<Portal>();
  std::ranges::stable_sort(found, {}, &BorderJoin::step);
  return found;
}

}  // namespace waypost
