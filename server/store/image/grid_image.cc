#include <algorithm>
#include <bit>
#include <utility>
#include <vector>

#include "common/status_macros.h"
#include "server/store/image/kinds.h"
#include "server/store/image/parts.h"

namespace waypost {
namespace {

// Every cell open, in area 0, at cost 1.
absl::StatusOr<Grid> BlankGrid(const GridSettings& settings) {
  absl::StatusOr<GridBuilder> builder =
      GridBuilder::Create(settings, {kMaxElements, kMaxElements, kMaxElements});
  if (!builder.ok()) return builder.status();
  return std::move(*builder).Build();
}

// Each word of 64 cells that differs: how far on it is, and its bits. A distance of 0 ends them.
void WriteOpenWords(const BitGrid& before, const BitGrid& after, store::ByteWriter& out) {
  uint64_t place = 0;
  uint64_t written = 0;
  for (int y = 0; y < after.height(); ++y) {
    const BitGrid::Row old_row = before.row(y);
    const BitGrid::Row row = after.row(y);
    if (row.SharesWith(old_row)) {
      place += static_cast<uint64_t>(after.words());
      continue;
    }
    for (int index = 0; index < after.words(); ++index) {
      ++place;
      if (row.word(index) == old_row.word(index)) continue;
      out.Number(place - std::exchange(written, place));
      out.Word(row.word(index));
    }
  }
  out.Number(0);
}

void ReadOpenWords(store::ByteReader& in, BitGrid& open, size_t& open_count) {
  const auto words = static_cast<uint64_t>(open.words());
  const uint64_t end = words * static_cast<uint64_t>(open.height());
  uint64_t place = 0;
  while (const auto distance = in.Below<uint64_t>(end - place + 1)) {
    place += distance;
    const auto index = static_cast<int>((place - 1) % words);
    const auto y = static_cast<int>((place - 1) / words);
    open_count -= static_cast<size_t>(std::popcount(open.row(y).word(index)));
    open.SetWord(index, y, in.Word());
    open_count += static_cast<size_t>(std::popcount(open.row(y).word(index)));
  }
}

// Each run of cells that changed to one value: its length, the cells skipped before it, and the
// value. A length of 0 ends them.
template <typename T, typename WriteValue>
void WriteRuns(const SharedArray<T>& before, const SharedArray<T>& after, store::ByteWriter& out,
               WriteValue write_value) {
  size_t written = 0;
  size_t first = 0;
  size_t end = 0;
  const auto flush = [&] {
    if (first == end) return;
    out.Number(end - first);
    out.Number(first - std::exchange(written, end));
    write_value(after[first]);
  };
  after.ForEachDifference(before, [&](size_t node) {
    if (node != end || after[node] != after[first]) {
      flush();
      first = node;
    }
    end = node + 1;
  });
  flush();
  out.Number(0);
}

template <typename T, typename ReadValue>
void ReadRuns(store::ByteReader& in, size_t size, SharedArray<T>& values, ReadValue read_value) {
  size_t node = 0;
  while (const auto length = in.Below<size_t>(size - node + 1)) {
    node += in.Below<size_t>(size - node - length + 1);
    const T value = read_value();
    for (const size_t end = node + length; node < end; ++node) values.Set(node, value);
  }
}

bool FitsGrid(const DoorPlaces& places, const GridSettings& grid) {
  return std::ranges::all_of(places.cells, [&](const CellRange& range) {
    return uint64_t{range.x} + std::max(range.width, 1U) <= grid.width &&
           uint64_t{range.y} + std::max(range.height, 1U) <= grid.height;
  });
}

}  // namespace

void GridImage::Write(const Grid& grid, store::ByteWriter& out) {
  const GridSettings& settings = grid.settings();
  out.Number(settings.width);
  out.Number(settings.height);
  out.Flag(settings.connectivity == Connectivity::kFourWay);
  static_assert(CornerRule{1} == CornerRule::kCutOne && CornerRule{2} == CornerRule::kCutBoth);
  out.Number(static_cast<uint8_t>(settings.corner_rule));
  out.Real(settings.cell_size);
  out.Position(settings.origin);
  store::WriteAreaTable(grid.area_table(), out);
  out.Number(grid.links().size());
  NodeId from = 0;
  for (const Edge& link : grid.links()) {
    out.Number(link.from - std::exchange(from, link.from));
    store::WriteEdge(link, out);
  }
  WriteDifference(*BlankGrid(settings), grid, out);
}

absl::StatusOr<Grid> GridImage::Read(store::ByteReader& in, const GraphLimits& limits) {
  const uint32_t width = in.Below();
  const uint32_t height = in.Below();
  // A few bytes can stand for a huge grid.
  RETURN_IF_ERROR(
      CheckCount("cells", uint64_t{width} * height, limits.max_grid_cells, "--max-grid-cells"));
  absl::StatusOr<Grid> grid =
      BlankGrid({width, height, in.Flag() ? Connectivity::kFourWay : Connectivity::kEightWay,
                 CornerRule{in.Below<uint8_t>(3)}, in.Real(), in.Position()});
  if (!grid.ok()) return store::InvalidImage();
  Grid::Fixed fixed{{}, store::ReadAreaTable(in)};
  fixed.links.resize(in.Count());
  NodeId from = 0;
  for (Edge& link : fixed.links) {
    from += in.Below(grid->node_count() - from);
    link = store::ReadEdge(from, grid->node_count(), in);
  }
  grid->fixed_ = std::make_shared<const Grid::Fixed>(std::move(fixed));
  grid->areas_used_.reset();
  ReadDifference(in, *grid);
  return grid;
}

void GridImage::WriteDifference(const Grid& before, const Grid& after, store::ByteWriter& out) {
  WriteOpenWords(before.open_, after.open_, out);
  WriteRuns(before.areas_, after.areas_, out, [&](AreaId area) { out.Number(area); });
  WriteRuns(before.costs_, after.costs_, out, [&](double cost) { out.Real(cost); });
  store::WriteDoorDifference(before.doors_, after.doors_, out);
  store::WriteUses(after.areas_used_, after.needs_used_, out);
}

void GridImage::ReadDifference(store::ByteReader& in, Grid& grid) {
  ReadOpenWords(in, grid.open_, grid.open_count_);
  ReadRuns(in, grid.node_count(), grid.areas_, [&] { return in.Below<AreaId>(); });
  ReadRuns(in, grid.node_count(), grid.costs_, [&] {
    const double cost = in.Finite();
    in.Require(cost > 0);
    return cost;
  });
  store::ReadDoorDifference(
      in, [&](const DoorPlaces& places) { return FitsGrid(places, grid.settings()); },
      [&](IdPair place) { return place.first == place.second && place.first < grid.node_count(); },
      grid.doors_);
  store::ReadUses(in, grid.areas_used_, grid.needs_used_);
}

}  // namespace waypost
