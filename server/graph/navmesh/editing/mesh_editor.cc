#include "server/graph/navmesh/editing/mesh_editor.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/graph/navmesh/cutting/solid.h"
#include "server/graph/navmesh/editing/mesh_overlap.h"

namespace waypost {
namespace {

absl::Status NothingInVolume() {
  return absl::InvalidArgumentError(
      "no polygon reaches into the volume; check its axes, and that it spans the floor's height");
}

absl::Status CheckRoomFor(const char* things, uint64_t count, uint64_t most) {
  if (count < most) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat("a navmesh may have ", most, " ", things, "; remove some"));
}

}  // namespace

absl::Status MeshEditor::CountPolygons(uint64_t count) {
  return CheckCount("polygons painted or cut in one call", painted_ += count, limits_.max_nodes,
                    "--max-nodes");
}

absl::StatusOr<uint64_t> MeshEditor::CheckCut(const Shape& shape) const {
  ASSIGN_OR_RETURN(const Solid solid, Solid::Of(shape, mesh_.up_axis()));
  uint64_t count = 0;
  solid.ForEachPolygonNear(mesh_, [&count](PolygonId /*polygon*/) { ++count; });
  if (count <= kMaxPolygonsCut) return count;
  return absl::ResourceExhaustedError(absl::StrCat("the shape's bounds meet ", count,
                                                   " polygons, but one cut may meet ",
                                                   kMaxPolygonsCut, "; make it smaller"));
}

absl::Status MeshEditor::Apply(const PaintPolygons& paint) {
  const Shape shape = paint.shape.value_or(paint.volume);
  RETURN_IF_ERROR(paint.shape ? Solid::Of(shape, mesh_.up_axis()).status()
                              : CheckBox("volume", paint.volume));
  const TraitChange change{paint.open, paint.area, paint.cost, paint.needs};
  if (change == TraitChange()) {
    return absl::InvalidArgumentError("it changes nothing; set open, area, cost or needs");
  }
  RETURN_IF_ERROR(CheckArea("area", paint.area.value_or(0)));
  RETURN_IF_ERROR(CheckFactor("cost", paint.cost.value_or(1)));
  std::vector<PolygonId> polygons;
  if (paint.cut) {
    RETURN_IF_ERROR(CheckCut(shape).status());
  } else {
    ForEachPolygonIn(mesh_, shape, [&](PolygonId polygon) { polygons.push_back(polygon); });
  }
  const size_t count =
      polygons.size() +
      placer_.AddPaint(std::make_shared<const Paint>(Paint{shape, change, paint.cut}));
  if (count == 0 && !paint.may_be_detached) return NothingInVolume();
  RETURN_IF_ERROR(CountPolygons(count));
  for (const PolygonId polygon : polygons) {
    const PolygonState was = graph_.state(polygon);
    placer_.SetState(polygon, {change.AppliedTo(was.traits), was.shut});
  }
  if (graph_.paints().size() <= kMaxPaints || placer_.ForgetOldestPaint()) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat("a navmesh may be painted in ", kMaxPaints,
                   " places from its first cutting paint on; upload it again"));
}

absl::Status MeshEditor::Apply(const PutObstacle& put) {
  RETURN_IF_ERROR(CheckName("an obstacle's", put.name));
  ASSIGN_OR_RETURN(const uint64_t count, CheckCut(put.shape));
  RETURN_IF_ERROR(CountPolygons(count));
  if (graph_.obstacles().Find(put.name) == nullptr) {
    RETURN_IF_ERROR(CheckRoomFor("obstacles", graph_.obstacles().size(), kMaxObstacles));
  }
  placer_.SetObstacle(put.name, std::make_shared<const Shape>(put.shape));
  return absl::OkStatus();
}

absl::Status MeshEditor::Apply(const RemoveObstacle& remove) {
  RETURN_IF_ERROR(CheckName("an obstacle's", remove.name));
  if (graph_.obstacles().Find(remove.name) == nullptr) return NoneNamed("obstacle", remove.name);
  placer_.SetObstacle(remove.name, nullptr);
  return absl::OkStatus();
}

