#pragma once

#include <memory>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/plane.h"
#include "server/base/shared_array.h"
#include "server/graph/area_table.h"
#include "server/graph/doors.h"
#include "server/graph/edge.h"
#include "server/graph/grid/bit_grid.h"
#include "server/graph/grid/cell.h"
#include "server/graph/kind_traits.h"
#include "server/graph/limits.h"
#include "server/graph/types.h"

namespace waypost {

class GridEditor;
class GridView;

enum class Connectivity : uint8_t { kEightWay, kFourWay };

// How many of the two cells beside a diagonal move may be closed: none, one or both.
enum class CornerRule : uint8_t { kNoCutting, kCutOne, kCutBoth };

struct GridSettings {
  uint32_t width = 0;
  uint32_t height = 0;
  Connectivity connectivity = Connectivity::kEightWay;
  CornerRule corner_rule = CornerRule::kNoCutting;
  double cell_size = 1;
  Point origin;  // The centre of cell (0, 0).

  bool operator==(const GridSettings&) const = default;
};

// One version of a rectangle of cells; GridView shows it as one agent finds it. Immutable, and
// copied in constant time.
class Grid {
 public:
  using View = GridView;
  using Editor = GridEditor;
  static constexpr KindTraits kTraits{
      .name = "a grid", .plural = "grids", .has_ground = true, .names_nodes = false};

  const GridSettings& settings() const { return settings_; }
  // A position as this graph takes it: a grid has one height.
  Point InPlane(const Point& at) const { return {at.x, at.y, settings_.origin.z}; }
  int width() const { return open_.width(); }
  int height() const { return open_.height(); }
  NodeId node_count() const { return settings_.width * settings_.height; }
  size_t open_count() const { return open_count_; }
  size_t bytes() const {
    return open_.bytes() + areas_.bytes() + costs_.bytes() + doors_.bytes() +
           HeapBytes(fixed_->links);
  }

  NodeId node(Cell cell) const {
    return static_cast<NodeId>(cell.y) * settings_.width + static_cast<NodeId>(cell.x);
  }
  // A cell's id for callers is its node. Find gives kNoNode for an id outside the grid.
  static uint64_t id(NodeId node) { return node; }
  NodeId Find(uint64_t id) const { return id < node_count() ? static_cast<NodeId>(id) : kNoNode; }
  Cell cell(NodeId node) const {
    return {static_cast<int>(node % settings_.width), static_cast<int>(node / settings_.width)};
  }
  Point position(Cell cell) const {
    return {settings_.origin.x + cell.x * settings_.cell_size,
            settings_.origin.y + cell.y * settings_.cell_size, settings_.origin.z};
  }
  Point position(NodeId node) const { return position(cell(node)); }
  static bool has_positions() { return true; }
  static UpAxis up_axis() { return UpAxis::kZ; }
  Box bounds() const { return {position(0), position(node_count() - 1)}; }

  // The terrain, whatever doors lie on it.
  const BitGrid& open() const { return open_; }
  AreaId area(NodeId node) const { return areas_[node]; }
  double cost(NodeId node) const { return costs_[node]; }
  // True only if every cell is in area 0 at cost 1.
  bool plain() const { return areas_.untouched() && costs_.untouched(); }
  const Doors& doors() const { return doors_; }

  // Calls `visit(cell)`, perhaps more than once, where a grid from the same upload has another area
  // or cost.
  template <typename Visit>
  void ForEachRetypedCell(const Grid& other, Visit visit) const {
    const auto at = [&](size_t node) { visit(cell(static_cast<NodeId>(node))); };
    areas_.ForEachDifference(other.areas_, at);
    costs_.ForEachDifference(other.costs_, at);
  }

  // Ordered by the cell that they leave.
  std::span<const Edge> links() const { return fixed_->links; }
  std::span<const Edge> LinksFrom(NodeId node) const;

  const AreaTable& area_table() const { return fixed_->area_table; }
  // The areas that open cells and links have or once had, and every ability that one of them needs.
  const AreaSet& areas_used() const { return areas_used_; }
  Abilities needs_used() const { return needs_used_; }

 private:
  friend class GridBuilder;
  friend class GridEditor;
  friend class GridImage;
  Grid() = default;

  // What no edit changes.
  struct Fixed {
    std::vector<Edge> links;
    AreaTable area_table;
  };

  GridSettings settings_;
  BitGrid open_;
  SharedArray<AreaId> areas_;
  SharedArray<double> costs_;
  Doors doors_;
  std::shared_ptr<const Fixed> fixed_;
  AreaSet areas_used_;
  Abilities needs_used_ = 0;
  size_t open_count_ = 0;
};

// Checks and collects the content of a grid. Errors name the field; callers add the line or item.
class GridBuilder {
 public:
  // Every cell starts open, in area 0, at cost 1.
  static absl::StatusOr<GridBuilder> Create(const GridSettings& settings,
                                            const GraphLimits& limits = {});

  absl::Status AddAreaType(const AreaType& type) { return fixed_.area_table.Add(type); }

  // For these four the cell must be inside the grid.
  bool IsOpen(Cell cell) const { return grid_.open_.Get(cell.x, cell.y); }
  void Block(Cell cell) { grid_.open_.Set(cell.x, cell.y, false); }
  void SetArea(Cell cell, AreaId area) { grid_.areas_.Set(grid_.node(cell), area); }
  absl::Status SetCost(Cell cell, double cost);
  // Opens or blocks 64 cells of row `y` at once, as BitGrid::SetWord does.
  void SetOpenWord(int index, int y, uint64_t open) { grid_.open_.SetWord(index, y, open); }

  absl::Status AddLink(Cell from, Cell to, const EdgeTraits& traits);

  Grid Build() &&;

 private:
  GridBuilder() = default;

  Grid grid_;
  Grid::Fixed fixed_;
  GraphLimits limits_;
};

}  // namespace waypost
