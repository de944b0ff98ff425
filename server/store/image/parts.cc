#include "server/store/image/parts.h"

#include <memory>
#include <string>
#include <utility>

namespace waypost::store {
namespace {

enum DoorChange : uint8_t { kDoorRemoved = 0, kDoorSwung = 1, kDoorPlaced = 2 };

void WritePlaces(const DoorPlaces& places, ByteWriter& out) {
  out.Number(places.cells.size());
  for (const CellRange& range : places.cells) {
    for (const uint32_t value : {range.x, range.y, range.width, range.height}) out.Number(value);
  }
  out.Number(places.edges.size());
  for (const auto& [from, to] : places.edges) {
    out.Number(from);
    out.Number(to);
  }
  out.Number(places.volumes.size());
  for (const Box& volume : places.volumes) {
    out.Position(volume.min);
    out.Position(volume.max);
  }
}

DoorPlaces ReadPlaces(ByteReader& in) {
  DoorPlaces places;
  places.cells.resize(in.Count());
  for (CellRange& range : places.cells) range = {in.Below(), in.Below(), in.Below(), in.Below()};
  places.edges.resize(in.Count());
  for (IdPair& ends : places.edges) ends = IdPair{in.Number(), in.Number()};
  places.volumes.resize(in.Count());
  for (Box& volume : places.volumes) volume = {in.Position(), in.Position()};
  return places;
}

}  // namespace

void WriteAreaTable(const AreaTable& table, ByteWriter& out) {
  out.Number(table.described().size());
  for (const AreaType& type : table.described()) {
    out.Number(type.id);
    out.Text(type.name);
    out.Real(type.cost);
    out.Number(type.needs);
  }
}

AreaTable ReadAreaTable(ByteReader& in) {
  AreaTable table;
  for (size_t left = in.Count(); left > 0 && in.ok(); --left) {
    in.Require(table.Add({in.Below(), std::string(in.Text()), in.Real(), in.Below()}).ok());
  }
  return table;
}

void WriteUses(const AreaSet& areas, Abilities needs, ByteWriter& out) {
  out.Number(areas.count());
  for (size_t area = 0; area < kAreaCount; ++area) {
    if (areas[area]) out.Number(area);
  }
  out.Number(needs);
}

void ReadUses(ByteReader& in, AreaSet& areas, Abilities& needs) {
  for (size_t left = in.Count(); left > 0; --left) areas[in.Below<AreaId>()] = true;
  needs |= in.Below();
}

void WriteEdge(const Edge& edge, ByteWriter& out) {
  out.Near(edge.to, edge.from);
  out.Real(edge.cost);
  out.Number(edge.needs);
  out.Number(edge.area * 4U + (edge.shut ? 2 : 0) + (edge.blocked ? 1 : 0));
}

Edge ReadEdge(NodeId from, NodeId node_count, ByteReader& in) {
  Edge edge{from, in.NearBelow(from, node_count), in.Real(), in.Below()};
  in.Require(edge.cost >= 0);
  const uint32_t rest = in.Below(kAreaCount * 4);
  edge.area = static_cast<AreaId>(rest / 4);
  edge.shut = (rest & 2) != 0;
  edge.blocked = (rest & 1) != 0;
  return edge;
}

void WriteDoorDifference(const Doors& before, const Doors& after, ByteWriter& out) {
  const std::vector<std::string> names = ChangedKeys(before.by_name, after.by_name);
  out.Number(names.size());
  for (const std::string& name : names) {
    const Door* old = before.by_name.Find(name);
    const Door* door = after.by_name.Find(name);
    out.Text(name);
    if (door == nullptr) {
      out.Number(kDoorRemoved);
      continue;
    }
    const bool placed = old == nullptr || old->places != door->places;
    out.Number(placed ? kDoorPlaced : kDoorSwung);
    out.Flag(door->shut);
    if (placed) WritePlaces(*door->places, out);
  }

  const std::vector<IdPair> places = ChangedKeys(before.shut_places, after.shut_places);
  out.Number(places.size());
  uint64_t previous = 0;
  for (const IdPair& place : places) {
    const uint32_t* doors = after.shut_places.Find(place);
    out.Number(place.first - std::exchange(previous, place.first));
    out.Number(place.second - place.first);
    out.Number(doors == nullptr ? 0 : *doors);
  }
}

void ReadDoorDifference(ByteReader& in, absl::FunctionRef<bool(const DoorPlaces&)> fits,
                        absl::FunctionRef<bool(IdPair)> exists, Doors& doors) {
  for (size_t left = in.Count(); left > 0 && in.ok(); --left) {
    const std::string name(in.Text());
    const uint32_t change = in.Below(kDoorPlaced + 1);
    if (change == kDoorRemoved) {
      doors.by_name.Erase(name);
      continue;
    }
    Door door{in.Flag(), nullptr};
    if (change == kDoorPlaced) {
      door.places = std::make_shared<const DoorPlaces>(ReadPlaces(in));
      in.Require(fits(*door.places));
    } else if (const Door* old = doors.by_name.Find(name); in.Require(old != nullptr)) {
      door.places = old->places;
    }
    doors.by_name.Set(name, std::move(door));
  }

  uint64_t first = 0;
  for (size_t left = in.Count(); left > 0 && in.ok(); --left) {
    first += in.Number();
    const IdPair place{first, first + in.Number()};
    const uint32_t count = in.Below();
    in.Require(exists(place));
    count == 0 ? doors.shut_places.Erase(place) : doors.shut_places.Set(place, count);
  }
}

}  // namespace waypost::store
