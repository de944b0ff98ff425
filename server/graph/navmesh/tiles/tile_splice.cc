#include "server/graph/navmesh/tiles/tile_splice.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/graph/navmesh/builder/polygon_shape.h"
#include "server/graph/navmesh/tiles/content_splice.h"

namespace waypost {
namespace {

std::set<TilePlace> ChangedPlaces(const TileUpdate& update) {
  std::set<TilePlace> places(update.removed.begin(), update.removed.end());
  if (update.added == nullptr) return places;
  for (const Mesh::Tile& tile : update.added->content().tiles) places.insert(TilePlace::Of(tile));
  return places;
}

TileSource MergedSource(const TileSource& old, const TileUpdate& update) {
  TileSource source = update.source;
  source.geometry.insert(old.geometry.begin(), old.geometry.end());
  std::erase_if(source.geometry, [](const auto& entry) { return entry.second->empty(); });
  const std::set<TilePlace> changed = ChangedPlaces(update);
  source.links.clear();
  for (const TileSource::Link& link : old.links) {
    if (!link.owner || !changed.contains(*link.owner)) source.links.push_back(link);
  }
  const auto kept = static_cast<ptrdiff_t>(source.links.size());
  for (const TileSource::Link& link : update.source.links) {
    const auto end = source.links.begin() + kept;
    if (link.owner || std::find(source.links.begin(), end, link) == end)
      source.links.push_back(link);
  }
  return source;
}

// Matches the links that both have, in order, and notes the polygons of the others.
void ShiftLinks(std::span<const Mesh::Link> old, std::span<const Mesh::Link> links,
                MeshShift& shift) {
  std::vector<bool> kept(links.size());
  auto next = links.begin();
  for (uint32_t id = 0; id < old.size(); ++id) {
    Mesh::Link link = old[id];
    link.edge.from = shift.polygons(link.edge.from);
    link.edge.to = shift.polygons(link.edge.to);
    const bool stands = link.edge.from != IdShift::kGone && link.edge.to != IdShift::kGone;
    if (const auto found = stands ? std::find(next, links.end(), link) : links.end();
        found != links.end()) {
      shift.links.Add({id, 1, static_cast<uint32_t>(found - links.begin())});
      kept[static_cast<size_t>(found - links.begin())] = true;
      next = found + 1;
    } else {
      shift.rejoined.insert(shift.rejoined.end(), {link.edge.from, link.edge.to});
    }
  }
  for (size_t id = 0; id < links.size(); ++id) {
    if (!kept[id])
      shift.rejoined.insert(shift.rejoined.end(), {links[id].edge.from, links[id].edge.to});
  }
  std::erase_if(shift.rejoined, [&](PolygonId polygon) {
    return polygon == IdShift::kGone || std::ranges::binary_search(shift.added, polygon);
  });
}

const char* NameOfSource(TileSource::Kind kind) {
  if (kind == TileSource::Kind::kDetourSet) return "a Detour set";
  return kind == TileSource::Kind::kMmoTiles ? "an MMO server's tiles" : "level geometry";
}

absl::Status CheckSameMap(const TileSource& old, const TileSource& now) {
  const auto another = [](const auto&... cause) {
    return absl::InvalidArgumentError(absl::StrCat("the tiles are of another map: ", cause...,
                                                   "; upload them as a graph of their own"));
  };
  if (now.kind != old.kind) {
    return another("they come from ", NameOfSource(now.kind), ", and the navmesh from ",
                   NameOfSource(old.kind));
  }
  if (now.map_number && old.map_number && now.map_number != old.map_number) {
    return another("their files are named for map ", *now.map_number,
                   ", and the navmesh's for map ", *old.map_number);
  }
  const double rounding = 2 * kBakerRounding + 2 * FloatRounding(old.origin, old.size);
  if (Distance(old.origin, now.origin) <= rounding && Distance(old.size, now.size) <= rounding) {
    return absl::OkStatus();
  }
  const auto grid = [](const TileSource& source) {
    return absl::StrCat(source.size.y, " wide from x ", source.origin.y, ", z ", source.origin.x);
  };
  return another("they are ", grid(now), ", and the navmesh's are ", grid(old));
}

}  // namespace

absl::Status CheckHasTiles(const Navmesh& graph) {
  if (graph.tile_source() != nullptr) return absl::OkStatus();
  return absl::FailedPreconditionError(
      "the navmesh has no tiles to update: it was uploaded as polygons, or by an earlier release; "
      "upload its Detour tiles or its level once without update");
}

absl::Status CheckTileUpdate(const Navmesh& old, const TileUpdate& update) {
  RETURN_IF_ERROR(CheckHasTiles(old));
  RETURN_IF_ERROR(CheckSameMap(*old.tile_source(), update.source));
  const auto name = [](const TilePlace& place) {
    return absl::StrCat("column ", place.column, ", row ", place.row, ", layer ", place.layer);
  };
  std::set<TilePlace> present;
  for (const Mesh::Tile& tile : old.mesh().content().tiles) present.insert(TilePlace::Of(tile));
  for (const TilePlace& place : update.removed) {
    if (present.contains(place)) continue;
    return absl::InvalidArgumentError(absl::StrCat("there is no tile to remove at ", name(place)));
  }
  const std::set<TilePlace> changed = ChangedPlaces(update);
  for (const TilePlace& place : present) {
    const auto near = changed.lower_bound({place.column, place.row, INT32_MIN});
    if (near != changed.end() && near->column == place.column && near->row == place.row &&
        !changed.contains(place)) {
      return absl::InvalidArgumentError(absl::StrCat(
          "the tile at ", name(place), " is neither given nor removed, though another layer there ",
          "is; the layers of one place are joined, so they change together"));
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<Navmesh> SpliceTiles(const Navmesh& old, const TileUpdate& update,
                                    const GraphLimits& limits) {
  const auto shift = std::make_shared<MeshShift>();
  shift->from = old.patched().shared_mesh();
  ASSIGN_OR_RETURN(Mesh::Content content, SpliceContent(old.mesh(), update, limits, *shift));
  const auto mesh = std::make_shared<Mesh>(std::move(content), old.mesh(), shift);
  auto source = std::make_shared<const TileSource>(MergedSource(*old.tile_source(), update));
  RETURN_IF_ERROR(CheckCount("links", source->links.size(), limits.max_nodes, "--max-nodes"));
  std::vector<Mesh::Link> links;
  for (const TileSource::Link& asked : source->links) {
    for (const Mesh::Link& way : PlaceMeshLink(*mesh, asked.link)) links.push_back(way);
  }
  ShiftLinks(old.mesh().links(), links, *shift);
  mesh->SetLinks(std::move(links));
  return Navmesh(mesh, old.area_table(), std::move(source));
}

}  // namespace waypost
