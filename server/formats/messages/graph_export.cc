#include <map>
#include <string>
#include <utility>
#include <variant>

#include "server/formats/messages/graph_proto.h"
#include "server/formats/messages/part_writer.h"
#include "server/formats/messages/timetable_proto.h"
#include "server/formats/navmesh/mesh_export.h"

namespace waypost {
namespace {

void SetCell(Cell cell, v1::Cell* out) {
  out->set_x(static_cast<uint32_t>(cell.x));
  out->set_y(static_cast<uint32_t>(cell.y));
}

// Leaves out each field that would hold only its default.
v1::GridRow RowOf(const Grid& grid, int y) {
  v1::GridRow row;
  if (grid.open().Next(0, y, false) < grid.width()) {
    std::string& cells = *row.mutable_cells();
    cells.resize(grid.settings().width);
    const BitGrid::Row open = grid.open().row(y);
    int x = 0;
    for (char& cell : cells) cell = open.Get(x++) ? '.' : '#';
  }
  const NodeId first = grid.node({0, y});
  const NodeId end = first + grid.settings().width;
  bool has_areas = false;
  bool has_costs = false;
  for (NodeId node = first; node < end; ++node) {
    has_areas = has_areas || grid.area(node) != 0;
    has_costs = has_costs || grid.cost(node) != 1;
  }
  for (NodeId node = first; has_areas && node < end; ++node) row.add_areas(grid.area(node));
  for (NodeId node = first; has_costs && node < end; ++node) row.add_costs(grid.cost(node));
  return row;
}

bool WriteContent(const Grid& grid, PartWriter& writer) {
  ToProto(grid.settings(), writer.part().mutable_grid());
  for (int y = 0; y < grid.height(); ++y) {
    v1::GridRow row = RowOf(grid, y);
    if (!writer.MakeRoomFor(row)) return false;
    *writer.part().mutable_grid()->add_rows() = std::move(row);
  }
  for (const Edge& edge : grid.links()) {
    auto link = WithTraitsOf<v1::GridLink>(edge);
    SetCell(grid.cell(edge.from), link.mutable_source());
    SetCell(grid.cell(edge.to), link.mutable_target());
    if (!writer.MakeRoomFor(link)) return false;
    *writer.part().mutable_grid()->add_links() = std::move(link);
  }
  return true;
}

bool WriteContent(const WaypointGraph& graph, PartWriter& writer) {
  writer.part().mutable_waypoints()->set_y_down(graph.y_down());
  for (NodeId node = 0; node < graph.node_count(); ++node) {
    if (!graph.exists(node)) continue;
    v1::Node out;
    out.set_id(graph.id(node));
    if (graph.names() != nullptr) out.set_name(graph.names()->Of(out.id()));
    if (graph.has_positions()) ToProto(graph.position(node), out.mutable_position());
    if (!writer.MakeRoomFor(out)) return false;
    *writer.part().mutable_waypoints()->add_nodes() = std::move(out);
  }
  for (NodeId node = 0; node < graph.node_count(); ++node) {
    for (const Edge& edge : graph.EdgesFrom(node)) {
      if (edge.removed()) continue;
      auto out = WithTraitsOf<v1::Edge>(edge);
      out.set_source(graph.id(edge.from));
      out.set_target(graph.id(edge.to));
      if (!writer.MakeRoomFor(out)) return false;
      *writer.part().mutable_waypoints()->add_edges() = std::move(out);
    }
  }
  return true;
}

template <typename World>
void SetPlaces(const World& world, const DoorPlaces& places, v1::Door& out) {
  for (const CellRange& range : places.cells) {
    v1::Rectangle& cells = *out.add_cells();
    cells.set_x(range.x);
    cells.set_y(range.y);
    cells.set_width(range.width);
    cells.set_height(range.height);
  }
  for (const auto& [from, to] : places.edges) {
    // A door outlives the nodes that it names, but an upload may name only those that it has.
    if (world.Find(from) == kNoNode || world.Find(to) == kNoNode) continue;
    v1::NodePair& pair = *out.add_edges();
    pair.set_source(from);
    pair.set_target(to);
  }
  if constexpr (requires { SetVolumes(world, places, out); }) SetVolumes(world, places, out);
}

template <typename World>
bool WriteDoors(const World& world, PartWriter& writer) {
  // The graph keeps them in an order that differs from one process to the next.
  std::map<std::string, Door> sorted;
  world.doors().by_name.ForEach(
      [&sorted](const std::string& name, const Door& door) { sorted.emplace(name, door); });
  for (const auto& [name, door] : sorted) {
    v1::Door out;
    out.set_name(name);
    out.set_shut(door.shut);
    SetPlaces(world, *door.places, out);
    if (!writer.MakeRoomFor(out)) return false;
    *writer.part().add_doors() = std::move(out);
  }
  return true;
}

bool WriteTimetables(const Doors& doors, PartWriter& writer) {
  std::map<std::string, const Timetable*> sorted;
  doors.timetables.ForEach(
      [&](const std::string& name, const auto& timetable) { sorted[name] = timetable.get(); });
  for (const auto& [name, timetable] : sorted) {
    v1::NamedTimetable out;
    out.set_name(name);
    ToProto(*timetable, out.mutable_timetable());
    if (!writer.MakeRoomFor(out)) return false;
    *writer.part().add_timetables() = std::move(out);
  }
  return true;
}

}  // namespace

bool ExportGraph(const Graph& graph, absl::FunctionRef<bool(const v1::Graph& part)> send) {
  PartWriter writer(send);
  const auto write = [&writer](const auto& world) {
    for (const AreaType& type : world.area_table().described()) {
      ToProto(type, writer.part().add_area_types());
    }
    return WriteContent(world, writer) && WriteDoors(world, writer) &&
           WriteTimetables(world.doors(), writer);
  };
  return std::visit(write, graph) && writer.Send();
}

}  // namespace waypost
