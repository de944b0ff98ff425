#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>
#include <vector>

#include "client/cli/picture/layers.h"
#include "client/cli/picture/palette.h"
#include "client/cli/picture/terrain.h"

namespace waypost::cli {
namespace {

// Polygons are painted from the lowest of this many bands of height to the highest.
constexpr double kHeightBands = 24;

void AddPolygons(const Scene& scene, Span heights, Sheet& sheet) {
  const auto& polygons = scene.graph.navmesh().polygons();
  const auto order = ExpansionOrder(scene.reply);
  const Region& view = sheet.viewport().region;
  // A bump in a wide plain is not worth the whole range of shades.
  const bool shaded = heights.length() > 1e-3 * std::max(view.x.length(), view.y.length());
  Terrain terrain(scene.graph);
  const Rgb dim = palette::Blend(palette::kWall, palette::kGround, 0.12);
  Layer faint = {"other-floor", {.fill = dim, .stroke = dim, .width = 0.5}};
  std::map<std::pair<double, Rgb>, Layer> layers;
  size_t shown = 0;
  bool seen_blocked = false;
  for (int id = 0; id < polygons.size(); ++id) {
    const v1::NavmeshPolygon& polygon = polygons[id];
    std::vector<Spot> outline = scene.plane.OutlineOf(polygon);
    if (ClipOutline(outline, view).empty()) continue;
    const Span own = scene.plane.HeightsOf(polygon);
    if (!scene.OnFloor(own)) {
      faint.outlines.push_back(std::move(outline));
      continue;
    }
    const double rise = std::midpoint(own.low, own.high) - heights.low;
    const double level = heights.length() > 0
                             ? std::round(kHeightBands * rise / heights.length()) / kHeightBands
                             : 1;
    const Rgb plain =
        shaded ? palette::Blend(palette::kLowGround, palette::kGround, level) : palette::kGround;
    Rgb colour = palette::kBlocked;
    if (polygon.blocked()) {
      seen_blocked = true;
    } else {
      colour = terrain.ColourOf(plain, polygon.area(), polygon.has_cost() ? polygon.cost() : 1,
                                polygon.needs());
    }
    if (const auto found = order.find(static_cast<uint64_t>(id)); found != order.end()) {
      colour =
          palette::Blend(colour, palette::Expanded(found->second), colour == plain ? 0.85 : 0.5);
    }
    layers[{level, colour}].outlines.push_back(std::move(outline));
    ++shown;
  }
  sheet.AddToWorld(std::move(faint), "other floors");
  terrain.Explain(palette::kGround, shaded ? "high ground" : "ground", sheet);
  if (shaded) sheet.Explain(palette::kLowGround, "low ground");
  if (seen_blocked) sheet.Explain(palette::kBlocked, "blocked");
  const double contrast = shown > 20'000 ? 0.12 : 0.3;
  for (auto& [key, layer] : layers) {
    layer.name = "polygon";
    layer.brush = {.fill = key.second,
                   .stroke = palette::Blend(key.second, palette::kWall, contrast),
                   .width = shown > 2000 ? 0.5 : 0.8};
    sheet.AddToWorld(std::move(layer));
  }
}

void AddMeshDoors(const Scene& scene, Sheet& sheet) {
  if (scene.graph.doors().empty()) return;
  // Each door is held against every polygon, so their bounds are kept at hand.
  std::vector<std::pair<Region, const v1::NavmeshPolygon*>> floor;
  for (const v1::NavmeshPolygon& polygon : scene.graph.navmesh().polygons()) {
    if (!scene.OnFloor(scene.plane.HeightsOf(polygon))) continue;
    Region& bounds = floor.emplace_back(Region(), &polygon).first;
    for (const v1::Point& corner : polygon.corners()) bounds.Cover(scene.plane.Flatten(corner));
  }
  DoorLayers doors(scene);
  for (const v1::Door& door : scene.graph.doors()) {
    Region reach;
    for (const v1::Box& box : door.volumes()) {
      for (const Spot corner : scene.plane.RegionOf(box).Corners()) reach.Cover(corner);
    }
    for (const auto& entry : floor) {
      if (!entry.first.x.Meets(reach.x) || !entry.first.y.Meets(reach.y)) continue;
      const auto reaches = [&](const v1::Box& box) {
        return scene.plane.Reaches(*entry.second, box);
      };
      if (std::ranges::any_of(door.volumes(), reaches)) {
        doors.AddOutline(door, scene.plane.OutlineOf(*entry.second));
      }
    }
  }
  std::move(doors).AddTo(sheet);
}

}  // namespace

void AddNavmesh(const Scene& scene, Span heights, Sheet& sheet) {
  sheet.SetBackdrop(palette::kWall);
  AddPolygons(scene, heights, sheet);
  ExplainExpansion(scene.reply, sheet);
  AddMeshDoors(scene, sheet);
  std::vector<LinkLine> links;
  for (const v1::NavmeshLink& link : scene.graph.navmesh().links()) {
    if (!scene.OnFloor(link.source(), link.target())) continue;
    links.push_back(
        {scene.plane.Flatten(link.source()), scene.plane.Flatten(link.target()), link.two_way()});
  }
  AddLinks(links, sheet);
}

}  // namespace waypost::cli
