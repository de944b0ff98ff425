#include "server/index/visibility/any_angle_index.h"

#include <algorithm>
#include <cmath>

#include "common/status_macros.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

// A ray's direction is rounded to floats. It is widened by that, and the path is then checked.
constexpr double kRayRounding = 1e-7;

absl::Status CheckSuits(const MeshView* view) {
  if (view == nullptr || !view->uniform()) {
    return absl::FailedPreconditionError("the any-angle index needs a navmesh of even cost");
  }
  const PatchedMesh& mesh = view->mesh();
  bool linked = false;
  for (PolygonId origin = 0; origin < mesh.uploaded().polygon_count(); ++origin) {
    mesh.ForEachPiece(origin, [&](PolygonId polygon) {
      for (const uint32_t link : mesh.LinksFrom(polygon))
        linked = linked || view->LinkCost(link) != kInfinity;
    });
  }
  if (!linked) return absl::OkStatus();
  return absl::FailedPreconditionError(
      "the any-angle index cannot hold off-mesh links, and this agent can take one");
}

size_t BytesOf(const VisibilityGraph& graph) {
  return HeapBytes(graph.corners, graph.first_sights, graph.sights);
}

bool IsInLine(Flat from, Flat by, Flat to) {
  return std::abs(Turn(from, to, by)) <= 1e-5 * Dot(to - from, to - from);
}

// Extends a path by a straight line, or gives false if that cannot be walked.
bool Extend(const MeshView& view, const MeshPlace& to, LineTracer& tracer, TautRoute& path) {
  const Flat from = path.turns.back().at;
  int64_t budget = INT64_MAX;
  if (!tracer.Trace(view, {path.route.back().node, from}, to, std::nullopt, budget)) return false;
  auto step = tracer.steps().begin();
  // The last line went round its corner to the corner's own polygon, and this one may go back.
  for (; step != tracer.steps().end() && path.route.size() > 1 &&
         view.mesh().twin(step->edge) == path.route.back().edge;
       ++step) {
    path.route.pop_back();
  }
  const auto last = static_cast<uint32_t>(path.route.size() - 1);
  for (auto turn = path.turns.rbegin(); turn->step > last; ++turn) turn->step = last;
  path.route.insert(path.route.end(), step, tracer.steps().end());
  path.turns.push_back({static_cast<uint32_t>(path.route.size() - 1), to.at});
  path.cost += view.unit_costs().Floor() * Distance(from, to.at);
  return true;
}

}  // namespace

absl::StatusOr<std::unique_ptr<const AnyAngleIndex>> AnyAngleIndex::Build(
    const View& view, const BuildControl& control) {
  const auto* mesh = std::get_if<MeshView>(&view);
  RETURN_IF_ERROR(CheckSuits(mesh));
  ASSIGN_OR_RETURN(VisibilityGraph graph, VisibilityGraph::Build(*mesh, control));
  uint64_t bytes = BytesOf(graph);
  for (const auto& edges : graph.edges) bytes += HeapBytes(edges);
  ASSIGN_OR_RETURN(VisibilityLabels labels, VisibilityLabels::Build(graph, bytes, control));
  graph.edges = decltype(graph.edges)();
  return std::make_unique<const AnyAngleIndex>(std::move(graph), std::move(labels));
}

size_t AnyAngleIndex::bytes() const { return BytesOf(graph_) + labels_.bytes(); }

void AnyAngleIndex::FindInSight(const MeshPlace& place, InSight& corners) const {
  TraceExpansion(place.polygon);
  corners.clear();
  for (const CornerSight& sight : graph_.SightsOf(place.polygon)) {
    const MeshCorner& corner = graph_.corners[sight.corner];
    const Flat way = place.at - corner.place.at;
    const double slack = kRayRounding * (std::abs(way.x) + std::abs(way.y));
    const double inside = std::min(Cross({sight.right_x, sight.right_y}, way),
                                   Cross(way, {sight.left_x, sight.left_y}));
    if (inside < -slack || !(corner.IsTangent(way) || SamePlace(place.at, corner.place.at)))
      continue;
    __builtin_prefetch(labels_.hubs(sight.corner).data());
    __builtin_prefetch(labels_.lengths(sight.corner));
    corners.emplace_back(sight.corner, std::sqrt(Dot(way, way)));
  }
}

