#include "server/graph/grid/grid.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_format.h"
#include "common/status_macros.h"

namespace waypost {

std::span<const Edge> Grid::LinksFrom(NodeId node) const {
  const auto before = [](const Edge& link, NodeId from) { return link.from < from; };
  const auto first = std::lower_bound(links().begin(), links().end(), node, before);
  return {first, std::lower_bound(first, links().end(), node + 1, before)};
}

absl::StatusOr<GridBuilder> GridBuilder::Create(const GridSettings& settings,
                                                const GraphLimits& limits) {
  RETURN_IF_ERROR(CheckCount("cells", uint64_t{settings.width} * settings.height,
                             limits.max_grid_cells, "--max-grid-cells"));
  RETURN_IF_ERROR(CheckRange("width", settings.width, 1, kMaxGridSide));
  RETURN_IF_ERROR(CheckRange("height", settings.height, 1, kMaxGridSide));
  RETURN_IF_ERROR(CheckFactor("cell_size", settings.cell_size));
  RETURN_IF_ERROR(CheckPoint("origin", settings.origin));

  GridBuilder builder;
  builder.limits_ = limits;
  builder.grid_.settings_ = settings;
  builder.grid_.areas_ = SharedArray<AreaId>(builder.grid_.node_count(), 0);
  builder.grid_.costs_ = SharedArray<double>(builder.grid_.node_count(), 1);
  BitGrid& open = builder.grid_.open_;
  open = BitGrid(static_cast<int>(settings.width), static_cast<int>(settings.height));
  for (int y = 0; y < open.height(); ++y) {
    for (int word = 0; word < open.words(); ++word) open.SetWord(word, y, ~uint64_t{0});
  }
  return builder;
}

absl::Status GridBuilder::SetCost(Cell cell, double cost) {
  if (cost == grid_.cost(grid_.node(cell))) return absl::OkStatus();
  RETURN_IF_ERROR(CheckFactor("cost", cost));
  grid_.costs_.Set(grid_.node(cell), cost);
  return absl::OkStatus();
}

absl::Status GridBuilder::AddLink(Cell from, Cell to, const EdgeTraits& traits) {
  for (const auto& [field, cell] : {std::pair{"source", from}, {"target", to}}) {
    if (cell.x < 0 || cell.y < 0 || cell.x >= grid_.width() || cell.y >= grid_.height()) {
      return absl::InvalidArgumentError(
          absl::StrFormat("%s is cell (%u, %u), outside the %d x %d grid", field, cell.x, cell.y,
                          grid_.width(), grid_.height()));
    }
  }
  return AppendEdges(grid_.node(from), grid_.node(to),
                     Distance(grid_.position(from), grid_.position(to)), traits, limits_.max_edges,
                     fixed_.links);
}

Grid GridBuilder::Build() && {
  Grid& grid = grid_;
  std::ranges::stable_sort(fixed_.links, {}, &Edge::from);
  fixed_.links.shrink_to_fit();
  grid.fixed_ = std::make_shared<const Grid::Fixed>(std::move(fixed_));
  grid.open_count_ = grid.open_.Count();

  grid.areas_used_[0] = grid.areas_.untouched();
  for (int y = 0; y < grid.height() && !grid.areas_.untouched(); ++y) {
    for (int x = 0; x < grid.width(); ++x) {
      if (grid.open_.Get(x, y)) grid.areas_used_[grid.area(grid.node({x, y}))] = true;
    }
  }
  for (const Edge& link : grid.links()) {
    grid.areas_used_[link.area] = true;
    grid.needs_used_ |= link.needs;
  }
  grid.needs_used_ |= grid.area_table().NeedsOf(grid.areas_used_);
  return std::move(grid);
}

}  // namespace waypost
