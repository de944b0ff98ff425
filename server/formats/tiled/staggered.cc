#include "server/formats/tiled/staggered.h"

#include <array>
#include <numbers>
#include <utility>

#include "common/status_macros.h"
#include "server/formats/errors.h"

namespace waypost::formats::tiled {
namespace {

// A place on the lines of tiles, which are the rows or the columns, whichever the map shifts.
// Counting in half tiles along a line gives every tile the same steps to its neighbours.
struct Spot {
  int64_t line = 0;
  int64_t half = 0;
};

constexpr std::array<Spot, 4> kToNextLines{{{-1, -1}, {-1, 1}, {1, -1}, {1, 1}}};
constexpr std::array<Spot, 2> kAlongLine{{{0, -2}, {0, 2}}};
// From a diamond across a corner, between two of its neighbours.
constexpr std::array<std::array<Spot, 2>, 4> kCorners{
    {{{{-1, -1}, {-1, 1}}}, {{{-1, -1}, {1, -1}}}, {{{-1, 1}, {1, 1}}}, {{{1, -1}, {1, 1}}}}};

Spot operator+(Spot a, Spot b) { return {a.line + b.line, a.half + b.half}; }

class Lattice {
 public:
  Lattice(const TileMap& map, const Grid& cells) : map_(map), cells_(cells) {}

  Point Centre(NodeId node) const {
    // Tiled rounds in this way when it draws.
    const int64_t along = (map_.shifts_columns ? map_.tile_height : map_.tile_width) / 2;
    const int64_t side = is_hexagonal() ? map_.hex_side : 0;
    const int64_t tip = ((map_.shifts_columns ? map_.tile_width : map_.tile_height) - side) / 2;
    const Spot spot = SpotOf(node);
    const auto x = static_cast<double>((spot.half + 1) * along);
    const double y =
        static_cast<double>(spot.line * (tip + side) + tip) + static_cast<double>(side) / 2;
    return map_.shifts_columns ? Point{y, x} : Point{x, y};
  }

  // Calls `visit(node)` for each open cell, until that fails.
  template <typename Visit>
  absl::Status ForEachNode(Visit visit) const {
    for (int y = 0; y < cells_.height(); ++y) {
      for (int x = 0; x < cells_.width(); ++x) {
        if (cells_.open().Get(x, y)) RETURN_IF_ERROR(visit(cells_.node({x, y})));
      }
    }
    return absl::OkStatus();
  }

  // The same with `visit(from, to, cost)` for each move.
  template <typename Visit>
  absl::Status ForEachMove(Visit visit) const {
    return ForEachNode([&](NodeId from) {
      const Spot spot = SpotOf(from);
      absl::Status status;
      const auto offer = [&](Spot step, double cost) {
        const NodeId to = OpenNodeAt(spot + step);
        if (to != kNoNode && status.ok()) status = visit(from, to, cost);
      };
      for (const Spot step : kToNextLines) offer(step, 1);
      if (is_hexagonal()) {
        for (const Spot step : kAlongLine) offer(step, 1);
        return status;
      }
      for (const auto& [left, right] : kCorners) {
        if (OpenNodeAt(spot + left) != kNoNode && OpenNodeAt(spot + right) != kNoNode) {
          offer(left + right, std::numbers::sqrt2);
        }
      }
      return status;
    });
  }

 private:
  bool is_hexagonal() const { return map_.orientation == Orientation::kHexagonal; }
  int64_t Shift(int64_t line) const { return (line % 2 == 0) == map_.shifts_even ? 1 : 0; }

  Spot SpotOf(NodeId node) const {
    int64_t index = map_.extent.x + cells_.cell(node).x;
    int64_t line = map_.extent.y + cells_.cell(node).y;
    if (map_.shifts_columns) std::swap(index, line);
    return {line, 2 * index + Shift(line)};
  }

  NodeId OpenNodeAt(Spot spot) const {
    const int64_t index = (spot.half - Shift(spot.line)) / 2;
    const int64_t x = (map_.shifts_columns ? spot.line : index) - map_.extent.x;
    const int64_t y = (map_.shifts_columns ? index : spot.line) - map_.extent.y;
    if (x < 0 || y < 0 || x >= cells_.width() || y >= cells_.height()) return kNoNode;
    const Cell cell{static_cast<int>(x), static_cast<int>(y)};
    return cells_.open().Get(cell.x, cell.y) ? cells_.node(cell) : kNoNode;
  }

  const TileMap& map_;
  const Grid& cells_;
};

}  // namespace

absl::StatusOr<Graph> JoinStaggeredCells(const TileMap& map, const Grid& cells,
                                         const GraphLimits& limits) {
  if (map.tile_width < 2 || map.tile_height < 2) {
    return Invalid("the tiles are ", map.tile_width, " x ", map.tile_height,
                   " pixels, too small to stagger; set tilewidth and tileheight");
  }
  if (cells.open_count() == 0) {
    return Invalid("every cell is blocked; erase some tiles or choose another collision_layer");
  }
  RETURN_IF_ERROR(CheckCount("nodes", cells.open_count(), limits.max_nodes, "--max-nodes"));
  const Lattice lattice(map, cells);
  uint64_t moves = 0;
  RETURN_IF_ERROR(lattice.ForEachMove([&moves](NodeId, NodeId, double) {
    ++moves;
    return absl::OkStatus();
  }));
  RETURN_IF_ERROR(CheckCount("edges", moves, limits.max_edges, "--max-edges"));

  WaypointGraphBuilder builder(limits);
  builder.SetYDown();
  for (const AreaType& type : cells.area_table().described()) {
    RETURN_IF_ERROR(builder.AddAreaType(type));
  }
  RETURN_IF_ERROR(lattice.ForEachNode(
      [&](NodeId node) { return builder.AddNode(node, lattice.Centre(node)); }));
  RETURN_IF_ERROR(lattice.ForEachMove([&](NodeId from, NodeId to, double cost) {
    EdgeTraits traits;
    traits.cost = cost;
    traits.area = cells.area(to);
    return builder.AddEdge(from, to, traits);
  }));
  ASSIGN_OR_RETURN(WaypointGraph graph, std::move(builder).Build());
  return graph;
}

}  // namespace waypost::formats::tiled
