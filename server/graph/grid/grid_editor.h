#pragma once

#include <cstdint>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/graph/edit.h"
#include "server/graph/grid/grid.h"

namespace waypost {

// Makes a new version of a grid. After an error it is to be dropped.
class GridEditor {
 public:
  static constexpr const char* kKind = "is a grid; change its cells";

  GridEditor(Grid grid, const GraphLimits& limits) : grid_(std::move(grid)), limits_(limits) {}

  absl::Status Apply(const PaintCells& paint, const KeepGoing& keep_going);
  absl::Status Apply(const PastePatch& patch);

  // For these two the cell must be inside the grid.
  void SetOpen(Cell cell, bool open);
  void ScaleCost(Cell cell, double factor);

  // What doors need of each kind of graph. A view reads a grid's shut places itself.
  Doors& doors() { return grid_.doors_; }
  absl::Status CheckPlaces(const DoorPlaces& places) const;
  void ForEachPlace(const DoorPlaces& places, absl::FunctionRef<void(IdPair)> visit) const;
  static void SetShut(IdPair /*place*/, bool /*shut*/) {}

  Grid Finish() &&;

 private:
  absl::StatusOr<CellBox> BoxOf(const CellRange& range) const;
  absl::Status PasteRow(const PastePatch::Row& row, Cell first, size_t width);
  void SetArea(Cell cell, AreaId area);

  Grid grid_;
  GraphLimits limits_;
  uint64_t painted_ = 0;
};

}  // namespace waypost
