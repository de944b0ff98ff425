#include "client/cli/checks/verdict.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "client/cli/checks/path_walker.h"
#include "client/cli/output/text.h"

namespace waypost::cli {
namespace {

bool CanStand(const GridReader& grid, double x, double y) {
  const auto nearest = [](double at, int size) {
    return static_cast<int>(std::clamp<double>(std::round(at), -1, size));
  };
  return grid.IsWalkable(nearest(x, grid.width()), nearest(y, grid.height()));
}

bool IsInCell(const GridReader& grid, const v1::PathPoint& point, double x, double y) {
  const v1::Point cell = CellCoordinates(grid.grid(), point.x(), point.y());
  return std::abs(cell.x() - x) <= 0.5 && std::abs(cell.y() - y) <= 0.5;
}

v1::Outcome ExpectedOutcome(const GridReader& grid, const Scenario& scenario) {
  if (!CanStand(grid, scenario.start_x, scenario.start_y)) return v1::OUTCOME_START_OFF_GRAPH;
  if (!CanStand(grid, scenario.goal_x, scenario.goal_y)) return v1::OUTCOME_GOAL_OFF_GRAPH;
  return scenario.HasPath() ? v1::OUTCOME_FOUND : v1::OUTCOME_UNREACHABLE;
}

Verdict JudgePath(const GridReader& grid, const Scenario& scenario, double tolerance,
                  const v1::PathReply& reply) {
  const absl::StatusOr<double> walked = WalkPath(grid, reply);
  if (!walked.ok()) return {Verdict::kIllegal, std::string(walked.status().message())};
  if (!IsInCell(grid, reply.points(0), scenario.start_x, scenario.start_y) ||
      !IsInCell(grid, *reply.points().rbegin(), scenario.goal_x, scenario.goal_y)) {
    return MissedEnd();
  }
  constexpr double kRounding = 1e-6;
  if (std::abs(*walked - reply.cost()) > kRounding * *walked) {
    return WrongCost(*walked, reply.cost());
  }
  const double length = reply.cost() / CellSize(grid.grid());
  const double bound = reply.optimal() ? 1 : reply.bound();
  if (length < scenario.length - tolerance ||
      (bound > 0 && length > (scenario.length + tolerance) * bound)) {
    return WrongLength(length, scenario.length);
  }
  return {};
}

}  // namespace

Verdict WrongOutcome(v1::Outcome outcome, v1::Outcome expected) {
  return {Verdict::kWrong,
          absl::StrCat("the outcome is ", EnumWord(outcome), ", not ", EnumWord(expected))};
}

Verdict WrongLength(double length, double expected) {
  return {Verdict::kWrong,
          absl::StrCat("the length is ", FormatNumber(length), ", not ", FormatNumber(expected))};
}

Verdict WrongCost(double walked, double claimed) {
  return {Verdict::kIllegal, absl::StrCat("the moves cost ", FormatNumber(walked),
                                          " but the reply says ", FormatNumber(claimed))};
}

Verdict MissedEnd() { return {Verdict::kIllegal, "the path does not join the start to the goal"}; }

Verdict Judge(const GridReader& grid, const Scenario& scenario, double tolerance,
              const v1::PathReply& reply) {
  const v1::Outcome expected = ExpectedOutcome(grid, scenario);
  if (reply.outcome() != expected) return WrongOutcome(reply.outcome(), expected);
  if (expected == v1::OUTCOME_FOUND) return JudgePath(grid, scenario, tolerance, reply);
  return {expected == v1::OUTCOME_UNREACHABLE ? Verdict::kMatched : Verdict::kBlocked};
}

}  // namespace waypost::cli
