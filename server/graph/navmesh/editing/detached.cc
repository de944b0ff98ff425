// What users are told of the edits that have no ground under them, or that an upload drops.

#include "server/graph/navmesh/editing/detached.h"

#include <algorithm>
#include <map>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "server/graph/navmesh/cutting/solid.h"
#include "server/graph/navmesh/editing/mesh_overlap.h"
#include "server/graph/succession.h"

namespace waypost {
namespace {

constexpr size_t kMostNamesListed = 8;

std::string QuotedName(const std::string& name) {
  return absl::StrCat("\"", absl::Utf8SafeCEscape(name), "\"");
}

// As `2 doors ("gate", "hatch")`.
template <typename Items>
void AddDropped(const char* thing, const Items& old, const Items* kept,
                std::vector<std::string>& parts) {
  std::vector<std::string> names;
  old.ForEach([&](const std::string& name, const auto& /*item*/) {
    if (kept == nullptr || kept->Find(name) == nullptr) names.push_back(QuotedName(name));
  });
  if (names.empty()) return;
  const size_t count = names.size();
  std::ranges::sort(names);
  if (count > kMostNamesListed) {
    names.resize(kMostNamesListed);
    names.emplace_back("...");
  }
  parts.push_back(
      absl::StrCat(count, " ", thing, count == 1 ? " (" : "s (", absl::StrJoin(names, ", "), ")"));
}

bool HasPaintedPolygons(const Navmesh& navmesh) {
  bool painted = false;
  navmesh.edited_states().ForEach([&](PolygonId polygon, const PolygonState& state) {
    painted = painted || state.traits != navmesh.UploadedState(polygon).traits;
  });
  return painted;
}

}  // namespace

bool HasLostGround(const Mesh& mesh, const DoorPlaces& places) {
  bool lost = false;
  places.ForEachShape(
      [&](const Shape& shape) { lost = lost || !ReachesAny(mesh, shape, places.cut); });
  return lost;
}

Detached FindDetached(const Graph& graph) {
  Detached detached;
  const auto& navmesh = std::get<Navmesh>(graph);
  const Mesh& mesh = navmesh.mesh();
  navmesh.doors().by_name.ForEach([&](const std::string& name, const Door& door) {
    if (HasLostGround(mesh, *door.places)) detached.doors.push_back(name);
  });
  navmesh.obstacles().ForEach([&](const std::string& name, const auto& shape) {
    if (!ReachesAny(mesh, *shape, true)) detached.obstacles.push_back(name);
  });
  navmesh.named_links().ForEach([&](const std::string& name, const auto& link) {
    if (PlaceMeshLink(mesh, *link).empty()) detached.links.push_back(name);
  });
  for (auto* names : {&detached.doors, &detached.obstacles, &detached.links})
    std::ranges::sort(*names);
  std::map<uint64_t, Box> paints;
  navmesh.paints().ForEach([&](uint64_t number, const auto& paint) {
    if (ReachesAny(mesh, paint->shape, paint->cut)) return;
    paints[number] = Solid::Of(paint->shape, mesh.up_axis())->Bounds(mesh.up_axis());
  });
  for (const auto& [number, bounds] : paints) detached.painted_areas.push_back(bounds);
  return detached;
}

std::vector<std::string> DescribeDropped(const Graph& old, const Graph& replacement) {
  std::vector<std::string> parts;
  AddDropped("door", DoorsOf(old).by_name, &DoorsOf(replacement).by_name, parts);
  AddDropped("timetable", DoorsOf(old).timetables, &DoorsOf(replacement).timetables, parts);
  const auto* was = std::get_if<Navmesh>(&old);
  if (was != nullptr) {
    const auto* is = std::get_if<Navmesh>(&replacement);
    AddDropped("obstacle", was->obstacles(), is == nullptr ? nullptr : &is->obstacles(), parts);
    AddDropped("link", was->named_links(), is == nullptr ? nullptr : &is->named_links(), parts);
    if (const size_t paints = was->paints().size(); paints > 0) {
      parts.push_back(absl::StrCat(paints, paints == 1 ? " painted area" : " painted areas"));
    } else if (HasPaintedPolygons(*was)) {
      parts.emplace_back("the painted areas");
    }
  }
  if (parts.empty()) return {};
  const bool has_tiles = was != nullptr && was->tile_source() != nullptr;
  return {absl::StrCat("replacing the graph has dropped ", absl::StrJoin(parts, ", "),
                       has_tiles ? "; an update of its tiles keeps them" : "")};
}

std::vector<std::string> DescribeDoubtfulEdits(const Graph& graph, std::span<const Edit> edits) {
  std::vector<std::string> warnings;
  const auto* navmesh = std::get_if<Navmesh>(&graph);
  for (const Edit& edit : edits) {
    if (navmesh == nullptr || warnings.size() == kMostNamesListed) break;
    const Mesh& mesh = navmesh->mesh();
    if (const auto* put = std::get_if<PutObstacle>(&edit);
        put && !ReachesAny(mesh, put->shape, true)) {
      warnings.push_back(absl::StrCat("the obstacle ", QuotedName(put->name),
                                      " touches no ground; check its axes, and that it spans the "
                                      "floor's height"));
    }
    const auto* add = std::get_if<AddLink>(&edit);
    if (add == nullptr || add->link.snap_distance) continue;
    if (PlaceMeshLink(mesh, {add->link.from, add->link.to, {}, UsualLinkReach(mesh)}).empty()) {
      warnings.push_back(
          absl::StrCat("an end of the link ", QuotedName(add->name),
                       " is far from the mesh, and was moved onto it; check its axes"));
    }
  }
  return warnings;
}

}  // namespace waypost
