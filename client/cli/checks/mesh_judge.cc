#include "client/cli/checks/mesh_judge.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/cli/output/text.h"

namespace waypost::cli {
namespace {

// A shortest path runs along walls and through their corners, so rounding must be allowed for.
constexpr double kSlack = 1e-6;
constexpr double kLengthTolerance = 1e-4;

}  // namespace

MeshJudge::MeshJudge(const v1::Graph& graph) {
  std::array<const v1::AreaType*, 256> areas;
  areas.fill(&v1::AreaType::default_instance());
  for (const v1::AreaType& type : graph.area_types()) areas.at(type.id()) = &type;
  for (const v1::NavmeshPolygon& polygon : graph.navmesh().polygons()) {
    const v1::AreaType& area = *areas.at(polygon.area());
    if (polygon.blocked() || polygon.needs() != 0 || area.needs() != 0) continue;
    if ((polygon.has_cost() && polygon.cost() != 1) || (area.has_cost() && area.cost() != 1)) {
      costs_are_lengths_ = false;
    }
    AddFloor(polygon);
  }
}

void MeshJudge::AddFloor(const v1::NavmeshPolygon& polygon) {
  const Spot first = {polygon.corners(0).x(), polygon.corners(0).y()};
  Floor floor = {{}, first, first};
  double area = 0;
  Spot last = first;
  for (const v1::Point& corner : polygon.corners()) {
    const Spot at = {corner.x(), corner.y()};
    area += (last.x - first.x) * (at.y - first.y) - (last.y - first.y) * (at.x - first.x);
    floor.min = {std::min(floor.min.x, at.x - kSlack), std::min(floor.min.y, at.y - kSlack)};
    floor.max = {std::max(floor.max.x, at.x + kSlack), std::max(floor.max.y, at.y + kSlack)};
    floor.corners.push_back(at);
    last = at;
  }
  if (area < 0) std::ranges::reverse(floor.corners);
  floors_.push_back(std::move(floor));
}

bool MeshJudge::Covers(Spot from, Spot to) const {
  const Spot min = {std::min(from.x, to.x), std::min(from.y, to.y)};
  const Spot max = {std::max(from.x, to.x), std::max(from.y, to.y)};
  // The stretch of the segment in each polygon, as fractions of its length.
  std::vector<std::pair<double, double>> stretches;
  for (const Floor& floor : floors_) {
    if (floor.min.x > max.x || floor.max.x < min.x || floor.min.y > max.y || floor.max.y < min.y) {
      continue;
    }
    double enter = 0;
    double leave = 1;
    Spot a = floor.corners.back();
    for (const Spot b : floor.corners) {
      const double slack = kSlack * std::hypot(b.x - a.x, b.y - a.y);
      const auto depth = [&](Spot at) {
        return (b.x - a.x) * (at.y - a.y) - (b.y - a.y) * (at.x - a.x) + slack;
      };
      const double start = depth(from);
      const double end = depth(to);
      if (start < 0) enter = std::max(enter, end < 0 ? 2 : start / (start - end));
      if (start >= 0 && end < 0) leave = std::min(leave, start / (start - end));
      a = b;
    }
    if (enter <= leave) stretches.emplace_back(enter, leave);
  }
  std::ranges::sort(stretches);
  double covered = 0;
  for (const auto& [enter, leave] : stretches) {
    if (enter <= covered) covered = std::max(covered, leave);
  }
  return covered >= 1;
}

Verdict MeshJudge::Judge(const Scenario& scenario, const v1::PathReply& reply) const {
  const Spot start = {scenario.start_x, scenario.start_y};
  const Spot goal = {scenario.goal_x, scenario.goal_y};
  // The server moves such an end onto the mesh, and the length given is not for that path.
  if (!Covers(start, start) || !Covers(goal, goal)) return {Verdict::kBlocked};
  const v1::Outcome expected = scenario.HasPath() ? v1::OUTCOME_FOUND : v1::OUTCOME_UNREACHABLE;
  if (reply.outcome() != expected) return WrongOutcome(reply.outcome(), expected);
  return scenario.HasPath() ? JudgePath(scenario, reply) : Verdict();
}

Verdict MeshJudge::JudgePath(const Scenario& scenario, const v1::PathReply& reply) const {
  const auto is_at = [](const v1::PathPoint& point, double x, double y) {
    return std::hypot(point.x() - x, point.y() - y) <= 10 * kSlack;
  };
  if (reply.points().empty() || !is_at(reply.points(0), scenario.start_x, scenario.start_y) ||
      !is_at(*reply.points().rbegin(), scenario.goal_x, scenario.goal_y)) {
    return MissedEnd();
  }
  double walked = 0;
  bool priced = costs_are_lengths_;
  for (int i = 1; i < reply.points_size(); ++i) {
    const v1::PathPoint& from = reply.points(i - 1);
    const v1::PathPoint& to = reply.points(i);
    walked += std::hypot(to.x() - from.x(), to.y() - from.y(), to.z() - from.z());
    priced = priced && !to.link();
    if (to.link() || Covers({from.x(), from.y()}, {to.x(), to.y()})) continue;
    return {Verdict::kIllegal,
            absl::StrCat("the path leaves the mesh between ", FormatPosition(from.x(), from.y(), 0),
                         " and ", FormatPosition(to.x(), to.y(), 0))};
  }
  if (priced && std::abs(walked - reply.cost()) > kSlack * walked) {
    return WrongCost(walked, reply.cost());
  }
  const double excess = reply.cost() - scenario.length;
  const double tolerance = kLengthTolerance * scenario.length;
  const bool shortest = reply.optimal() || reply.planner() == v1::PLANNER_ANY_ANGLE;
  if (excess < -tolerance || (shortest && excess > tolerance)) {
    return WrongLength(reply.cost(), scenario.length);
  }
  return {};
}

}  // namespace waypost::cli
