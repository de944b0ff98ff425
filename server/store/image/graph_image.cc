#include "server/store/image/graph_image.h"

#include <optional>
#include <utility>

#include "server/base/status_macros.h"
#include "server/store/image/kinds.h"
#include "server/store/packing.h"

namespace waypost::store {
namespace {

enum ImageKind : uint8_t { kGridImage = 1, kWaypointImage = 2 };

absl::Status CheckEnded(const ByteReader& in) {
  return in.ended() ? absl::OkStatus() : absl::DataLossError("its content is not a valid graph");
}

}  // namespace

std::string ImageOf(const Graph& graph) {
  ByteWriter out;
  if (const auto* grid = std::get_if<Grid>(&graph)) {
    out.Number(kGridImage);
    GridImage::Write(*grid, out);
  } else {
    out.Number(kWaypointImage);
    WaypointImage::Write(std::get<WaypointGraph>(graph), out);
  }
  return Pack(out.Take());
}

absl::StatusOr<Graph> ReadImage(std::string_view image, const GraphLimits& limits) {
  ASSIGN_OR_RETURN(const std::string bytes, Unpack(image));
  ByteReader in(bytes);
  const uint64_t kind = in.Number();
  std::optional<Graph> graph;
  if (kind == kGridImage) {
    RETURN_IF_ERROR(
        CheckCount("cells", GridImage::CountCells(in), limits.max_grid_cells, "--max-grid-cells"));
    graph = GridImage::Read(in);
  }
  if (kind == kWaypointImage) graph = WaypointImage::Read(in);
  in.Require(graph.has_value());
  RETURN_IF_ERROR(CheckEnded(in));
  if (const auto* points = std::get_if<WaypointGraph>(&*graph)) {
    RETURN_IF_ERROR(
        CheckCount("nodes", points->live_node_count(), limits.max_nodes, "--max-nodes"));
    RETURN_IF_ERROR(CheckCount("edges", points->edge_count(), limits.max_edges, "--max-edges"));
  }
  return *std::move(graph);
}

std::string DifferenceOf(const Graph& before, const Graph& after) {
  ByteWriter out;
  if (const auto* grid = std::get_if<Grid>(&after)) {
    GridImage::WriteDifference(std::get<Grid>(before), *grid, out);
  } else {
    WaypointImage::WriteDifference(std::get<WaypointGraph>(before), std::get<WaypointGraph>(after),
                                   out);
  }
  return Pack(out.Take());
}

absl::Status ApplyDifference(std::string_view difference, Graph& graph) {
  ASSIGN_OR_RETURN(const std::string bytes, Unpack(difference));
  ByteReader in(bytes);
  if (auto* grid = std::get_if<Grid>(&graph)) {
    GridImage::ReadDifference(in, *grid);
  } else {
    WaypointImage::ReadDifference(in, std::get<WaypointGraph>(graph));
  }
  return CheckEnded(in);
}

}  // namespace waypost::store
