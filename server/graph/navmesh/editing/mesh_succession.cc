#include <algorithm>
#include <map>
#include <utility>

#include "common/status_macros.h"
#include "server/graph/navmesh/cutting/solid.h"
#include "server/graph/navmesh/editing/mesh_overlap.h"
#include "server/graph/navmesh/editing/mesh_placer.h"
#include "server/graph/navmesh/tiles/tile_splice.h"
#include "server/graph/succession.h"

namespace waypost {
namespace {

using Paints = std::map<uint64_t, std::shared_ptr<const Paint>>;

// Those of `graph` that `earlier` lacks.
Paints PaintsSince(const Navmesh& graph, const Navmesh& earlier) {
  Paints paints;
  graph.paints().ForEachDifference(earlier.paints(), [&](uint64_t number) {
    if (const auto* paint = graph.paints().Find(number)) paints.emplace(number, *paint);
  });
  return paints;
}

FlatBox FlatBoundsOf(const Mesh& mesh, PolygonId polygon) {
  FlatBox bounds;
  for (const SideId id : mesh.outline(polygon)) bounds.Add(mesh.start(id).at);
  return bounds;
}

// Tells what paints on whole polygons make of a few of them, with no pass over all that they cover.
class PaintReplay {
 public:
  PaintReplay(const Paints& paints, UpAxis up) {
    for (const auto& [number, paint] : paints) {
      if (paint->cut) continue;
      Solid solid = *Solid::Of(paint->shape, up);
      const Box bounds = solid.Bounds(up);
      paints_.push_back(
          {{ToSpot(bounds.min, up).at, ToSpot(bounds.max, up).at}, std::move(solid), paint.get()});
    }
  }

  PolygonTraits On(const Mesh& mesh, PolygonId polygon, PolygonTraits traits) const {
    const FlatBox own = FlatBoundsOf(mesh, polygon);
    for (const auto& [bounds, solid, paint] : paints_) {
      if (!bounds.Meets(own)) continue;
      const Box* volume = std::get_if<Box>(&paint->shape);
      if (volume != nullptr ? ReachesInto(mesh, polygon, *volume)
                            : !solid.AreasOn(mesh, polygon).empty()) {
        traits = paint->change.AppliedTo(traits);
      }
    }
    return traits;
  }

 private:
  struct Placed {
    FlatBox bounds;
    Solid solid;
    const Paint* paint = nullptr;
  };

