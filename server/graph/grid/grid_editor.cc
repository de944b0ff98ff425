#include "server/graph/grid/grid_editor.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "common/status_macros.h"

namespace waypost {
namespace {

size_t WidthOf(const PastePatch::Row& row) {
  return std::max({row.cells.size(), row.areas.size(), row.costs.size()});
}

}  // namespace

absl::StatusOr<CellBox> GridEditor::BoxOf(const CellRange& range) const {
  const uint64_t right = uint64_t{range.x} + std::max(range.width, 1U) - 1;
  const uint64_t bottom = uint64_t{range.y} + std::max(range.height, 1U) - 1;
  if (right >= grid_.settings().width || bottom >= grid_.settings().height) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "cell (%d, %d) is outside the %d x %d grid", right, bottom, grid_.width(), grid_.height()));
  }
  return CellBox{{static_cast<int>(range.x), static_cast<int>(range.y)},
                 {static_cast<int>(right), static_cast<int>(bottom)}};
}

absl::Status GridEditor::Apply(const PaintCells& paint, const KeepGoing& keep_going) {
  ASSIGN_OR_RETURN(const CellBox box, BoxOf(paint.cells));
  if (!paint.open && !paint.area && !paint.cost) {
    return absl::InvalidArgumentError("it changes nothing; set open, area or cost");
  }
  RETURN_IF_ERROR(CheckArea("area", paint.area.value_or(0)));
  RETURN_IF_ERROR(CheckFactor("cost", paint.cost.value_or(1)));
  painted_ += paint.cells.count();
  RETURN_IF_ERROR(CheckCount("cells painted in one call", painted_, limits_.max_grid_cells,
                             "--max-grid-cells"));
  for (int y = box.min.y; y <= box.max.y; ++y) {
    RETURN_IF_ERROR(keep_going());
    for (Cell cell{box.min.x, y}; cell.x <= box.max.x; ++cell.x) {
      if (paint.area) SetArea(cell, static_cast<AreaId>(*paint.area));
      if (paint.cost) grid_.costs_.Set(grid_.node(cell), *paint.cost);
      if (paint.open) SetOpen(cell, *paint.open);
    }
  }
  return absl::OkStatus();
}

absl::Status GridEditor::Apply(const PastePatch& patch) {
  size_t width = 0;
  for (const PastePatch::Row& row : patch.rows) width = std::max(width, WidthOf(row));
  if (width == 0) return absl::InvalidArgumentError("the patch has no cells");
  ASSIGN_OR_RETURN(const CellBox box, BoxOf({patch.x, patch.y, static_cast<uint32_t>(width),
                                             static_cast<uint32_t>(patch.rows.size())}));
  for (size_t y = 0; y < patch.rows.size(); ++y) {
    const Cell first = box.min + Cell{0, static_cast<int>(y)};
    if (const absl::Status status = PasteRow(patch.rows[y], first, width); !status.ok()) {
      return absl::InvalidArgumentError(absl::StrCat("rows[", y, "].", status.message()));
    }
  }
  return absl::OkStatus();
}

absl::Status GridEditor::PasteRow(const PastePatch::Row& row, Cell first, size_t width) {
  for (const auto& [field, size] : {std::pair{"cells", row.cells.size()},
                                    {"areas", row.areas.size()},
                                    {"costs", row.costs.size()}}) {
    if (size == 0 || size == width) continue;
    return absl::InvalidArgumentError(absl::StrCat(field, " has length ", size,
                                                   " but the patch is ", width,
                                                   " wide; give one for each column, or none"));
  }
  const auto at = [first](size_t x) { return first + Cell{static_cast<int>(x), 0}; };
  for (size_t x = 0; x < row.areas.size(); ++x) {
    if (row.areas[x] >= kAreaCount) return CheckArea(absl::StrCat("areas[", x, "]"), row.areas[x]);
    SetArea(at(x), static_cast<AreaId>(row.areas[x]));
  }
  for (size_t x = 0; x < row.costs.size(); ++x) {
    if (!CheckFactor("", row.costs[x]).ok()) {
      return CheckFactor(absl::StrCat("costs[", x, "]"), row.costs[x]);
    }
    grid_.costs_.Set(grid_.node(at(x)), row.costs[x]);
  }
  for (size_t x = 0; x < row.cells.size(); ++x) {
    if (row.cells[x] != '.' && row.cells[x] != '#') {
      return absl::InvalidArgumentError(absl::StrCat("cells[", x, "] is neither '.' nor '#'"));
    }
    SetOpen(at(x), row.cells[x] == '.');
  }
  return absl::OkStatus();
}

void GridEditor::SetOpen(Cell cell, bool open) {
  if (grid_.open_.Get(cell.x, cell.y) == open) return;
  grid_.open_.Set(cell.x, cell.y, open);
  grid_.open_count_ = open ? grid_.open_count_ + 1 : grid_.open_count_ - 1;
  if (open) grid_.areas_used_[grid_.area(grid_.node(cell))] = true;
}

void GridEditor::SetArea(Cell cell, AreaId area) {
  grid_.areas_.Set(grid_.node(cell), area);
  grid_.areas_used_[area] = true;
}

void GridEditor::ScaleCost(Cell cell, double factor) {
  const NodeId node = grid_.node(cell);
  grid_.costs_.Set(node, std::min(grid_.cost(node) * factor, kMaxMagnitude));
}

absl::Status GridEditor::CheckPlaces(const DoorPlaces& places) const {
  if (!places.edges.empty() || !places.volumes.empty()) {
    return absl::InvalidArgumentError("a grid's door covers cells, not edges or volumes");
  }
  uint64_t count = 0;
  for (const CellRange& range : places.cells) {
    RETURN_IF_ERROR(BoxOf(range).status());
    count += range.count();
  }
  return CheckRange("the number of the door's cells", static_cast<double>(count), 0,
                    kMaxDoorPlaces);
}

void GridEditor::ForEachPlace(const DoorPlaces& places,
                              absl::FunctionRef<void(IdPair)> visit) const {
  for (const CellRange& range : places.cells) {
    BoxOf(range)->ForEach([&](Cell cell) { visit({grid_.node(cell), grid_.node(cell)}); });
  }
}

Grid GridEditor::Finish() && {
  grid_.needs_used_ |= grid_.area_table().NeedsOf(grid_.areas_used_);
  return std::move(grid_);
}

}  // namespace waypost
