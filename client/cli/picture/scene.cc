#include "client/cli/picture/scene.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/output/text.h"
#include "client/cli/path_ends.h"
#include "client/cli/picture/layers.h"
#include "client/cli/picture/sheet.h"
#include "common/status_macros.h"
#include "waypost/grid_reader.h"

namespace waypost::cli {
namespace {

constexpr double kDefaultSide = 1400;
// By default a small graph is not blown up to that.
constexpr double kSmallSide = 800;
constexpr double kLargestCell = 32;

// Where the parts of a scene lie.
struct Survey {
  Region graph;
  Region route;  // The path, its ends and the expanded nodes.
  Span heights;
  Span floor_heights;
  size_t nodes = 0;
};

void SurveyGrid(const Scene& scene, Survey& survey) {
  const v1::Grid& grid = scene.graph.grid();
  const auto at = [&](double column, double row) {
    return scene.plane.Flatten(CellPosition(grid, column, row));
  };
  survey.graph.Cover(at(0, 0));
  survey.graph.Cover(at(grid.width() - 1, grid.height() - 1));
  for (const uint64_t node : scene.reply.trace().expanded_nodes()) {
    const uint64_t row = node / grid.width();
    survey.route.Cover(at(static_cast<double>(node % grid.width()), static_cast<double>(row)));
  }
}

Survey SurveyScene(const Scene& scene) {
  Survey survey;
  for (const v1::PathPoint& point : scene.reply.points())
    survey.route.Cover(scene.plane.Flatten(point));
  for (const PathEnd& end : EndsOf(scene.query, scene.reply))
    survey.route.Cover(scene.plane.Flatten(end.position));
  if (scene.graph.has_grid()) {
    SurveyGrid(scene, survey);
    return survey;
  }
  const auto expanded = ExpansionOrder(scene.reply);
  const auto cover = [&](uint64_t node, const v1::Point& point, bool on_floor) {
    survey.graph.Cover(scene.plane.Flatten(point));
    survey.heights.Cover(scene.plane.Height(point));
    if (on_floor) survey.floor_heights.Cover(scene.plane.Height(point));
    if (expanded.contains(node)) survey.route.Cover(scene.plane.Flatten(point));
  };
  for (const v1::Node& node : scene.graph.waypoints().nodes()) {
    if (node.has_position())
      cover(node.id(), node.position(), scene.OnFloor(node.position(), node.position()));
    ++survey.nodes;
  }
  for (const v1::NavmeshPolygon& polygon : scene.graph.navmesh().polygons()) {
    const bool on_floor = scene.OnFloor(scene.plane.HeightsOf(polygon));
    for (const v1::Point& corner : polygon.corners()) cover(survey.nodes, corner, on_floor);
    ++survey.nodes;
  }
  return survey;
}

double LongerSide(const Region& region) { return std::max(region.x.length(), region.y.length()); }

std::string DescribeSpan(Span span) {
  const auto brief = [](double number) { return FormatNumber(std::round(number * 100) / 100); };
  return absl::StrCat(brief(span.low), " to ", brief(span.high));
}

absl::StatusOr<Region> ChooseRegion(const Scene& scene, const Survey& survey) {
  const bool grid = scene.graph.has_grid();
  const Region whole = grid ? survey.graph.Grown(CellSize(scene.graph.grid()) / 2) : survey.graph;
  if (const std::optional<Region>& view = scene.options.view) {
    if (view->x.Meets(whole.x) && view->y.Meets(whole.y)) return *view;
    return absl::OutOfRangeError(
        absl::StrCat("--view shows none of the graph, which has x from ", DescribeSpan(whole.x),
                     " and ", scene.plane.y_is_up() ? "z" : "y", " from ", DescribeSpan(whole.y)));
  }
  const double side = LongerSide(whole) > 0 ? LongerSide(whole) : 1;
  if (!scene.options.view_path || survey.route.x.empty()) {
    return grid ? whole : whole.Grown(side * (survey.nodes < 100 ? 0.06 : 0.025));
  }
  const double least = grid ? 4 * CellSize(scene.graph.grid()) : side / 500;
  return survey.route.Grown(std::max(0.12 * LongerSide(survey.route), least));
}

// Shows whole cells, all of one size, so that they stay sharp.
Viewport FitGrid(const v1::Grid& grid, const Region& wanted, int size) {
  const v1::Point low = CellCoordinates(grid, wanted.x.low, wanted.y.low);
  const v1::Point high = CellCoordinates(grid, wanted.x.high, wanted.y.high);
  const auto cell = [](double at, uint32_t count) {
    return std::clamp(std::round(at), 0.0, count - 1.0);
  };
  const Spot first = {cell(low.x(), grid.width()), cell(low.y(), grid.height())};
  const Spot cells = {cell(high.x(), grid.width()) - first.x + 1,
                      cell(high.y(), grid.height()) - first.y + 1};
  const double longer = std::max(cells.x, cells.y);
  // By default, a picture that is a little larger is better than one of half the size.
  const double room = size > 0 ? size : std::min(kDefaultSide * 1.15, kLargestCell * longer);
  const double step = std::ceil(longer / room);
  const double zoom = std::max(1.0, std::floor(room / longer));
  const v1::Point corner = CellPosition(grid, first.x - 0.5, first.y - 0.5);
  const auto span = [&](double from, double count) {
    return Span{from, from + std::ceil(count / step) * step * CellSize(grid)};
  };
  return {{span(corner.x(), cells.x), span(corner.y(), cells.y)}, zoom / step / CellSize(grid)};
}

std::string DescribeReply(const v1::PathReply& reply) {
  std::string text = EnumWord(reply.outcome());
  if (reply.outcome() == v1::OUTCOME_FOUND || reply.outcome() == v1::OUTCOME_PARTIAL) {
    absl::StrAppend(&text, ", cost ", FormatNumber(std::round(reply.cost() * 1000) / 1000));
  }
  if (reply.planner() != v1::PLANNER_AUTO) absl::StrAppend(&text, " · ", EnumWord(reply.planner()));
  absl::StrAppend(&text, " · ",
                  reply.cached() ? "cached" : FormatCount(reply.stats().expanded()) + " expanded");
  if (reply.trace().truncated()) {
    const auto traced = static_cast<uint64_t>(reply.trace().expanded_nodes_size());
    absl::StrAppend(&text, ", of which the first ", FormatCount(traced), " are shown");
  }
  return text;
}

}  // namespace

absl::StatusOr<Picture> DrawScene(const Scene& scene, const std::string& title,
                                  const std::string& caption) {
  const SceneOptions& options = scene.options;
  const bool grid = scene.graph.has_grid();
  const Survey survey = SurveyScene(scene);
  if (survey.graph.x.empty()) {
    return absl::FailedPreconditionError("the graph has no positions, so it cannot be drawn");
  }
  if (options.floor && grid)
    return absl::FailedPreconditionError("a grid has no floors; leave out --floor");
  if (options.floor && survey.floor_heights.empty()) {
    return absl::OutOfRangeError("--floor shows none of the graph, which has heights from " +
                                 DescribeSpan(survey.heights));
  }
  ASSIGN_OR_RETURN(const Region region, ChooseRegion(scene, survey));
  const double side = options.size > 0     ? options.size
                      : survey.nodes < 100 ? kSmallSide
                                           : kDefaultSide;
  Viewport viewport = grid ? FitGrid(scene.graph.grid(), region, options.size)
                           : Viewport{region, side / LongerSide(region)};
  if (!std::isfinite(viewport.scale) || viewport.scale <= 0) {
    return absl::OutOfRangeError("the part of the graph to show is too small or too large to draw");
  }
  // As right-handed axes look from above; but a grid's first row is its top.
  viewport.y_points_up =
      (!grid && !scene.plane.y_is_up() && !scene.graph.waypoints().y_down()) != options.flip;

  Sheet sheet(viewport);
  if (grid) AddGrid(scene, sheet);
  if (scene.graph.has_waypoints()) AddWaypoints(scene, sheet);
  if (scene.graph.has_navmesh()) AddNavmesh(scene, survey.floor_heights, sheet);
  AddRoute(scene, sheet);

  std::vector<std::string> captions = {caption};
  if (survey.heights.length() > 0) {
    absl::StrAppend(&captions[0], " · heights ",
                    options.floor ? DescribeSpan(*options.floor) + " of " : "",
                    DescribeSpan(survey.heights));
  }
  if (scene.query.has_start()) captions.push_back(DescribeReply(scene.reply));
  return std::move(sheet).Finish(title, captions);
}

}  // namespace waypost::cli
