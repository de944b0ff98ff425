#include <cmath>
#include <utility>
#include <vector>

#include "client/cli/path_ends.h"
#include "client/cli/picture/layers.h"
#include "client/cli/picture/overlaps.h"
#include "client/cli/picture/palette.h"
#include "waypost/shapes.h"

namespace waypost::cli {
namespace {

void AddZones(const Scene& scene, Sheet& sheet) {
  const auto brush = [](Rgb colour, double opacity) {
    return Brush{.fill = colour, .stroke = colour, .width = 1.5, .fill_opacity = opacity};
  };
  Layer dangers = {"danger", brush(palette::kDanger, 0.25)};
  Layer obstacles = {"obstacle", brush(palette::kObstacle, 0.45)};
  for (const v1::Zone& zone : scene.query.zones()) {
    (zone.has_factor() ? dangers : obstacles)
        .outlines.push_back(scene.plane.OutlineOf(shapes::ToShape(zone)));
  }
  sheet.AddToRoute(std::move(dangers), "danger");
  sheet.AddToRoute(std::move(obstacles), "obstacle");
}

void AddPathLines(const Scene& scene, Sheet& sheet) {
  Layer walks = {"path", {.stroke = palette::kPath, .width = 3}};
  Layer links = {"path-link", {.stroke = palette::kPath, .width = 2, .dashed = true}};
  Layer elsewhere = {
      "path-elsewhere",
      {.stroke = palette::Blend(palette::kPath, palette::kWhite, 0.5), .width = 1.5}};
  const auto& points = scene.reply.points();
  for (int i = 1; i < points.size(); ++i) {
    Layer& layer = !scene.OnFloor(points[i - 1], points[i]) ? elsewhere
                   : points[i].link()                       ? links
                                                            : walks;
    const Spot from = scene.plane.Flatten(points[i - 1]);
    const Spot to = scene.plane.Flatten(points[i]);
    // Steps too small to see are joined, so that a file grows with the picture and not the path.
    if (!layer.lines.empty() && layer.lines.back()[1] == from) {
      const Spot first = layer.lines.back()[0];
      const auto near = [&](Spot spot) {
        return std::hypot(spot.x - first.x, spot.y - first.y) * sheet.viewport().scale < 2;
      };
      if (near(from) && near(to)) {
        layer.lines.back()[1] = to;
        continue;
      }
    }
    layer.lines.push_back({from, to});
  }
  Layer legs = {"later-legs", {.stroke = palette::kPath, .width = 1.2, .dashed = true}};
  if (!points.empty()) {
    Spot last = scene.plane.Flatten(*points.rbegin());
    for (const v1::PathPoint& point : scene.reply.coarse_points()) {
      legs.lines.push_back({last, scene.plane.Flatten(point)});
      last = legs.lines.back()[1];
    }
  }
  Layer again = {"path-again", {.stroke = palette::kPathAgain, .width = 3}};
  again.lines = TakeOverlaps(walks.lines, sheet.viewport());
  for (const auto& [from, to] : std::vector(again.lines)) sheet.AddArrowhead(from, to, 0.5, again);
  sheet.AddToRoute(std::move(elsewhere), "path on other floors");
  sheet.AddToRoute({.name = "path-casing",
                    .brush = {.stroke = palette::kWhite, .width = 5.5},
                    .lines = walks.lines});
  sheet.AddToRoute(std::move(walks), "path");
  sheet.AddToRoute(std::move(again), "path over itself, drawn aside");
  sheet.AddToRoute(std::move(links), "path by a link");
  sheet.AddToRoute(std::move(legs), "later legs");
}

}  // namespace

void AddRoute(const Scene& scene, Sheet& sheet) {
  AddZones(scene, sheet);
  AddPathLines(scene, sheet);
  Layer start = {"start", {.fill = palette::kStart, .stroke = palette::kWhite, .width = 2}, 7};
  Layer goals = {"goal", {.fill = palette::kWhite, .stroke = palette::kGoal, .width = 4}, 5.5};
  for (const PathEnd& end : EndsOf(scene.query, scene.reply)) {
    (end.is_start ? start : goals).dots.push_back(scene.plane.Flatten(end.position));
  }
  sheet.AddToRoute(std::move(start), "start");
  sheet.AddToRoute(std::move(goals), "goal");
}

}  // namespace waypost::cli
