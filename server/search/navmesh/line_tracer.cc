#include "server/search/navmesh/line_tracer.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "server/graph/navmesh/funnel.h"

namespace waypost {

bool LineTracer::Trace(const MeshView& view, const MeshPlace& from, const MeshPlace& to,
                       std::optional<double> unit_cost, int64_t& budget) {
  steps_.clear();
  if (from.polygon == to.polygon) return true;
  const PatchedMesh& mesh = view.mesh();
  const double hair = Hair(from.at) + Hair(to.at);
  // A line without length still passes from one polygon to another where they touch.
  const Flat way = SamePlace(from.at, to.at) ? Flat{hair, 0} : to.at - from.at;
  const double slack = hair * (std::abs(way.x) + std::abs(way.y));
  const double length = Dot(way, way);
  untried_.clear();
  touched_.Clear();

  Step here{from.polygon, kNoEdge};
  bool moved = false;
  for (double progress = 0; here.node != to.polygon; steps_.push_back(here)) {
    // Overturned polygons can lead a line round in a circle.
    if (--budget < 0 || steps_.size() > mesh.polygon_limit()) return false;
    Step onward;
    const auto earlier = static_cast<ptrdiff_t>(untried_.size());

    for (const SideId id : mesh.sides(here.node)) {
      if (mesh.is_wall(id) || id == here.edge) continue;
      const Flat start = mesh.start(id) - from.at;
      const Flat end = mesh.end(id) - from.at;
      const double right = Cross(way, start);
      const double left = Cross(way, end);
      const bool right_touches = std::abs(right) <= slack;
      const bool left_touches = std::abs(left) <= slack;
      const bool faces = right <= slack && left >= -slack;
      if (!faces && !right_touches && !left_touches) continue;
      const SideId twin = mesh.twin(id);
      const Step next{mesh.polygon_of(twin), twin};
      const double cost = view.UnitCost(next.node);
      if (unit_cost ? cost != *unit_cost : cost == kInfinity) continue;

      if (!right_touches && !left_touches) {
        const Flat along = end - start;
        // The line ends before this side, on another floor than `to`.
        if (Turn(start, end, way) > hair * (std::abs(along.x) + std::abs(along.y)) &&
            Cross(along, way) < 0) {
          continue;
        }
        if (!mesh.flags(id).forks) {
          onward = next;
          moved = true;
          break;
        }
        if (!mesh.flags(id).folds) untried_.push_back({next, steps_.size(), progress});
        continue;
      }
      const auto [first, last] = std::minmax(
          {Dot(way, right_touches ? start : end), Dot(way, left_touches ? end : start)});
      // At either of its ends, the line may have to turn more than half way round a corner.
      if (!faces && std::abs(first - length) > slack && (moved || std::abs(first) > slack))
        continue;
      // Going back could lead round a corner to another floor.
      if (last < progress - slack || first > length + slack) continue;
      untried_.push_back({next, steps_.size(), std::max(progress, first)});
    }
    // A line along a border is walked on its cheaper side.
    if (!unit_cost) {
      std::ranges::sort(untried_.begin() + earlier, untried_.end(), std::greater(),
                        [&view](const Choice& choice) {
                          return std::pair(view.UnitCost(choice.step.node), choice.step.edge);
                        });
    }
    while (onward.node == kNoNode) {
      if (untried_.empty()) return false;
      const Choice choice = untried_.back();
      untried_.pop_back();
      if (std::exchange(touched_[choice.step.node], 0) == 0) continue;
      steps_.resize(choice.depth);
      progress = choice.progress;
      onward = choice.step;
    }
    here = onward;
  }
  return true;
}

}  // namespace waypost
