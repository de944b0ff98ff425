#include "server/formats/navmesh/mesh_export.h"

#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "server/formats/messages/graph_proto.h"
#include "server/formats/messages/shape_proto.h"
#include "server/formats/navmesh/join_listing.h"
#include "server/graph/navmesh/editing/detached.h"

namespace waypost {
namespace {

v1::NavmeshPolygon PolygonOf(const Navmesh& graph, PolygonId polygon) {
  const Mesh& mesh = graph.mesh();
  v1::NavmeshPolygon out;
  for (const SideId id : mesh.outline(polygon)) {
    ToProto(mesh.ToPoint(mesh.start(id)), out.add_corners());
  }
  for (const Mesh::Triangle& triangle : mesh.detail(polygon)) {
    for (const Spot& spot : triangle) ToProto(mesh.ToPoint(spot), out.add_detail());
  }
  const PolygonTraits state = graph.state(polygon).traits;
  out.set_area(state.area);
  out.set_needs(state.needs);
  if (state.cost != 1) out.set_cost(state.cost);
  out.set_blocked(state.blocked);
  return out;
}

// Takes in the link's way back, if it has one.
v1::NavmeshLink LinkOf(const Mesh& mesh, size_t index) {
  const Mesh::Link& link = mesh.links()[index];
  auto out = WithTraitsOf<v1::NavmeshLink>(link.edge);
  ToProto(mesh.ToPoint(link.start), out.mutable_source());
  ToProto(mesh.ToPoint(link.end), out.mutable_target());
  if (link.two_way) {
    out.set_two_way(true);
    out.set_reverse_cost(mesh.links()[index + 1].edge.cost);
  }
  return out;
}

bool WritePolygons(const Navmesh& graph, PartWriter& writer) {
  const Mesh& mesh = graph.mesh();
  const auto part = [&writer] { return writer.part().mutable_navmesh(); };
  part()->set_up_axis(mesh.up_axis() == UpAxis::kY ? v1::UP_AXIS_Y : v1::UP_AXIS_Z);
  // Two sides may have the same corners and still a wall between them.
  part()->set_only_listed_joins(true);
  part()->set_weld_distance(mesh.content().weld_distance);
  for (PolygonId polygon = 0; polygon < mesh.polygon_count(); ++polygon) {
    v1::NavmeshPolygon out = PolygonOf(graph, polygon);
    if (!writer.MakeRoomFor(out)) return false;
    *part()->add_polygons() = std::move(out);
  }
  for (size_t i = 0; i < mesh.links().size(); i += mesh.links()[i].two_way ? 2 : 1) {
    v1::NavmeshLink out = LinkOf(mesh, i);
    if (!writer.MakeRoomFor(out)) return false;
    *part()->add_links() = std::move(out);
  }
  return formats::ListJoins(mesh, [&](const MeshJoin& join) {
    v1::NavmeshJoin out;
    out.set_polygon(join.polygon);
    out.set_side(join.side);
    out.set_other_polygon(join.other_polygon);
    out.set_other_side(join.other_side);
    if (!writer.MakeRoomFor(out)) return false;
    *part()->add_joins() = std::move(out);
    return true;
  });
}

// The graph keeps them in an order that differs from one process to the next.
template <typename Key, typename Value>
std::map<Key, const Value*> Sorted(const Navmesh::Items<Key, Value>& items) {
  std::map<Key, const Value*> sorted;
  items.ForEach([&sorted](const Key& key, const auto& value) { sorted.emplace(key, value.get()); });
  return sorted;
}

bool WritePaints(const Navmesh& graph, PartWriter& writer) {
  // The polygons tell of paint on whole ones, unless that has to go over paint that cuts.
  bool cuts = false;
  for (const auto& [number, paint] : Sorted(graph.paints())) {
    cuts = cuts || paint->cut;
    if (!cuts) continue;
    v1::PaintedArea out;
    ToProto(paint->shape, out.mutable_shape());
    if (paint->change.open) out.set_open(*paint->change.open);
    if (paint->change.area) out.set_area(*paint->change.area);
    if (paint->change.cost) out.set_cost(*paint->change.cost);
    if (paint->change.needs) out.set_needs(*paint->change.needs);
    out.set_cut(paint->cut);
    if (!writer.MakeRoomFor(out)) return false;
    *writer.part().add_painted_areas() = std::move(out);
  }
  return true;
}

}  // namespace

bool WriteContent(const Navmesh& graph, PartWriter& writer) {
  if (!WritePolygons(graph, writer) || !WritePaints(graph, writer)) return false;
  for (const auto& [name, shape] : Sorted(graph.obstacles())) {
    v1::Obstacle out;
    out.set_name(name);
    ToProto(*shape, out.mutable_shape());
    if (!writer.MakeRoomFor(out)) return false;
    *writer.part().add_obstacles() = std::move(out);
  }
  for (const auto& [name, link] : Sorted(graph.named_links())) {
    v1::NamedLink out;
    out.set_name(name);
    ToProto(*link, out.mutable_link());
    out.set_may_be_detached(PlaceMeshLink(graph.mesh(), *link).empty());
    if (!writer.MakeRoomFor(out)) return false;
    *writer.part().add_named_links() = std::move(out);
  }
  return true;
}

void SetVolumes(const Navmesh& graph, const DoorPlaces& places, v1::Door& out) {
  for (const Box& volume : places.volumes) ToProto(volume, out.add_volumes());
  for (const Shape& shape : places.shapes) ToProto(shape, out.add_shapes());
  for (const std::string& link : places.links) out.add_links(link);
  out.set_cut(places.cut);
  out.set_may_be_detached(HasLostGround(graph.mesh(), places) ||
                          std::ranges::any_of(places.links, [&](const std::string& link) {
                            return graph.named_links().Find(link) == nullptr;
                          }));
}

}  // namespace waypost