void AnyAngleIndex::Meet(Flat start, const Arrival& arrival, Scratch& scratch, Meeting& best,
                         uint64_t& expanded) const {
  InSight& from_goal = scratch.mesh.corners_in_sight[1];
  FindInSight({arrival.point.polygon, arrival.point.spot.at}, from_goal);
  const double* to_hub = scratch.mesh.hub_lengths.data();
  for (const auto& [corner, last_leg] : from_goal) {
    if (Distance(start, graph_.corners[corner].place.at) + last_leg >= best.length) continue;
    ++expanded;
    const std::span<const uint32_t> hubs = labels_.hubs(corner);
    const double* lengths = labels_.lengths(corner);
    double most = best.length - last_leg;
    for (size_t index = 0; index < hubs.size(); ++index) {
      if (to_hub[hubs[index]] + lengths[index] < most) [[unlikely]] {
        most = to_hub[hubs[index]] + lengths[index];
        best = {most + last_leg, &arrival, corner, index};
      }
    }
  }
}

void AnyAngleIndex::ListCorners(const InSight& from_start, const Meeting& meeting,
                                std::vector<uint32_t>& corners) const {
  const uint32_t hub = labels_.hubs(meeting.corner)[meeting.index];
  Meeting first;
  for (const auto& [corner, first_leg] : from_start) {
    const std::span<const uint32_t> hubs = labels_.hubs(corner);
    const auto index = static_cast<size_t>(std::ranges::lower_bound(hubs, hub) - hubs.begin());
    if (index == hubs.size() || hubs[index] != hub) continue;
    const double length = first_leg + labels_.lengths(corner)[index];
    if (length < first.length) first = {length, nullptr, corner, index};
  }
  labels_.AppendWay(first.corner, first.index, corners);
  corners.pop_back();
  const auto middle = static_cast<ptrdiff_t>(corners.size());
  labels_.AppendWay(meeting.corner, meeting.index, corners);
  std::reverse(corners.begin() + middle, corners.end());
}

std::optional<AnyAngleIndex::Finding> AnyAngleIndex::Find(const MeshView& view,
                                                          const MeshPlace& start,
                                                          const Arrivals& arrivals,
                                                          Scratch& scratch,
                                                          uint64_t& expanded) const {
  LineTracer& tracer = scratch.mesh.puller.tracer();
  Meeting best;
  for (const Arrival& arrival : arrivals.all()) {
    const double length = Distance(start.at, arrival.point.spot.at);
    int64_t budget = INT64_MAX;
    if (length < best.length &&
        tracer.Trace(view, start, {arrival.point.polygon, arrival.point.spot.at}, std::nullopt,
                     budget)) {
      best = {length, &arrival};
    }
  }
  std::vector<uint32_t>& corners = scratch.lists[0];
  corners.clear();
  if (best.arrival == nullptr || arrivals.all().size() > 1) {
    InSight& from_start = scratch.mesh.corners_in_sight[0];
    FindInSight(start, from_start);
    // Nothing may throw while the table is not blank.
    for (const Arrival& arrival : arrivals.all())
      scratch.mesh.corners_in_sight[1].reserve(graph_.SightsOf(arrival.point.polygon).size());
    std::vector<double>& to_hub = scratch.mesh.hub_lengths;
    if (to_hub.size() < graph_.corners.size()) to_hub.resize(graph_.corners.size(), kInfinity);
    size_t entries = 0;
    for (const auto& [corner, first_leg] : from_start) {
      const double* length = labels_.lengths(corner);
      for (const uint32_t hub : labels_.hubs(corner))
        to_hub[hub] = std::min(to_hub[hub], first_leg + *length++);
      entries += labels_.hubs(corner).size();
    }
    expanded += from_start.size();
    for (const Arrival& arrival : arrivals.all()) Meet(start.at, arrival, scratch, best, expanded);
    if (graph_.corners.size() < 4 * entries) {
      std::fill_n(to_hub.begin(), graph_.corners.size(), kInfinity);
    } else {
      for (const auto& [corner, first_leg] : from_start) {
        for (const uint32_t hub : labels_.hubs(corner)) to_hub[hub] = kInfinity;
      }
    }
    if (best.arrival == nullptr) return std::nullopt;
    if (best.corner != kNoNode) ListCorners(from_start, best, corners);
  }

  Finding found{{{{start.polygon, kNoEdge}}, {{0, start.at}}}, best.arrival};
  found.path.turns.reserve(corners.size() + 2);
  found.path.route.reserve(8 * corners.size());
  const MeshPlace end{best.arrival->point.polygon, best.arrival->point.spot.at};
  const auto place = [&](size_t index) {
    return index < corners.size() ? graph_.corners[corners[index]].place : end;
  };
  for (size_t index = 0; index <= corners.size(); ++index) {
    // Lengths cannot tell whether a corner that is all but in line needs going round.
    size_t past = index;
    while (past < corners.size() &&
           IsInLine(found.path.turns.back().at, place(past).at, place(past + 1).at))
      ++past;
    while (!Extend(view, place(past), tracer, found.path)) {
      if (past-- == index) return std::nullopt;
    }
    index = past;
  }
  return found;
}

}  // namespace waypost
