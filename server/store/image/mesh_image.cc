#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "common/status_macros.h"
#include "server/store/image/format_one_mesh.h"
#include "server/store/image/kinds.h"
#include "server/store/image/mesh_content.h"
#include "server/store/image/mesh_parts.h"
#include "server/store/image/parts.h"

namespace waypost {
namespace {

// A difference starts with one of these, so that both layouts can follow each other in a log.
enum MeshDifferenceTag : uint8_t { kFormatOnePatches = 0, kPolygonStates = 1 };

// Each run of polygons that changed to one state: its length, the polygons skipped before it, and
// the state. A length of 0 ends them.
void WriteStates(const Navmesh& before, const Navmesh& after, store::ByteWriter& out) {
  const std::vector<PolygonId> changed =
      store::ChangedKeys(before.edited_states(), after.edited_states());
  PolygonId end = 0;
  for (size_t i = 0; i < changed.size();) {
    const PolygonId first = changed[i];
    const PolygonId skipped = first - std::exchange(end, first);
    const PolygonState state = after.state(first);
    for (; i < changed.size() && changed[i] == end && after.state(end) == state; ++i) ++end;
    out.Number(end - first);
    out.Number(skipped);
    store::WriteTraits(state.traits, out);
    out.Flag(state.shut);
  }
  out.Number(0);
}

void ReadStates(store::ByteReader& in, PolygonId polygons, store::PolygonStateSink set) {
  PolygonId polygon = 0;
  while (const PolygonId length = in.Below(polygons - polygon + 1)) {
    polygon += in.Below(polygons - polygon - length + 1);
    const PolygonState state{store::ReadTraits(in), in.Flag()};
    for (const PolygonId end = polygon + length; polygon < end && in.ok(); ++polygon) {
      set(polygon, state);
    }
  }
}

void ReadMeshDoors(store::ByteReader& in, PolygonId polygons, Doors& doors) {
  const auto fits = [](const DoorPlaces& places) {
    return places.cells.empty() && places.edges.empty() &&
           std::ranges::all_of(places.volumes,
                               [](const Box& box) { return CheckBox("", box).ok(); });
  };
  const auto exists = [&](IdPair place) {
    return place.first == place.second && place.first < polygons;
  };
  store::ReadDoorDifference(in, fits, exists, doors);
}

}  // namespace

void MeshImage::Write(const Navmesh& navmesh, store::ByteWriter& out) {
  store::WriteAreaTable(navmesh.area_table(), out);
  store::WriteMesh(navmesh.mesh(), out);
  WriteDifference(Navmesh(navmesh.mesh_, AreaTable()), navmesh, out);
}

absl::StatusOr<Navmesh> MeshImage::Read(store::ByteReader& in, const GraphLimits& limits) {
  AreaTable area_table = store::ReadAreaTable(in);
  ASSIGN_OR_RETURN(std::shared_ptr<const Mesh> mesh, store::ReadMesh(in, limits));
  Navmesh navmesh(std::move(mesh), std::move(area_table));
  ReadDifference(in, navmesh);
  return navmesh;
}

void MeshImage::WriteDifference(const Navmesh& before, const Navmesh& after,
                                store::ByteWriter& out) {
  out.Number(kPolygonStates);
  WriteStates(before, after, out);
  store::WriteDoorDifference(before.doors_, after.doors_, out);
  store::WriteUses(after.areas_used_, after.needs_used_, out);
}

void MeshImage::ReadDifference(store::ByteReader& in, Navmesh& navmesh) {
  const auto set = [&](PolygonId polygon, const PolygonState& state) {
    navmesh.SetState(polygon, state);
  };
  if (in.Below(kPolygonStates + 1) == kFormatOnePatches) {
    store::ReadFormatOnePatches(in, navmesh, set);
    const Doors before = navmesh.doors_;
    ReadMeshDoors(in, navmesh.node_count(), navmesh.doors_);
    if (in.ok()) store::RecountShutPolygons(before, navmesh, navmesh.doors_, set);
    store::ReadUses(in, navmesh.areas_used_, navmesh.needs_used_);
    store::SkipFormatOneBounds(in);
    return;
  }
  ReadStates(in, navmesh.node_count(), set);
  ReadMeshDoors(in, navmesh.node_count(), navmesh.doors_);
  store::ReadUses(in, navmesh.areas_used_, navmesh.needs_used_);
}

}  // namespace waypost
