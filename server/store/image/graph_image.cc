#include "server/store/image/graph_image.h"

#include <utility>
#include <variant>

#include "common/status_macros.h"
#include "server/store/image/format_one_mesh.h"
#include "server/store/image/kinds.h"
#include "server/store/image/parts.h"
#include "server/store/image/timetables.h"
#include "server/store/packing.h"

namespace waypost::store {
namespace {

template <typename Image, uint64_t kNumber>
struct Tagged : Image {
  static constexpr uint64_t kTag = kNumber;
};

// A row for each kind of graph: its layout, and the number that its images start with.
template <typename Kind>
struct Layout;
// clang-format off
template <> struct Layout<Grid> : Tagged<GridImage, 1> {};
template <> struct Layout<WaypointGraph> : Tagged<WaypointImage, 2> {};
template <> struct Layout<Navmesh> : Tagged<MeshImage, 3> {};
// clang-format on

template <typename Kind>
absl::StatusOr<Graph> WholeGraph(absl::StatusOr<Kind> graph, ByteReader& in) {
  RETURN_IF_ERROR(graph.status());
  Graph whole(*std::move(graph));
  RETURN_IF_ERROR(ReadTimetables(in, whole));
  return whole;
}

template <size_t kIndex = 0>
absl::StatusOr<Graph> ReadTagged(uint64_t tag, ByteReader& in, const GraphLimits& limits) {
  if constexpr (kIndex == std::variant_size_v<Graph>) {
    return InvalidImage();
  } else {
    using KindLayout = Layout<std::variant_alternative_t<kIndex, Graph>>;
    if (tag != KindLayout::kTag) return ReadTagged<kIndex + 1>(tag, in, limits);
    return WholeGraph(KindLayout::Read(in, limits), in);
  }
}

// Nothing unless the image is of a navmesh in format 1.
std::optional<absl::StatusOr<Graph>> ReadRetiredLayout(ByteReader in, const GraphLimits& limits) {
  const bool waypoints = in.Number() == Layout<WaypointGraph>::kTag;
  const ByteReader nodes = in;
  if (!waypoints || !SkipToFormatOneMesh(in)) return std::nullopt;
  return WholeGraph(ReadFormatOneMesh(nodes, in, limits), in);
}

}  // namespace

std::string ImageOf(const Graph& graph) {
  ByteWriter out;
  std::visit(
      [&]<typename Kind>(const Kind& kind) {
        out.Number(Layout<Kind>::kTag);
        Layout<Kind>::Write(kind, out);
      },
      graph);
  WriteTimetables({}, DoorsOf(graph), out);
  return Pack(out.Take());
}

absl::StatusOr<Graph> ReadImage(std::string_view image, const GraphLimits& limits) {
  ASSIGN_OR_RETURN(const std::string bytes, Unpack(image));
  ByteReader in(bytes);
  if (auto retired = ReadRetiredLayout(in, limits)) return *std::move(retired);
  return ReadTagged(in.Number(), in, limits);
}

absl::StatusOr<std::optional<std::string>> UpgradeImage(std::string_view image,
                                                        const GraphLimits& limits) {
  std::optional<absl::StatusOr<Graph>> retired;
  {
    ASSIGN_OR_RETURN(const std::string bytes, Unpack(image));
    retired = ReadRetiredLayout(ByteReader(bytes), limits);
  }
  if (!retired) return std::nullopt;
  RETURN_IF_ERROR(retired->status());
  return ImageOf(**retired);
}

std::string DifferenceOf(const Graph& before, const Graph& after) {
  ByteWriter out;
  std::visit(
      [&]<typename Kind>(const Kind& kind) {
        Layout<Kind>::WriteDifference(std::get<Kind>(before), kind, out);
      },
      after);
  WriteTimetables(DoorsOf(before), DoorsOf(after), out);
  return Pack(out.Take());
}

std::string UpdateImageOf(const TileUpdate& update, const Graph& after) {
  ByteWriter out;
  std::visit(
      [&]<typename Kind>(const Kind& kind) {
        if constexpr (requires { &Layout<Kind>::WriteUpdate; })
          Layout<Kind>::WriteUpdate(update, kind, out);
      },
      after);
  WriteTimetables({}, DoorsOf(after), out);
  return Pack(out.Take());
}

absl::StatusOr<LayerGraph> ApplyLayer(std::string_view layer, const Graph& below,
                                      const GraphLimits& limits) {
  ASSIGN_OR_RETURN(const std::string bytes, Unpack(layer));
  ByteReader in(bytes);
  return std::visit(
      [&]<typename Kind>(Kind kind) -> absl::StatusOr<LayerGraph> {
        if constexpr (requires { &Layout<Kind>::ReadUpdate; }) {
          if (auto updated = Layout<Kind>::ReadUpdate(in, kind, limits)) {
            ASSIGN_OR_RETURN(Graph graph, WholeGraph(*std::move(updated), in));
            return LayerGraph{std::move(graph), true};
          }
        }
        Layout<Kind>::ReadDifference(in, kind);
        LayerGraph read{std::move(kind)};
        RETURN_IF_ERROR(ReadTimetables(in, read.graph));
        return read;
      },
      below);
}

absl::Status ApplyDifference(std::string_view difference, Graph& graph) {
  ASSIGN_OR_RETURN(const std::string bytes, Unpack(difference));
  ByteReader in(bytes);
  std::visit([&]<typename Kind>(Kind& kind) { Layout<Kind>::ReadDifference(in, kind); }, graph);
  return ReadTimetables(in, graph);
}

}  // namespace waypost::store
