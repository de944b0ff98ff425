#include "client/cli/checks/path_walker.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/cli/output/text.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

struct Cell {
  int x = 0;
  int y = 0;

  bool operator==(const Cell&) const = default;
  bool Is(const v1::Cell& cell) const {
    return std::cmp_equal(x, cell.x()) && std::cmp_equal(y, cell.y());
  }
};

absl::Status Illegal(Cell from, Cell to, const char* why) {
  return absl::InternalError(
      absl::StrCat("the move from ", from.x, ",", from.y, " to ", to.x, ",", to.y, " ", why));
}

absl::StatusOr<Cell> CellUnder(const GridReader& grid, const v1::PathPoint& point) {
  constexpr double kRounding = 1e-3;
  const v1::Point at = CellCoordinates(grid.grid(), point.x(), point.y());
  const double x = std::round(at.x());
  const double y = std::round(at.y());
  if (std::hypot(at.x() - x, at.y() - y) < kRounding && x >= 0 && y >= 0 && x < grid.width() &&
      y < grid.height() && grid.IsWalkable(static_cast<int>(x), static_cast<int>(y))) {
    return Cell{static_cast<int>(x), static_cast<int>(y)};
  }
  return absl::InternalError(absl::StrCat("the point ", FormatPosition(point.x(), point.y(), 0),
                                          " is not the centre of a walkable cell"));
}

bool AllowsDiagonal(const GridReader& grid, Cell from, Cell to) {
  if (grid.grid().connectivity() == v1::CONNECTIVITY_FOUR_WAY) return false;
  const bool one = grid.IsWalkable(from.x, to.y);
  const bool other = grid.IsWalkable(to.x, from.y);
  if (grid.grid().corner_rule() == v1::CORNER_RULE_CUT_BOTH) return true;
  return grid.grid().corner_rule() == v1::CORNER_RULE_CUT_ONE ? one || other : one && other;
}

absl::StatusOr<double> WalkRun(const GridReader& grid, Cell from, Cell to) {
  const int dx = std::clamp(to.x - from.x, -1, 1);
  const int dy = std::clamp(to.y - from.y, -1, 1);
  const bool diagonal = dx != 0 && dy != 0;
  if (diagonal && std::abs(to.x - from.x) != std::abs(to.y - from.y)) {
    return Illegal(from, to, "is neither straight nor diagonal");
  }
  double cost = 0;
  while (from != to) {
    const Cell next = {from.x + dx, from.y + dy};
    if (!grid.IsWalkable(next.x, next.y)) return Illegal(from, next, "enters a blocked cell");
    if (diagonal && !AllowsDiagonal(grid, from, next)) {
      return Illegal(from, next, "is a diagonal that the grid forbids");
    }
    cost += grid.Cost(next.x, next.y);
    from = next;
  }
  return cost * std::hypot(dx, dy) * CellSize(grid.grid());
}

absl::StatusOr<double> TakeLink(const GridReader& grid, Cell from, Cell to) {
  const double distance = std::hypot(to.x - from.x, to.y - from.y) * CellSize(grid.grid());
  double cheapest = std::numeric_limits<double>::infinity();
  for (const v1::GridLink& link : grid.grid().links()) {
    const bool forward = from.Is(link.source()) && to.Is(link.target());
    const bool back = link.two_way() && from.Is(link.target()) && to.Is(link.source());
    if ((!forward && !back) || (link.needs() | grid.AreaNeeds(link.area())) != 0) continue;
    double cost = link.has_cost() ? link.cost() : distance;
    if (!forward && link.has_reverse_cost()) cost = link.reverse_cost();
    cheapest = std::min(cheapest, cost * grid.AreaCost(link.area()));
  }
  if (std::isinf(cheapest)) return Illegal(from, to, "follows no link that the agent can use");
  return cheapest;
}

}  // namespace

absl::StatusOr<double> WalkPath(const GridReader& grid, const v1::PathReply& reply) {
  if (reply.points().empty()) return absl::InternalError("the path has no points");
  ASSIGN_OR_RETURN(Cell from, CellUnder(grid, reply.points(0)));
  double total = 0;
  for (int i = 1; i < reply.points_size(); ++i) {
    const v1::PathPoint& point = reply.points(i);
    ASSIGN_OR_RETURN(const Cell to, CellUnder(grid, point));
    ASSIGN_OR_RETURN(const double cost,
                     point.link() ? TakeLink(grid, from, to) : WalkRun(grid, from, to));
    total += cost;
    from = to;
  }
  return total;
}

}  // namespace waypost::cli
