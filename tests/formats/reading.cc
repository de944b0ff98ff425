#include "tests/formats/reading.h"

#define ZLIB_CONST
#include <google/protobuf/text_format.h>
#include <gtest/gtest.h>
#include <zlib.h>

#include <map>
#include <utility>
#include <variant>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "server/formats/messages/graph_proto.h"

namespace waypost::testing {
namespace {

std::string Exact(double number) { return absl::StrFormat("%.15g", number); }

std::string ShowPoint(const Point& point) {
  return absl::StrCat("(", Exact(point.x), ",", Exact(point.y), ",", Exact(point.z), ")");
}

template <typename World>
std::string ShowEdgesAndAreas(const World& world, std::span<const Edge> edges) {
  std::string text;
  for (const Edge& edge : edges) {
    absl::StrAppend(&text, "; ", world.id(edge.from), ">", world.id(edge.to), "=",
                    Exact(edge.cost));
    if (edge.area != 0) absl::StrAppend(&text, " area ", edge.area);
    if (edge.needs != 0) absl::StrAppend(&text, " needs ", edge.needs);
  }
  for (const AreaType& type : world.area_table().described()) {
    absl::StrAppend(&text, "; area ", type.id, " ", type.name);
    if (type.cost != 1) absl::StrAppend(&text, " costs ", Exact(type.cost));
    if (type.needs != 0) absl::StrAppend(&text, " needs ", type.needs);
  }
  return text;
}

std::string ShowSettings(const GridSettings& settings) {
  std::string text;
  if (settings.connectivity == Connectivity::kFourWay) text += "; four-way";
  if (settings.corner_rule == CornerRule::kCutOne) text += "; cut one";
  if (settings.corner_rule == CornerRule::kCutBoth) text += "; cut both";
  if (settings.cell_size != 1) text += "; size " + Exact(settings.cell_size);
  if (settings.origin != Point{}) text += "; origin " + ShowPoint(settings.origin);
  return text;
}

std::string ShowWorld(const Grid& grid) {
  std::string cells;
  std::string notes;
  for (NodeId node = 0; node < grid.node_count(); ++node) {
    const auto [x, y] = grid.cell(node);
    const AreaId area = grid.area(node);
    if (x == 0 && y > 0) cells += '/';
    const bool open = grid.open().Get(x, y);
    if (open && area > 0 && area < 10) {
      absl::StrAppend(&cells, area);
    } else {
      cells += open ? '.' : '#';
      if (area != 0) absl::StrAppend(&notes, "; ", x, ",", y, " in area ", area);
    }
    if (grid.cost(node) != 1) {
      absl::StrAppend(&notes, "; ", x, ",", y, " costs ", Exact(grid.cost(node)));
    }
  }
  return cells + notes + ShowSettings(grid.settings()) + ShowEdgesAndAreas(grid, grid.links());
}

std::string ShowPolygon(const Navmesh& graph, PolygonId polygon) {
  const Mesh& mesh = graph.mesh();
  std::string text;
  for (const SideId id : mesh.sides(polygon)) {
    if (mesh.side(id).branch == 0) {
      text += ShowPoint(mesh.ToPoint(mesh.start(id)));
    } else {
      text += mesh.side(id).folds == 0 ? " branch " : " fold ";
    }
    if (mesh.neighbour(id) != kNoNode) absl::StrAppend(&text, mesh.neighbour(id));
  }
  if (!mesh.detail(polygon).empty()) text += " detail ";
  for (const Mesh::Triangle& triangle : mesh.detail(polygon)) {
    for (const Spot& spot : triangle) text += ShowPoint(mesh.ToPoint(spot));
  }
  const PolygonTraits state = graph.state(polygon).traits;
  if (state.area != 0) absl::StrAppend(&text, " area ", state.area);
  if (state.needs != 0) absl::StrAppend(&text, " needs ", state.needs);
  if (state.cost != 1) absl::StrAppend(&text, " costs ", Exact(state.cost));
  return state.blocked ? text + " blocked" : text;
}

std::string ShowWorld(const Navmesh& graph) {
  const Mesh& mesh = graph.mesh();
  std::string text = mesh.up_axis() == UpAxis::kY ? "y up" : "z up";
  if (const double weld = mesh.content().weld_distance; weld != 0) text += ", weld " + Exact(weld);
  for (PolygonId polygon = 0; polygon < mesh.polygon_count(); ++polygon) {
    absl::StrAppend(&text, "; ", ShowPolygon(graph, polygon));
  }
  // The end of a link is snapped anew by each upload, which may move its last bits.
  const auto end = [&mesh](const Spot& spot) {
    const Point point = mesh.ToPoint(spot);
    return absl::StrFormat("(%g,%g,%g)", point.x, point.y, point.z);
  };
  for (const Mesh::Link& link : mesh.links()) {
    const Edge& edge = link.edge;
    absl::StrAppend(&text, "; ", end(link.start), ">", end(link.end), "=", Exact(edge.cost));
    if (edge.area != 0) absl::StrAppend(&text, " area ", edge.area);
    if (edge.needs != 0) absl::StrAppend(&text, " needs ", edge.needs);
  }
  return text + ShowEdgesAndAreas(graph, {});
}

std::string ShowWorld(const WaypointGraph& graph) {
  std::string text;
  std::vector<Edge> edges;
  for (NodeId node = 0; node < graph.node_count(); ++node) {
    if (!graph.exists(node)) continue;
    for (const Edge& edge : graph.EdgesFrom(node)) {
      if (!edge.removed()) edges.push_back(edge);
    }
    absl::StrAppend(&text, text.empty() ? "" : " ", graph.id(node));
    if (graph.has_positions()) text += ShowPoint(graph.position(node));
  }
  return text + ShowEdgesAndAreas(graph, edges);
}

std::string ShowDoors(const Doors& doors) {
  std::map<std::string, std::string> shown;
  doors.by_name.ForEach([&shown](const std::string& name, const Door& door) {
    std::string& text = shown[name] = door.shut ? " shut" : " open";
    for (const auto& [x, y, width, height] : door.places->cells) {
      absl::StrAppend(&text, " ", x, ",", y, "+", width, "x", height);
    }
    for (const auto& [from, to] : door.places->edges) absl::StrAppend(&text, " ", from, "-", to);
    for (const Box& box : door.places->volumes) {
      absl::StrAppend(&text, " ", ShowPoint(box.min), "-", ShowPoint(box.max));
    }
  });
  std::string all;
  for (const auto& [name, text] : shown) absl::StrAppend(&all, "; door ", name, text);
  return all;
}

}  // namespace

std::string Show(const Graph& graph) {
  return std::visit([](const auto& world) { return ShowWorld(world) + ShowDoors(world.doors()); },
                    graph);
}

std::string Show(const absl::StatusOr<Graph>& result) {
  if (result.ok()) return Show(*result);
  const absl::Status& status = result.status();
  return absl::IsInvalidArgument(status) ? std::string(status.message()) : status.ToString();
}

absl::StatusOr<Graph> Load(const std::vector<std::string>& files, const v1::FileOptions& options,
                           const UploadLimits& limits) {
  std::vector<GraphFile> named;
  named.reserve(files.size());
  char name = 'a';
  for (const std::string& bytes : files) named.push_back({std::string(1, name++), bytes});
  return ReadGraphFiles(std::move(named), options, limits);
}

std::string Exported(const Graph& graph) {
  std::string bytes;
  ExportGraph(graph, [&bytes](const v1::Graph& part) { return part.AppendToString(&bytes); });
  return bytes;
}

v1::Graph Message(const std::string& text) {
  v1::Graph graph;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &graph)) << text;
  return graph;
}

std::string Gzip(std::string_view bytes) {
  z_stream stream{};
  EXPECT_EQ(deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY),
            Z_OK);
  std::string packed(deflateBound(&stream, bytes.size()), '\0');
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  EXPECT_EQ(deflate(&stream, Z_FINISH), Z_STREAM_END);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

std::string Utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    const auto low = static_cast<char>(unit & 0xFF);
    const auto high = static_cast<char>(unit >> 8);
    bytes += {big_endian ? high : low, big_endian ? low : high};
  }
  return bytes;
}

}  // namespace waypost::testing
