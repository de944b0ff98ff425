#include "server/search/timed/mesh_walker.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace waypost {

MeshWalker::MeshWalker(const MeshView& view, const Arrivals& arrivals, std::vector<PathPoint> guide,
                       double speed)
    : view_(view),
      mesh_(view.mesh()),
      arrivals_(arrivals),
      guide_(std::move(guide)),
      speed_(speed),
      first_side_node_(NodesOf(mesh_, mesh_.links().limit()).first),
      guide_node_(first_side_node_ + mesh_.side_limit()) {
  Pose last = start();
  for (size_t point = 1; point < guide_.size(); ++point) {
    const Pose pose = PoseOfGuide(point);
    const auto polygon = static_cast<PolygonId>(guide_[point].node);
    if (!guide_[point].link) onward_[last.key()] = {pose, polygon};
    if (pose.node == guide_node_) guide_on_[polygon].push_back(pose);
    last = pose;
  }
}

// The end of a link and an arrival keep their own poses, which timetables and the search know.
Pose MeshWalker::PoseOfGuide(size_t point) const {
  const Spot spot = mesh_.ToSpot(guide_[point].position);
  const size_t landing = point + 1 < guide_.size() && guide_[point + 1].link ? point + 1 : point;
  if (guide_[landing].link) {
    const auto links = mesh_.LinksInto(static_cast<PolygonId>(guide_[landing].node));
    for (const uint32_t link : links) {
      if (landing == point && mesh_.links()[link].end.at == spot.at)
        return {NodesOf(mesh_, link).second};
      if (landing != point && mesh_.links()[link].start.at == spot.at)
        return {NodesOf(mesh_, link).first};
    }
  }
  if (point + 1 == guide_.size()) {
    for (const Arrival& arrival : arrivals_.all()) {
      if (arrival.point.spot != spot) continue;
      const PolygonId polygon = arrival.point.polygon;
      return {polygon, static_cast<uint32_t>(&arrival - arrivals_.On(polygon).data())};
    }
  }
  return {guide_node_, static_cast<uint32_t>(point)};
}

uint32_t MeshWalker::StopsOn(SideId side) const {
  constexpr double kMostStops = 4;
  const double length = Distance(mesh_.start(side), mesh_.end(side));
  return static_cast<uint32_t>(
      std::clamp(std::ceil(length / mesh_.typical_length()), 1.0, kMostStops));
}

Point MeshWalker::PositionOf(Pose pose) const {
  if (pose.node == guide_node_) return guide_[pose.manner].position;
  if (pose.node >= first_side_node_) {
    const SideId side = pose.node - first_side_node_;
    const Flat at =
        Between(mesh_.start(side), mesh_.end(side), (pose.manner + 0.5) / StopsOn(side));
    return mesh_.ToPoint({at, mesh_.Height(mesh_.polygon_of(side), at)});
  }
  if (pose.node < mesh_.polygon_limit())
    return mesh_.ToPoint(arrivals_.On(pose.node)[pose.manner].point.spot);
  const NodeId end = pose.node - mesh_.polygon_limit();
  return mesh_.ToPoint(end % 2 == 0 ? mesh_.links()[end / 2].start : mesh_.links()[end / 2].end);
}

void MeshWalker::ForEachMove(Pose pose, absl::FunctionRef<void(const Move&)> visit) const {
  if (pose.node < mesh_.polygon_limit()) return;
  if (const auto next = onward_.find(pose.key()); next != onward_.end()) {
    Walk(PositionOf(pose), next->second.first, next->second.second, visit);
  }
  if (pose.node == guide_node_) {
    CrossPolygon(pose, static_cast<PolygonId>(guide_[pose.manner].node), visit);
  } else if (pose.node >= first_side_node_) {
    CrossPolygon(pose, mesh_.polygon_of(pose.node - first_side_node_), visit);
    CrossPolygon(pose, mesh_.neighbour(pose.node - first_side_node_), visit);
  } else {
    const uint32_t link = (pose.node - mesh_.polygon_limit()) / 2;
    const Edge& edge = mesh_.links()[link].edge;
    const auto [start, end] = NodesOf(mesh_, link);
    CrossPolygon(pose, pose.node == start ? edge.from : edge.to, visit);
    if (const double cost = view_.LinkCost(link); pose.node == start && cost != kInfinity) {
      visit({{end}, kLinkEdge + link, cost / speed_, true});
    }
  }
}

void MeshWalker::Walk(const Point& from, Pose to, PolygonId polygon,
                      absl::FunctionRef<void(const Move&)> visit) const {
  visit({to, polygon, view_.UnitCost(polygon) * Distance(from, PositionOf(to)) / speed_});
}

void MeshWalker::CrossPolygon(Pose from, PolygonId polygon,
                              absl::FunctionRef<void(const Move&)> visit) const {
  if (!view_.CanUse(polygon)) return;
  const Point position = PositionOf(from);
  const auto walk = [&](Pose to) {
    if (to.key() != from.key()) Walk(position, to, polygon, visit);
  };
  for (const SideId id : mesh_.sides(polygon)) {
    if (mesh_.is_wall(id)) continue;
    const SideId side = std::min(id, mesh_.twin(id));
    if (first_side_node_ + side == from.node) continue;
    for (uint32_t stop = 0; stop < StopsOn(side); ++stop) walk({first_side_node_ + side, stop});
  }
  for (const uint32_t link : mesh_.LinksFrom(polygon)) walk({NodesOf(mesh_, link).first});
  if (const auto on = guide_on_.find(polygon); on != guide_on_.end())
    std::ranges::for_each(on->second, walk);
  for (uint32_t arrival = 0; arrival < arrivals_.On(polygon).size(); ++arrival)
    walk({polygon, arrival});
}

}  // namespace waypost
