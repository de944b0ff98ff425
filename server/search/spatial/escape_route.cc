#include "server/search/spatial/escape_route.h"

#include <algorithm>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "server/graph/navmesh/mesh_path.h"

namespace waypost {
namespace {

// Keeps the work of straightening in proportion to the length of the route.
constexpr size_t kMaxLegsInLine = 32;

}  // namespace

EscapeRoute::EscapeRoute(const MeshView& view, const Threats& threats, std::vector<EscapeLeg> legs)
    : view_(view), mesh_(view.mesh()), threats_(threats), legs_(std::move(legs)) {}

double EscapeRoute::LegCost(const EscapeLeg& before, const EscapeLeg& leg) const {
  if (leg.link != kNoEdge) return view_.LinkCost(leg.link);
  return view_.UnitCost(before.end.polygon) * Distance(before.end.spot, leg.end.spot);
}

double EscapeRoute::Cost(size_t count) const {
  double cost = 0;
  for (size_t i = 1; i < count; ++i) cost += LegCost(legs_[i - 1], legs_[i]);
  return cost;
}

size_t EscapeRoute::Straighten(size_t from) {
  size_t to = from + 1;
  while (to + 1 < legs_.size() && to - from < kMaxLegsInLine && legs_[to].side != kNoSide) ++to;
  for (; to > from + 1; --to) {
    if (TryLine(from, to)) return to - 1;
  }
  return from + 1;
}

bool EscapeRoute::TryLine(size_t from, size_t to) {
  absl::InlinedVector<EscapeLeg, kMaxLegsInLine + 1> line(&legs_[from], &legs_[to] + 1);
  for (size_t i = 1; i + 1 < line.size(); ++i) {
    const Flat left = mesh_.start(line[i].side);
    const Flat right = mesh_.end(line[i].side);
    const double a = Turn(line.front().end.spot.at, line.back().end.spot.at, left);
    const double b = Turn(line.front().end.spot.at, line.back().end.spot.at, right);
    if (a == b) continue;
    const double share = a / (a - b);
    // One crossing alone may go to the corner that is in the way.
    if ((share < 0 || share > 1) && line.size() > 3) return false;
    line[i].end.spot.at = Between(left, right, std::max(share, 0.0));
  }
  double before = 0;
  double after = 0;
  for (size_t i = 1; i < line.size(); ++i) {
    MeshPoint& end = line[i].end;
    if (i + 1 < line.size()) end.spot.height = mesh_.Height(end.polygon, end.spot.at);
    if (!threats_.Allow(mesh_.ToPoint(line[i - 1].end.spot), mesh_.ToPoint(end.spot))) return false;
    before += LegCost(legs_[from + i - 1], legs_[from + i]);
    after += LegCost(line[i - 1], line[i]);
  }
  if (after > before) return false;
  std::ranges::copy(line, &legs_[from]);
  return true;
}

std::vector<PathPoint> EscapeRoute::Points() const {
  const Navmesh& graph = view_.graph();
  const MeshPoint& start = legs_.front().end;
  std::vector<PathPoint> points{{.position = mesh_.ToPoint(start.spot), .node = start.polygon}};
  double last_unit_cost = 0;
  for (size_t i = 1; i < legs_.size(); ++i) {
    const EscapeLeg& leg = legs_[i];
    const PolygonId crossed = legs_[i - 1].end.polygon;
    const PolygonTraits traits = graph.state(crossed).traits;
    const Edge ground = leg.link != kNoEdge
                            ? mesh_.links()[leg.link].edge
                            : Edge{.needs = traits.needs, .area = static_cast<AreaId>(traits.area)};
    const PathPoint point{.position = mesh_.ToPoint(leg.end.spot),
                          .node = leg.end.polygon,
                          .needs = ground.needs | graph.area_table().needs(ground.area),
                          .area = ground.area,
                          .link = leg.link != kNoEdge};
    const PathPoint& last = points.back();
    if (!point.link && point.position == last.position) continue;
    if (!point.link && view_.UnitCost(crossed) == last_unit_cost && point.area == last.area &&
        point.needs == last.needs) {
      const Point& anchor = points[points.size() - 2].position;
      const double bent = Distance(anchor, last.position) + Distance(last.position, point.position);
      if (bent <= Distance(anchor, point.position) * (1 + 1e-15)) points.pop_back();
    }
    points.push_back(point);
    last_unit_cost = point.link ? 0 : view_.UnitCost(crossed);
  }
  NameUploadedPolygons(view_, points);
  return points;
}

}  // namespace waypost
