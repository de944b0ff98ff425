#include "tests/support/navmesh/path_survey.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "tests/support/blocking_engine.h"
#include "tests/support/navmesh/mesh_reference.h"

namespace waypost::testing {
namespace {

PathAudit AuditReply(const MeshOracle& oracle, const PathReply& reply) {
  return AuditPath(oracle, reply.points, static_cast<PolygonId>(reply.start.value().node),
                   static_cast<PolygonId>(reply.goal.value().node));
}

}  // namespace

void FaultCount::Add(const std::string& example) {
  if (++count <= 3) absl::StrAppend(&examples, example, "\n");
}

void ExcessTally::Add(double cost, double yardstick, const WorldTrip& trip) {
  const double percent = cost == yardstick ? 0 : 100 * (cost / yardstick - 1);
  ++count;
  sum += percent;
  if (percent <= worst) return;
  worst = percent;
  worst_trip = trip;
}

std::string DescribePath(const WorldTrip& trip, const PathReply& reply) {
  constexpr size_t kMostPoints = 12;
  std::string text =
      absl::StrFormat("%s (planner %d, outcome %d, cost %g, %d points):", trip.Describe(),
                      static_cast<int>(reply.planner), static_cast<int>(reply.outcome), reply.cost,
                      reply.points.size());
  for (size_t i = 0; i < std::min(kMostPoints, reply.points.size()); ++i) {
    const Point& at = reply.points[i].position;
    absl::StrAppendFormat(&text, " %.3f,%.3f,%.3f", at.x, at.y, at.z);
  }
  return text;
}

std::vector<std::pair<const char*, const FaultCount*>> PathSurvey::Faults() const {
  return {{"paths that leave the mesh", &off_mesh},
          {"loops and spurs", &loops},
          {"droppable turning points", &droppable},
          {"clear lines not taken", &missed_lines},
          {"wrong costs", &mispriced},
          {"wrong outcomes", &wrong_outcomes},
          {"any-angle paths not shortest", &beaten_any_angle},
          {"goals only Detour reaches", &only_detour_reaches},
          {"goals only Waypost reaches", &only_waypost_reaches}};
}

PathReply PathSurvey::Find(const WorldTrip& trip, PlannerKind planner) {
  PathQuery query = Between(trip.start, trip.goal, planner);
  query.agent = oracle_.agent();
  query.no_cache = true;
  return testing::Ask(engine_, query).value();
}

PathSurvey::Path PathSurvey::Ask(const WorldTrip& trip, PlannerKind planner) {
  return Audit(trip, Find(trip, planner));
}

PathSurvey::Path PathSurvey::Audit(const WorldTrip& trip, PathReply reply) {
  Path path{std::move(reply), {}};
  if (!path.found()) {
    if (path.reply.outcome != Outcome::kUnreachable) {
      wrong_outcomes.Add(DescribePath(trip, path.reply));
    }
    return path;
  }
  ++found;
  const PathAudit& audit = path.audit = AuditReply(oracle_, path.reply);
  const auto example = [&] { return audit.Faults() + DescribePath(trip, path.reply); };
  if (audit.leaves_mesh) {
    off_mesh.Add(example());
    return path;
  }
  if (audit.loops) loops.Add(example());
  if (audit.droppable) droppable.Add(example());
  if (audit.misses_line) missed_lines.Add(example());
  if (std::abs(audit.cost - path.reply.cost) > 0.01 + 1e-3 * audit.cost) {
    mispriced.Add(absl::StrCat("its points cost ", audit.cost, "; ", example()));
  }
  return path;
}

void PathSurvey::CompareWithDetour(const WorldTrip& trip, const Path& path,
                                   const DetourWindows& detour) {
  const DetourWindows::Window* window = detour.For(trip);
  if (window == nullptr) return;
  DetourPeer& peer = *window->peer;
  // Only where both have placed an end alike is it the same question.
  const auto place = [&](const Point& point) {
    const Point asked = detour.InDetourAxes(point);
    const std::optional<DetourPeer::Place> nearest = peer.Nearest(asked, 1);
    return nearest && Distance(nearest->at, asked) < 0.01 ? nearest : std::nullopt;
  };
  const std::optional<DetourPeer::Place> from = place(trip.start);
  const std::optional<DetourPeer::Place> to = place(trip.goal);
  if (!from || !to) return;
  const bool reaches =
      peer.Joins(*from, *to) && (peer.PathLength(*from, *to) || peer.ran_out_of_nodes());
  const bool leaves_window = std::ranges::any_of(path.reply.points, [&](const PathPoint& point) {
    const double z = detour.InDetourAxes(point.position).z;
    return z < window->low + 1 || z > window->high - 1;
  });
  if (leaves_window && !reaches) return;
  ++compared_with_detour;
  if (reaches == path.found()) return;
  (reaches ? only_detour_reaches : only_waypost_reaches).Add(DescribePath(trip, path.reply));
}

void PathSurvey::CompareWithAnyAngle(const WorldTrip& trip, const Path& path) {
  if (!path.found() || path.audit.leaves_mesh) return;
  const Path shortest = Ask(trip, PlannerKind::kAnyAngle);
  if (!shortest.found()) {
    wrong_outcomes.Add(DescribePath(trip, shortest.reply));
    return;
  }
  --found;
  if (shortest.audit.leaves_mesh) return;
  over_any_angle.Add(path.audit.flat_cost, shortest.audit.flat_cost, trip);
  if (shortest.audit.flat_cost > path.audit.flat_cost + 0.05) {
    beaten_any_angle.Add(absl::StrCat("as seen from above ", shortest.audit.flat_cost, " against ",
                                      path.audit.flat_cost, "; ",
                                      DescribePath(trip, shortest.reply)));
  }
}

void PathSurvey::CompareWithReference(const WorldTrip& trip, const Path& path) {
  if (!path.found() || path.audit.leaves_mesh) return;
  const auto end = [this](const std::optional<Snap>& snap) {
    return MeshPoint{static_cast<PolygonId>(snap.value().node),
                     oracle_.mesh().ToSpot(snap.value().position)};
  };
  const double reference = ReferenceCost(oracle_, end(path.reply.start), end(path.reply.goal));
  if (reference == kInfinity) {
    wrong_outcomes.Add(DescribePath(trip, path.reply));
    return;
  }
  over_reference.Add(path.audit.flat_cost, reference, trip);
}

}  // namespace waypost::testing
