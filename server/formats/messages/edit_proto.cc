#include "server/formats/messages/edit_proto.h"

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/io/zero_copy_stream_impl_lite.h>

#include <string>
#include <utility>

#include "common/status_macros.h"
#include "server/formats/errors.h"
#include "server/formats/messages/graph_proto.h"
#include "server/formats/messages/shape_proto.h"
#include "server/formats/messages/timetable_proto.h"

namespace waypost {
namespace {

using formats::Invalid;

CellRange RangeOf(const v1::Rectangle& cells) {
  return {cells.x(), cells.y(), cells.width(), cells.height()};
}

absl::StatusOr<Edit> ReadPaint(const v1::PaintCells& paint) {
  // Read as its default, a forgotten rectangle would be cell (0, 0).
  if (!paint.has_cells()) return Invalid("paint_cells needs cells");
  PaintCells out;
  out.cells = RangeOf(paint.cells());
  if (paint.has_open()) out.open = paint.open();
  if (paint.has_area()) out.area = paint.area();
  if (paint.has_cost()) out.cost = paint.cost();
  return out;
}

template <typename Message>
PaintPolygons PaintOf(const Message& paint) {
  PaintPolygons out;
  if (paint.has_open()) out.open = paint.open();
  if (paint.has_area()) out.area = paint.area();
  if (paint.has_cost()) out.cost = paint.cost();
  if (paint.has_needs()) out.needs = paint.needs();
  out.cut = paint.cut();
  return out;
}

absl::StatusOr<Edit> ReadPaint(const v1::PaintPolygons& paint) {
  if (paint.has_volume() == paint.has_shape())
    return Invalid("paint_polygons needs volume or shape, and not both");
  PaintPolygons out = PaintOf(paint);
  out.volume = FromProto(paint.volume());
  if (paint.has_shape()) {
    ASSIGN_OR_RETURN(out.shape, FromProto(paint.shape()));
  }
  return out;
}

ChangeLink ReadLinkChange(const v1::ChangeLink& change) {
  ChangeLink out{change.name()};
  if (change.has_cost()) out.cost = change.cost();
  if (change.has_reverse_cost()) out.reverse_cost = change.reverse_cost();
  if (change.has_area()) out.area = change.area();
  if (change.has_needs()) out.needs = change.needs();
  return out;
}

absl::StatusOr<Edit> ReadPatch(const v1::PastePatch& patch) {
  if (!patch.has_at()) return Invalid("paste_patch needs at");
  PastePatch out{patch.at().x(), patch.at().y(), {}};
  for (const v1::GridRow& row : patch.rows()) {
    out.rows.push_back({row.cells(),
                        {row.areas().begin(), row.areas().end()},
                        {row.costs().begin(), row.costs().end()}});
  }
  return out;
}

absl::StatusOr<Edit> ReadEdgeChange(const v1::ChangeEdge& change) {
  if (!change.has_edges()) return Invalid("change_edge needs edges");
  ChangeEdge out;
  out.from = change.edges().source();
  out.to = change.edges().target();
  out.two_way = change.edges().two_way();
  if (change.has_cost()) out.cost = change.cost();
  if (change.has_area()) out.area = change.area();
  if (change.has_needs()) out.needs = change.needs();
  return out;
}

absl::StatusOr<Edit> ReadEdit(const v1::Edit& edit) {
  switch (edit.change_case()) {
    case v1::Edit::kPaintCells:
      return ReadPaint(edit.paint_cells());
    case v1::Edit::kPaintPolygons:
      return ReadPaint(edit.paint_polygons());
    case v1::Edit::kPastePatch:
      return ReadPatch(edit.paste_patch());
    case v1::Edit::kAddNode:
      return AddNode{edit.add_node().id(), PositionOf(edit.add_node())};
    case v1::Edit::kRemoveNode:
      return RemoveNode{edit.remove_node()};
    case v1::Edit::kAddEdge:
      return AddEdge{edit.add_edge().source(), edit.add_edge().target(), TraitsOf(edit.add_edge())};
    case v1::Edit::kRemoveEdge:
      return RemoveEdge{edit.remove_edge().source(), edit.remove_edge().target(),
                        edit.remove_edge().two_way()};
    case v1::Edit::kChangeEdge:
      return ReadEdgeChange(edit.change_edge());
    case v1::Edit::kPutDoor:
      return FromProto(edit.put_door());
    case v1::Edit::kOpenDoor:
      return SetDoor{edit.open_door(), /*shut=*/false};
    case v1::Edit::kShutDoor:
      return SetDoor{edit.shut_door(), /*shut=*/true};
    case v1::Edit::kRemoveDoor:
      return RemoveDoor{edit.remove_door()};
    case v1::Edit::kPutObstacle:
      return FromProto(edit.put_obstacle());
    case v1::Edit::kRemoveObstacle:
      return RemoveObstacle{edit.remove_obstacle()};
    case v1::Edit::kAddLink:
      return FromProto(edit.add_link());
    case v1::Edit::kRemoveLink:
      return RemoveLink{edit.remove_link()};
    case v1::Edit::kChangeLink:
      return ReadLinkChange(edit.change_link());
    case v1::Edit::kPutTimetable:
      return FromProto(edit.put_timetable());
    case v1::Edit::kRemoveTimetable:
      return RemoveTimetable{edit.remove_timetable()};
    case v1::Edit::CHANGE_NOT_SET:
      break;
  }
  return Invalid(
      "no change that this server knows is set; set one, such as paint_cells or open_door");
}

// Each edit follows its size, so that no two lists run together into the same bytes.
std::string Serialized(const EditMessages& edits) {
  std::string bytes;
  {
    google::protobuf::io::StringOutputStream sink(&bytes);
    google::protobuf::io::CodedOutputStream output(&sink);
    output.SetSerializationDeterministic(true);
    for (const v1::Edit& edit : edits) {
      output.WriteVarint64(edit.ByteSizeLong());
      edit.SerializeWithCachedSizes(&output);
    }
  }
  return bytes;
}

}  // namespace

absl::StatusOr<PutDoor> FromProto(const v1::Door& door) {
  PutDoor out{door.name(), door.shut(), {}, door.may_be_detached()};
  for (const v1::Rectangle& cells : door.cells()) out.places.cells.push_back(RangeOf(cells));
  for (const v1::NodePair& pair : door.edges()) {
    out.places.edges.emplace_back(pair.source(), pair.target());
  }
  for (const v1::Box& volume : door.volumes()) out.places.volumes.push_back(FromProto(volume));
  for (const v1::Shape& shape : door.shapes()) {
    ASSIGN_OR_RETURN(out.places.shapes.emplace_back(), FromProto(shape));
  }
  out.places.cut = door.cut();
  out.places.links.assign(door.links().begin(), door.links().end());
  return out;
}

absl::StatusOr<PutObstacle> FromProto(const v1::Obstacle& obstacle) {
  ASSIGN_OR_RETURN(Shape shape, FromProto(obstacle.shape()));
  return PutObstacle{obstacle.name(), std::move(shape)};
}

absl::StatusOr<AddLink> FromProto(const v1::NamedLink& link) {
  ASSIGN_OR_RETURN(const MeshLink read, FromProto(link.link()));
  return AddLink{link.name(), read, link.may_be_detached()};
}

absl::StatusOr<PaintPolygons> FromProto(const v1::PaintedArea& area) {
  PaintPolygons out = PaintOf(area);
  ASSIGN_OR_RETURN(out.shape, FromProto(area.shape()));
  out.may_be_detached = true;
  return out;
}

absl::StatusOr<PutTimetable> FromProto(const v1::NamedTimetable& timetable) {
  ASSIGN_OR_RETURN(Timetable read, FromProto(timetable.timetable()));
  return PutTimetable{timetable.name(), std::move(read)};
}

absl::StatusOr<std::vector<Edit>> FromProto(const EditMessages& edits) {
  std::vector<Edit> out;
  for (const v1::Edit& message : edits) {
    absl::StatusOr<Edit> edit = ReadEdit(message);
    if (!edit.ok()) return formats::AtItem("edits", out.size(), edit.status());
    out.push_back(*std::move(edit));
  }
  return out;
}

// This is FNV-1a. Abseil's hash is seeded anew in each process.
uint64_t Fingerprint(const EditMessages& edits) {
  constexpr uint64_t kOffsetBasis = 0xcbf29ce484222325;
  constexpr uint64_t kPrime = 0x100000001b3;
  uint64_t hash = kOffsetBasis;
  for (const char byte : Serialized(edits)) hash = (hash ^ static_cast<uint8_t>(byte)) * kPrime;
  return hash;
}

}  // namespace waypost
