#include "server/store/image/mesh_placements.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "server/graph/edit.h"
#include "server/graph/navmesh/cutting/solid.h"
#include "server/graph/navmesh/editing/mesh_editor.h"
#include "server/store/image/parts.h"

namespace waypost::store {
namespace {

enum ShapeTag : uint8_t { kSphereTag, kBoxTag, kPolygonTag, kTurnedBoxTag, kCylinderTag };

void WriteForm(const Sphere& sphere, ByteWriter& out) {
  out.Number(kSphereTag);
  out.Position(sphere.centre);
  out.Real(sphere.radius);
}
void WriteForm(const Box& box, ByteWriter& out) {
  out.Number(kBoxTag);
  out.Position(box.min);
  out.Position(box.max);
}
void WriteForm(const Polygon& polygon, ByteWriter& out) {
  out.Number(kPolygonTag);
  out.Number(polygon.corners.size());
  for (const Point& corner : polygon.corners) out.Position(corner);
  out.Real(polygon.bottom);
  out.Real(polygon.top);
}
void WriteForm(const TurnedBox& box, ByteWriter& out) {
  out.Number(kTurnedBoxTag);
  out.Position(box.centre);
  out.Position(box.half_extents);
  out.Real(box.degrees);
}
void WriteForm(const Cylinder& cylinder, ByteWriter& out) {
  out.Number(kCylinderTag);
  out.Position(cylinder.base);
  out.Real(cylinder.radius);
  out.Real(cylinder.height);
}

void WriteShape(const Shape& shape, ByteWriter& out) {
  std::visit([&out](const auto& form) { WriteForm(form, out); }, shape);
}

Shape ReadForm(ByteReader& in) {
  switch (in.Below(kCylinderTag + 1)) {
    case kSphereTag:
      return Sphere{in.Position(), in.Real()};
    case kBoxTag:
      return Box{in.Position(), in.Position()};
    case kTurnedBoxTag:
      return TurnedBox{in.Position(), in.Position(), in.Real()};
    case kCylinderTag:
      return Cylinder{in.Position(), in.Real(), in.Real()};
    default:
      std::vector<Point> corners(in.Below(kMaxShapeCorners + 1));
      for (Point& corner : corners) corner = in.Position();
      return Polygon{std::move(corners), in.Real(), in.Real()};
  }
}

Shape ReadShape(ByteReader& in, UpAxis up) {
  Shape shape = ReadForm(in);
  in.Require(Solid::Of(shape, up).ok());
  return shape;
}

void WriteOptional(std::optional<double> value, ByteWriter& out) {
  out.Flag(value.has_value());
  if (value) out.Real(*value);
}
void WriteOptional(std::optional<uint32_t> value, ByteWriter& out) {
  out.Number(value ? uint64_t{*value} + 1 : 0);
}
std::optional<double> ReadOptionalReal(ByteReader& in, double min, double max) {
  return in.Flag() ? std::optional(in.Within(min, max)) : std::nullopt;
}
std::optional<uint32_t> ReadOptionalBelow(ByteReader& in, uint64_t end) {
  const auto code = in.Below<uint64_t>(end + 1);
  return code == 0 ? std::nullopt : std::optional(static_cast<uint32_t>(code - 1));
}

void WritePaint(const Paint& paint, ByteWriter& out) {
  WriteShape(paint.shape, out);
  WriteOptional(std::optional<uint32_t>(paint.change.open), out);
  WriteOptional(paint.change.area, out);
  WriteOptional(paint.change.cost, out);
  WriteOptional(paint.change.needs, out);
  out.Flag(paint.cut);
}

Paint ReadPaint(ByteReader& in, UpAxis up) {
  Paint paint{ReadShape(in, up), {}};
  if (const auto open = ReadOptionalBelow(in, 2)) paint.change.open = *open == 1;
  paint.change.area = ReadOptionalBelow(in, kAreaCount);
  paint.change.cost = ReadOptionalReal(in, kMinFactor, kMaxFactor);
  paint.change.needs = ReadOptionalBelow(in, uint64_t{1} << 32);
  paint.cut = in.Flag();
  return paint;
}

// The key of each that has changed, whether it is still there, and if so what it is.
template <typename Key, typename Value, typename Write>
void WriteItems(const Navmesh::Items<Key, Value>& before, const Navmesh::Items<Key, Value>& after,
                Write write, ByteWriter& out) {
  const std::vector<Key> keys = ChangedKeys(before, after);
  out.Number(keys.size());
  for (const Key& key : keys) {
    if constexpr (std::is_integral_v<Key>) {
      out.Number(key);
    } else {
      out.Text(key);
    }
    const auto* item = after.Find(key);
    out.Flag(item != nullptr);
    if (item != nullptr) write(**item, out);
  }
}

template <typename Read>
auto ReadItem(ByteReader& in, Read read) {
  return in.Flag() ? std::make_shared<const decltype(read())>(read()) : nullptr;
}

std::string ReadName(ByteReader& in) {
  std::string name(in.Text());
  in.Require(CheckName("", name).ok());
  return name;
}

// Those that have been placed anew, and cover more than the whole polygons in boxes.
std::vector<std::string> DoorsWithParts(const Doors& before, const Doors& after) {
  std::vector<std::string> names = ChangedKeys(before.by_name, after.by_name);
  std::erase_if(names, [&](const std::string& name) {
    const Door* old = before.by_name.Find(name);
    const Door* door = after.by_name.Find(name);
    return door == nullptr || (old != nullptr && old->places == door->places) ||
           (!door->places->cut && door->places->shapes.empty() && door->places->links.empty());
  });
  return names;
}

}  // namespace

void WriteMeshLink(const MeshLink& link, ByteWriter& out) {
  out.Position(link.from);
  out.Position(link.to);
  out.Flag(link.traits.two_way);
  WriteOptional(link.traits.cost, out);
  WriteOptional(link.traits.reverse_cost, out);
  out.Number(link.traits.area);
  out.Number(link.traits.needs);
  WriteOptional(link.snap_distance, out);
}

MeshLink ReadMeshLink(ByteReader& in) {
  const auto distance = [&in] { return ReadOptionalReal(in, 0, kMaxMagnitude); };
  const MeshLink link{in.Position(),
                      in.Position(),
                      {in.Flag(), distance(), distance(), in.Below(), in.Below()},
                      distance()};
  in.Require(CheckMeshLink(link).ok());
  return link;
}

bool PlacementsDiffer(const Navmesh& before, const Navmesh& after) {
  return !ChangedKeys(before.obstacles(), after.obstacles()).empty() ||
         !ChangedKeys(before.named_links(), after.named_links()).empty() ||
         !ChangedKeys(before.paints(), after.paints()).empty() ||
         !DoorsWithParts(before.doors(), after.doors()).empty();
}

void WritePlacements(const Navmesh& before, const Navmesh& after, ByteWriter& out) {
  WriteItems(before.obstacles(), after.obstacles(), WriteShape, out);
  WriteItems(before.named_links(), after.named_links(), WriteMeshLink, out);
  WriteItems(before.paints(), after.paints(), WritePaint, out);
  const std::vector<std::string> doors = DoorsWithParts(before.doors(), after.doors());
  out.Number(doors.size());
  for (const std::string& name : doors) {
    const DoorPlaces& places = *after.doors().by_name.Find(name)->places;
    out.Text(name);
    out.Flag(places.cut);
    out.Number(places.shapes.size());
    for (const Shape& shape : places.shapes) WriteShape(shape, out);
    out.Number(places.links.size());
    for (const std::string& link : places.links) out.Text(link);
  }
}

void ReadPlacements(ByteReader& in, const Navmesh& navmesh, Doors& doors, MeshPlacer& placer) {
  const UpAxis up = navmesh.up_axis();
  for (size_t left = in.Count(); left > 0 && in.ok(); --left) {
    const std::string name = ReadName(in);
    auto shape = ReadItem(in, [&] { return ReadShape(in, up); });
    if (in.ok()) in.Require(placer.SetObstacle(name, std::move(shape)) <= kMaxPolygonsCut);
  }
  for (size_t left = in.Count(); left > 0 && in.ok(); --left) {
    const std::string name = ReadName(in);
    auto link = ReadItem(in, [&] { return ReadMeshLink(in); });
    if (in.ok()) placer.SetLink(name, std::move(link));
  }
  for (size_t left = in.Count(); left > 0 && in.ok(); --left) {
    const auto number = in.Below<uint64_t>(uint64_t{1} << 62);
    auto paint = ReadItem(in, [&] { return ReadPaint(in, up); });
    if (in.ok()) placer.SetPaint(number, std::move(paint));
  }
  for (size_t left = in.Count(); left > 0 && in.ok(); --left) {
    const std::string name(in.Text());
    const Door* door = doors.by_name.Find(name);
    if (!in.Require(door != nullptr)) return;
    DoorPlaces places{{}, {}, door->places->volumes, {}, in.Flag()};
    for (size_t shapes = in.Count(); shapes > 0 && in.ok(); --shapes) {
      places.shapes.push_back(ReadShape(in, up));
    }
    for (size_t links = in.Count(); links > 0 && in.ok(); --links)
      places.links.push_back(ReadName(in));
    doors.by_name.Set(name, {door->shut, std::make_shared<const DoorPlaces>(std::move(places))});
  }
}

}  // namespace waypost::store