  std::vector<Placed> paints_;
};

// Paint that an earlier release made, or that has been forgotten, is known only by the polygons
// that it changed. It goes to those that lie where such a polygon did.
void CarryUnrecordedPaint(const Navmesh& from, PolygonId polygon, const PolygonTraits& recorded,
                          const Navmesh& to, MeshPlacer& placer) {
  const PolygonTraits traits = from.state(polygon).traits;
  if (traits == recorded) return;
  TraitChange change;
  if (traits.blocked != recorded.blocked) change.open = !traits.blocked;
  if (traits.area != recorded.area) change.area = traits.area;
  if (traits.cost != recorded.cost) change.cost = traits.cost;
  if (traits.needs != recorded.needs) change.needs = traits.needs;
  const auto lies_on = [](const Mesh& own, PolygonId part, const Mesh& other, PolygonId whole) {
    const Spot centre = own.Clamp(part, own.Centre(part));
    const Spot there = other.Clamp(whole, centre.at);
    return there.at == centre.at &&
           std::abs(there.height - centre.height) <= own.typical_length() / 4;
  };
  const FlatBox bounds = FlatBoundsOf(from.mesh(), polygon);
  to.mesh().ForEachNear(
      {bounds.min, -kMaxMagnitude}, {bounds.max, kMaxMagnitude}, [&](PolygonId other) {
        if (lies_on(to.mesh(), other, from.mesh(), polygon) ||
            lies_on(from.mesh(), polygon, to.mesh(), other)) {
          placer.SetState(other, {change.AppliedTo(to.state(other).traits), to.state(other).shut});
        }
      });
}

// The edits that give `onto` the obstacles, links, doors and timetables that have changed since
// `earlier`.
std::vector<Edit> NamedEditsSince(const Navmesh& graph, const Navmesh& earlier,
                                  const Navmesh& onto) {
  std::vector<Edit> edits;
  graph.obstacles().ForEachDifference(earlier.obstacles(), [&](const std::string& name) {
    if (const auto* shape = graph.obstacles().Find(name)) {
      edits.emplace_back(PutObstacle{name, **shape});
    } else if (onto.obstacles().Find(name) != nullptr) {
      edits.emplace_back(RemoveObstacle{name});
    }
  });
  graph.named_links().ForEachDifference(earlier.named_links(), [&](const std::string& name) {
    if (const auto* link = graph.named_links().Find(name)) {
      edits.emplace_back(AddLink{name, **link, true});
    } else if (onto.named_links().Find(name) != nullptr) {
      edits.emplace_back(RemoveLink{name});
    }
  });
  graph.doors().by_name.ForEachDifference(earlier.doors().by_name, [&](const std::string& name) {
    const Door* door = graph.doors().by_name.Find(name);
    const Door* was = earlier.doors().by_name.Find(name);
    const bool there = onto.doors().by_name.Find(name) != nullptr;
    if (door == nullptr) {
      if (there) edits.emplace_back(RemoveDoor{name});
    } else if (there && was != nullptr && was->places == door->places) {
      // It was only opened or shut, so it follows the parent's to wherever that is now.
      edits.emplace_back(SetDoor{name, door->shut});
    } else {
      edits.emplace_back(PutDoor{name, door->shut, *door->places, true});
    }
  });
  const auto& timetables = graph.doors().timetables;
  timetables.ForEachDifference(earlier.doors().timetables, [&](const std::string& name) {
    if (const auto* timetable = timetables.Find(name)) {
      edits.emplace_back(PutTimetable{name, **timetable});
    } else if (onto.doors().timetables.Find(name) != nullptr) {
      edits.emplace_back(RemoveTimetable{name});
    }
  });
  return edits;
}

// They came in many calls, so the limit on the work of one does not hold.
absl::StatusOr<Graph> Carry(Navmesh onto, std::span<const Edit> edits, GraphLimits limits) {
  limits.max_nodes = UINT64_MAX;
  return ApplyEdits(std::move(onto), edits, limits, "carried edits");
}

absl::Status CarryPaint(const Navmesh& old, const Navmesh& unedited, Navmesh& graph) {
  const Paints paints = PaintsSince(old, unedited);
  const PaintReplay replay(paints, old.up_axis());
  const Mesh& mesh = graph.mesh();
  MeshPlacer placer(graph);
  for (const auto& [number, paint] : paints) placer.SetPaint(number, paint);
  for (const PolygonId polygon : mesh.shift()->added) {
    placer.SetState(polygon, {replay.On(mesh, polygon, graph.state(polygon).traits)});
  }
  old.edited_states().ForEach([&](PolygonId polygon, const PolygonState& state) {
    if (const PolygonId kept = mesh.shift()->polygons(polygon); kept != IdShift::kGone) {
      return placer.SetState(kept, {state.traits});
    }
    CarryUnrecordedPaint(old, polygon,
                         replay.On(old.mesh(), polygon, old.UploadedState(polygon).traits), graph,
                         placer);
  });
  return placer.Settle();
}

}  // namespace

absl::StatusOr<Graph> UpdateTiles(const Graph& graph, const GraphUpdate& update,
                                  const GraphLimits& limits) {
  const auto* old = std::get_if<Navmesh>(&graph);
  if (old == nullptr) return absl::FailedPreconditionError("only a navmesh has tiles to update");
  if (update.baked_into != nullptr && update.baked_into != old->tile_source()) {
    return absl::AbortedError("the navmesh got other tiles during the bake; send the update again");
  }
  RETURN_IF_ERROR(CheckTileUpdate(*old, update.tiles));
  ASSIGN_OR_RETURN(Navmesh spliced, SpliceTiles(*old, update.tiles, limits));
  const Navmesh unedited = old->Unedited();
  RETURN_IF_ERROR(CarryPaint(*old, unedited, spliced));
  const std::vector<Edit> edits = NamedEditsSince(*old, unedited, spliced);
  ASSIGN_OR_RETURN(const Graph carried, Carry(std::move(spliced), edits, limits));
  return ApplyEdits(carried, update.edits, limits, "file_options: links");
}

absl::StatusOr<Graph> Rebase(const Graph& instance, const Graph& forked, const Graph& parent,
                             const GraphLimits& limits) {
  const auto* own = std::get_if<Navmesh>(&instance);
  const auto* onto = std::get_if<Navmesh>(&parent);
  if (own == nullptr || onto == nullptr || own->up_axis() != onto->up_axis()) {
    return absl::FailedPreconditionError(
        "the instance and its parent must both be navmeshes, with the same axis up; fork it anew");
  }
  const auto& earlier = std::get<Navmesh>(forked);
  const Paints paints = PaintsSince(*own, earlier);
  const PaintReplay replay(paints, own->up_axis());
  Navmesh graph = *onto;
  MeshPlacer placer(graph);
  own->edited_states().ForEachDifference(earlier.edited_states(), [&](PolygonId polygon) {
    CarryUnrecordedPaint(*own, polygon,
                         replay.On(own->mesh(), polygon, earlier.state(polygon).traits), graph,
                         placer);
  });
  RETURN_IF_ERROR(placer.Settle());
  std::vector<Edit> edits = NamedEditsSince(*own, earlier, *onto);
  for (const auto& [number, paint] : paints) {
    const auto& [open, area, cost, needs] = paint->change;
    edits.emplace_back(PaintPolygons{{}, open, area, cost, needs, paint->shape, paint->cut, true});
  }
  return Carry(std::move(graph), edits, limits);
}

}  // namespace waypost
