#include "server/graph/navmesh/mesh_editor.h"

#include <algorithm>
#include <vector>

#include "common/status_macros.h"
#include "server/graph/navmesh/mesh_overlap.h"

namespace waypost {
namespace {

absl::Status NothingInVolume() {
  return absl::InvalidArgumentError(
      "no polygon reaches into the volume; check its axes, and that it spans the floor's height");
}

}  // namespace

absl::Status MeshEditor::Apply(const PaintPolygons& paint) {
  RETURN_IF_ERROR(CheckBox("volume", paint.volume));
  if (!paint.open && !paint.area && !paint.cost && !paint.needs) {
    return absl::InvalidArgumentError("it changes nothing; set open, area, cost or needs");
  }
  RETURN_IF_ERROR(CheckArea("area", paint.area.value_or(0)));
  RETURN_IF_ERROR(CheckFactor("cost", paint.cost.value_or(1)));
  std::vector<PolygonId> polygons;
  ForEachPolygonIn(mesh_, paint.volume, [&](PolygonId polygon) { polygons.push_back(polygon); });
  if (polygons.empty()) return NothingInVolume();
  painted_ += polygons.size();
  RETURN_IF_ERROR(
      CheckCount("polygons painted in one call", painted_, limits_.max_nodes, "--max-nodes"));
  for (const PolygonId polygon : polygons) {
    PolygonState state = graph_.state(polygon);
    const PolygonTraits was = state.traits;
    state.traits = {paint.area.value_or(was.area), paint.needs.value_or(was.needs),
                    paint.cost.value_or(was.cost), !paint.open.value_or(!was.blocked)};
    graph_.SetState(polygon, state);
  }
  return absl::OkStatus();
}

void MeshEditor::ScaleCost(PolygonId polygon, double factor) {
  PolygonState state = graph_.state(polygon);
  if (factor == kInfinity) {
    state.traits.blocked = true;
  } else {
    state.traits.cost = std::min(state.traits.cost * factor, kMaxMagnitude);
  }
  graph_.SetState(polygon, state);
}

absl::Status MeshEditor::CheckPlaces(const DoorPlaces& places) const {
  if (!places.cells.empty() || !places.edges.empty()) {
    return absl::InvalidArgumentError("a navmesh's door covers volumes, not cells or edges");
  }
  uint64_t count = 0;
  for (const Box& volume : places.volumes) {
    RETURN_IF_ERROR(CheckBox("volumes", volume));
    const uint64_t before = count;
    ForEachPolygonIn(mesh_, volume, [&count](PolygonId /*polygon*/) { ++count; });
    if (count == before) return NothingInVolume();
    RETURN_IF_ERROR(CheckRange("the number of the door's polygons", static_cast<double>(count), 0,
                               kMaxDoorPlaces));
  }
  return absl::OkStatus();
}

void MeshEditor::ForEachPlace(const DoorPlaces& places,
                              absl::FunctionRef<void(IdPair)> visit) const {
  for (const Box& volume : places.volumes) {
    ForEachPolygonIn(mesh_, volume, [&](PolygonId polygon) { visit({polygon, polygon}); });
  }
}

void MeshEditor::SetShut(IdPair place, bool shut) {
  const auto polygon = static_cast<PolygonId>(place.first);
  graph_.SetState(polygon, {graph_.state(polygon).traits, shut});
}

}  // namespace waypost
