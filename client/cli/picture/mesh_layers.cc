#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

#include "client/cli/picture/layers.h"
#include "client/cli/picture/palette.h"
#include "client/cli/picture/terrain.h"
#include "waypost/shapes.h"

namespace waypost::cli {
namespace {

// Polygons are painted from the lowest of this many bands of height to the highest.
constexpr double kHeightBands = 24;

// Finds the ground of the floor shown that shapes hold.
class ShownGround {
 public:
  // Each shape is held against every polygon, so their bounds are kept at hand.
  ShownGround(const Scene& scene, const Region& view) : plane_(scene.plane) {
    for (const v1::NavmeshPolygon& polygon : scene.graph.navmesh().polygons()) {
      const Region bounds = BoundsOf(plane_.OutlineOf(polygon));
      if (bounds.Meets(view) && scene.OnFloor(plane_.HeightsOf(polygon))) {
        polygons_.emplace_back(bounds, &polygon);
      }
    }
  }

  // Calls `visit` with each polygon that a shape reaches, and the outline of what it holds of it.
  template <typename Visit>
  void ForEachPart(const v1::Shape& shape, bool cut, Visit visit) const {
    const std::vector<Spot> outline = plane_.OutlineOf(shape);
    const Region reach = BoundsOf(outline);
    for (const auto& [bounds, polygon] : polygons_) {
      if (!bounds.Meets(reach) || !plane_.Reaches(*polygon, shape)) continue;
      std::vector<Spot> whole = plane_.OutlineOf(*polygon);
      visit(*polygon, cut ? ClipOutline(outline, whole) : std::move(whole));
    }
  }

 private:
  const GroundPlane& plane_;
  std::vector<std::pair<Region, const v1::NavmeshPolygon*>> polygons_;
};

void AddPaint(const Scene& scene, const ShownGround& ground, Terrain& terrain, Sheet& sheet) {
  for (const v1::PaintedArea& paint : scene.graph.painted_areas()) {
    std::map<Rgb, Layer> layers;
    ground.ForEachPart(paint.shape(), paint.cut(), [&](const auto& polygon, auto outline) {
      const double cost = polygon.has_cost() ? polygon.cost() : 1;
      const Rgb colour =
          (paint.has_open() ? !paint.open() : polygon.blocked())
              ? palette::kBlocked
              : terrain.ColourOf(palette::kGround, paint.has_area() ? paint.area() : polygon.area(),
                                 paint.has_cost() ? paint.cost() : cost,
                                 paint.has_needs() ? paint.needs() : polygon.needs());
      layers[colour].outlines.push_back(std::move(outline));
    });
    for (auto& [colour, layer] : layers) {
      layer.name = "paint";
      layer.brush = {.fill = colour, .stroke = colour, .width = 0.5};
      sheet.AddToWorld(std::move(layer));
    }
  }
}

void AddPolygons(const Scene& scene, const ShownGround& ground, Span heights, Sheet& sheet) {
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
  const double contrast = shown > 20'000 ? 0.12 : 0.3;
  for (auto& [key, layer] : layers) {
    layer.name = "polygon";
    layer.brush = {.fill = key.second,
                   .stroke = palette::Blend(key.second, palette::kWall, contrast),
                   .width = shown > 2000 ? 0.5 : 0.8};
    sheet.AddToWorld(std::move(layer));
  }
  AddPaint(scene, ground, terrain, sheet);
  for (const v1::PaintedArea& paint : scene.graph.painted_areas()) {
    seen_blocked = seen_blocked || (paint.has_open() && !paint.open());
  }
  terrain.Explain(palette::kGround, shaded ? "high ground" : "ground", sheet);
  if (shaded) sheet.Explain(palette::kLowGround, "low ground");
  if (seen_blocked) sheet.Explain(palette::kBlocked, "blocked");
}

void AddObstacles(const Scene& scene, Sheet& sheet) {
  constexpr size_t kMostNamed = 20;
  Layer layer = {
      "cut-obstacle",
      {.fill = palette::kObstacle, .stroke = palette::kWhite, .width = 0.6, .fill_opacity = 0.85}};
  std::vector<std::pair<Spot, const std::string*>> names;
  for (const v1::Obstacle& obstacle : scene.graph.obstacles()) {
    std::vector<Spot> outline = scene.plane.OutlineOf(obstacle.shape());
    const Region bounds = BoundsOf(outline);
    const Viewport& viewport = sheet.viewport();
    if (!bounds.Meets(viewport.region) || !scene.OnFloor(scene.plane.HeightsOf(obstacle.shape()))) {
      continue;
    }
    const Spot top = {std::midpoint(bounds.x.low, bounds.x.high),
                      viewport.y_points_up ? bounds.y.high : bounds.y.low};
    if (viewport.region.Holds(top)) names.emplace_back(top, &obstacle.name());
    layer.outlines.push_back(std::move(outline));
  }
  sheet.AddToWorld(std::move(layer), "obstacle");
  if (names.size() > kMostNamed) return;
  for (const auto& [at, name] : names) sheet.AddName(at, *name, palette::kObstacle);
}

void AddMeshDoors(const Scene& scene, const ShownGround& ground, Sheet& sheet) {
  DoorLayers doors(scene);
  for (const v1::Door& door : scene.graph.doors()) {
    std::vector<v1::Shape> parts(door.shapes().begin(), door.shapes().end());
    for (const v1::Box& box : door.volumes()) parts.push_back(shapes::Box(box.min(), box.max()));
    std::set<const v1::NavmeshPolygon*> drawn;
    for (const v1::Shape& shape : parts) {
      ground.ForEachPart(shape, door.cut(), [&](const v1::NavmeshPolygon& polygon, auto outline) {
        if (drawn.insert(&polygon).second || door.cut()) doors.AddOutline(door, std::move(outline));
      });
    }
    for (const v1::NamedLink& named : scene.graph.named_links()) {
      const v1::NavmeshLink& link = named.link();
      if (std::ranges::count(door.links(), named.name()) > 0 &&
          scene.OnFloor(link.source(), link.target())) {
        doors.AddLine(door, scene.plane.Flatten(link.source()), scene.plane.Flatten(link.target()));
      }
    }
  }
  std::move(doors).AddTo(sheet);
}

}  // namespace

void AddNavmesh(const Scene& scene, Span heights, Sheet& sheet) {
  sheet.SetBackdrop(palette::kWall);
  const ShownGround ground(scene, sheet.viewport().region);
  AddPolygons(scene, ground, heights, sheet);
  ExplainExpansion(scene.reply, sheet);
  AddObstacles(scene, sheet);
  AddMeshDoors(scene, ground, sheet);
  std::vector<LinkLine> links;
  const auto add_link = [&](const v1::NavmeshLink& link) {
    if (!scene.OnFloor(link.source(), link.target())) return;
    links.push_back(
        {scene.plane.Flatten(link.source()), scene.plane.Flatten(link.target()), link.two_way()});
  };
  for (const v1::NavmeshLink& link : scene.graph.navmesh().links()) add_link(link);
  for (const v1::NamedLink& named : scene.graph.named_links()) add_link(named.link());
  AddLinks(links, sheet);
}

}  // namespace waypost::cli
