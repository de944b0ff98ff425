#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "common/status_macros.h"
#include "server/graph/navmesh/tiles/tile_splice.h"
#include "server/store/image/format_one_mesh.h"
#include "server/store/image/kinds.h"
#include "server/store/image/mesh_content.h"
#include "server/store/image/mesh_parts.h"
#include "server/store/image/mesh_placements.h"
#include "server/store/image/mesh_tiles.h"
#include "server/store/image/parts.h"

namespace waypost {
namespace {

// A difference starts with one of these, so that all layouts can follow each other in a log.
enum MeshDifferenceTag : uint8_t {
  kFormatOnePatches = 0,
  kPolygonStates = 1,
  kStatesAndPlacements = 2,
  // Each of these is followed by what it names, and then by a difference from the unedited navmesh.
  // The first is only in an image, and the second only starts a layer.
  kTileSource = 3,
  kTileUpdate = 4,
};

bool TakeTag(store::ByteReader& in, MeshDifferenceTag tag) {
  store::ByteReader ahead = in;
  if (ahead.Number() != tag) return false;
  in = ahead;
  return true;
}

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
  if (navmesh.tile_source() != nullptr) {
    out.Number(kTileSource);
    store::WriteTileSource(*navmesh.tile_source(), out);
  }
  WriteDifference(navmesh.Unedited(), navmesh, out);
}

void MeshImage::WriteUpdate(const TileUpdate& update, const Navmesh& after,
                            store::ByteWriter& out) {
  out.Number(kTileUpdate);
  store::WriteTileUpdate(update, out);
  WriteDifference(after.Unedited(), after, out);
}

std::optional<absl::StatusOr<Navmesh>> MeshImage::ReadUpdate(store::ByteReader& in,
                                                             const Navmesh& before,
                                                             const GraphLimits& limits) {
  if (!TakeTag(in, kTileUpdate)) return std::nullopt;
  const absl::StatusOr<TileUpdate> update = store::ReadTileUpdate(in, limits);
  if (!update.ok()) return update.status();
  if (!in.ok() || before.tile_source() == nullptr) return store::InvalidImage();
  absl::StatusOr<Navmesh> navmesh = SpliceTiles(before, *update, limits);
  if (absl::IsInvalidArgument(navmesh.status())) return store::InvalidImage();
  if (navmesh.ok()) ReadDifference(in, *navmesh);
  return navmesh;
}

absl::StatusOr<Navmesh> MeshImage::Read(store::ByteReader& in, const GraphLimits& limits) {
  AreaTable area_table = store::ReadAreaTable(in);
  ASSIGN_OR_RETURN(const std::shared_ptr<const Mesh> mesh, store::ReadMesh(in, limits));
  std::shared_ptr<const TileSource> source;
  if (TakeTag(in, kTileSource))
    source = std::make_shared<const TileSource>(store::ReadTileSource(in));
  Navmesh navmesh(mesh, std::move(area_table), std::move(source));
  ReadDifference(in, navmesh);
  return navmesh;
}

void MeshImage::WriteDifference(const Navmesh& before, const Navmesh& after,
                                store::ByteWriter& out) {
  const bool placements = store::PlacementsDiffer(before, after);
  out.Number(placements ? kStatesAndPlacements : kPolygonStates);
  WriteStates(before, after, out);
  store::WriteDoorDifference(before.doors_, after.doors_, out);
  store::WriteUses(after.areas_used_, after.needs_used_, out);
  if (placements) store::WritePlacements(before, after, out);
}

void MeshImage::ReadDifference(store::ByteReader& in, Navmesh& navmesh) {
  MeshPlacer placer(navmesh);
  const auto set = [&](PolygonId polygon, const PolygonState& state) {
    placer.SetState(polygon, state);
  };
  const PolygonId polygons = navmesh.mesh().polygon_count();
  const Doors before = navmesh.doors_;
  const uint32_t tag = in.Below(kStatesAndPlacements + 1);
  tag == kFormatOnePatches ? store::ReadFormatOnePatches(in, navmesh, set)
                           : ReadStates(in, polygons, set);
  ReadMeshDoors(in, polygons, navmesh.doors_);
  if (tag == kFormatOnePatches && in.ok())
    store::RecountShutPolygons(before, navmesh, navmesh.doors_, set);
  store::ReadUses(in, navmesh.areas_used_, navmesh.needs_used_);
  if (tag == kFormatOnePatches) store::SkipFormatOneBounds(in);
  if (tag == kStatesAndPlacements) store::ReadPlacements(in, navmesh, navmesh.doors_, placer);
  if (!in.ok()) return;
  navmesh.doors_.by_name.ForEachDifference(before.by_name, [&](const std::string& name) {
    const Door* was = before.by_name.Find(name);
    const Door* is = navmesh.doors_.by_name.Find(name);
    if (was != nullptr && was->shut) placer.CoverWithDoor(name, *was->places, false);
    if (is != nullptr && is->shut) placer.CoverWithDoor(name, *is->places, true);
  });
  in.Require(placer.Settle().ok());
}

}  // namespace waypost