absl::Status MeshEditor::Apply(const AddLink& add) {
  RETURN_IF_ERROR(CheckName("a link's", add.name));
  RETURN_IF_ERROR(CheckMeshLink(add.link));
  if (graph_.named_links().Find(add.name) == nullptr) {
    RETURN_IF_ERROR(CheckRoomFor("named links", graph_.named_links().size(), kMaxNamedLinks));
  }
  MeshLink link = add.link;
  const std::vector<Mesh::Link> ways = PlaceMeshLink(mesh_, link);
  if (ways.empty() && !add.may_be_detached) {
    return absl::InvalidArgumentError(
        "an end of the link is farther from the mesh than its snap_distance; check its axes");
  }
  if (!link.snap_distance) {
    link = {mesh_.ToPoint(ways.front().start), mesh_.ToPoint(ways.front().end), link.traits,
            UsualLinkReach(mesh_)};
  }
  placer_.SetLink(add.name, std::make_shared<const MeshLink>(link));
  return absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<const MeshLink>> MeshEditor::FindLink(
    const std::string& name) const {
  RETURN_IF_ERROR(CheckName("a link's", name));
  const auto* found = graph_.named_links().Find(name);
  if (found == nullptr) return NoneNamed("link", name);
  return *found;
}

absl::Status MeshEditor::Apply(const RemoveLink& remove) {
  RETURN_IF_ERROR(FindLink(remove.name).status());
  placer_.SetLink(remove.name, nullptr);
  return absl::OkStatus();
}

absl::Status MeshEditor::Apply(const ChangeLink& change) {
  ASSIGN_OR_RETURN(const std::shared_ptr<const MeshLink> old, FindLink(change.name));
  if (!change.cost && !change.reverse_cost && !change.area && !change.needs) {
    return absl::InvalidArgumentError("it changes nothing; set cost, reverse_cost, area or needs");
  }
  MeshLink link = *old;
  if (change.cost) link.traits.cost = change.cost;
  if (change.reverse_cost) link.traits.reverse_cost = change.reverse_cost;
  link.traits.area = change.area.value_or(link.traits.area);
  link.traits.needs = change.needs.value_or(link.traits.needs);
  RETURN_IF_ERROR(CheckMeshLink(link));
  placer_.SetLink(change.name, std::make_shared<const MeshLink>(link));
  return absl::OkStatus();
}

absl::Status MeshEditor::CheckPlaces(const DoorPlaces& places, bool may_be_detached) const {
  if (!places.cells.empty() || !places.edges.empty()) {
    return absl::InvalidArgumentError("a navmesh's door covers volumes, not cells or edges");
  }
  RETURN_IF_ERROR(CheckRange("the number of the door's links",
                             static_cast<double>(places.links.size()), 0, kMaxDoorPlaces));
  for (const std::string& link : places.links) {
    RETURN_IF_ERROR(may_be_detached ? CheckName("a link's", link) : FindLink(link).status());
  }
  for (const Box& volume : places.volumes) RETURN_IF_ERROR(CheckBox("volumes", volume));
  uint64_t count = 0;
  // An outline may hold few of the polygons within its bounds, but each must be looked at.
  for (const Shape& shape : places.shapes) {
    ASSIGN_OR_RETURN(const Solid solid, Solid::Of(shape, mesh_.up_axis()));
    solid.ForEachPolygonNear(mesh_, [&count](PolygonId /*polygon*/) { ++count; });
    RETURN_IF_ERROR(CheckCount("polygons within the bounds of a door's shapes", count,
                               limits_.max_nodes, "--max-nodes"));
  }
  count = 0;
  absl::Status status;
  places.ForEachShape([&](const Shape& shape) {
    if (status.ok()) status = Solid::Of(shape, mesh_.up_axis()).status();
    if (status.ok() && places.cut) status = CheckCut(shape).status();
    if (!status.ok()) return;
    const uint64_t reached = CountPolygonsIn(mesh_, shape, places.cut);
    status = reached == 0 && !may_be_detached
                 ? NothingInVolume()
                 : CheckRange("the number of the door's polygons",
                              static_cast<double>(count += reached), 0, kMaxDoorPlaces);
  });
  return status;
}

void MeshEditor::ForEachPlace(const DoorPlaces& places,
                              absl::FunctionRef<void(IdPair)> visit) const {
  if (places.cut) return;
  places.ForEachShape([&](const Shape& shape) {
    ForEachPolygonIn(mesh_, shape, [&](PolygonId polygon) { visit({polygon, polygon}); });
  });
}

void MeshEditor::SetShut(IdPair place, bool shut) {
  const auto polygon = static_cast<PolygonId>(place.first);
  placer_.SetState(polygon, {graph_.state(polygon).traits, shut});
}

}  // namespace waypost
