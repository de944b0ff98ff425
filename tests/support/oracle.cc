#include "tests/support/oracle.h"

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"

namespace waypost::testing {

Oracle::Oracle(const Graph& graph, Agent agent)
    : graph_(graph), grid_(std::get_if<Grid>(&graph)), agent_(std::move(agent)) {
  moves_.resize(std::visit([](const auto& kind) { return kind.node_count(); }, graph));
  standable_.assign(node_count(), true);
  if (grid_ == nullptr) {
    const auto& waypoints = std::get<WaypointGraph>(graph);
    for (NodeId node = 0; node < node_count(); ++node) standable_[node] = waypoints.exists(node);
    for (NodeId node = 0; node < node_count(); ++node) {
      for (const Edge& edge : waypoints.EdgesFrom(node)) {
        const bool shut = waypoints.doors().IsShut(id(edge.from), id(edge.to));
        if (edge.removed() || (shut && !agent_.ignores_doors)) continue;
        AddEdge(waypoints.area_table(), edge, 0);
      }
    }
    return;
  }
  for (NodeId node = 0; node < node_count(); ++node) {
    const Cell cell = grid_->cell(node);
    standable_[node] = Usable(cell) &&
                       DiscFits(cell.x, cell.y, agent_.radius / grid_->settings().cell_size) &&
                       SquareFits(cell.x, cell.y);
  }
  for (NodeId node = 0; node < node_count(); ++node) {
    if (standable_[node]) AddCellMoves(grid_->cell(node));
  }
  for (const Edge& link : grid_->links()) {
    AddEdge(grid_->area_table(), link, grid_->area_table().needs(grid_->area(link.to)));
  }
}

uint64_t Oracle::id(NodeId node) const {
  return std::visit([node](const auto& kind) { return kind.id(node); }, graph_);
}

Point Oracle::position(NodeId node) const {
  return std::visit([node](const auto& kind) { return kind.position(node); }, graph_);
}

double Oracle::Factor(const AreaTable& areas, AreaId area) const {
  if ((areas.needs(area) & ~agent_.abilities) != 0) return kInfinity;
  for (const AreaCost& cost : agent_.area_costs) {
    if (cost.area == area) return cost.forbidden ? kInfinity : areas.cost(area) * cost.factor;
  }
  return areas.cost(area);
}

bool Oracle::Usable(Cell cell) const {
  return cell.x >= 0 && cell.y >= 0 && cell.x < grid_->width() && cell.y < grid_->height() &&
         grid_->open().Get(cell.x, cell.y) &&
         (agent_.ignores_doors || !grid_->doors().IsShut(grid_->node(cell), grid_->node(cell))) &&
         Factor(grid_->area_table(), grid_->area(grid_->node(cell))) != kInfinity;
}

bool Oracle::DiscFits(double x, double y, double radius) const {
  const int reach = static_cast<int>(radius) + 2;
  for (int row = static_cast<int>(y) - reach; row <= static_cast<int>(y) + reach; ++row) {
    for (int column = static_cast<int>(x) - reach; column <= static_cast<int>(x) + reach;
         ++column) {
      const double gap = std::hypot(std::max(std::abs(column - x) - 0.5, 0.0),
                                    std::max(std::abs(row - y) - 0.5, 0.0));
      if (gap < radius && !Usable({column, row})) return false;
    }
  }
  return true;
}

bool Oracle::SquareFits(double x, double y) const {
  if (agent_.size <= 1) return true;
  const double far = agent_.size - 1 - 1e-6;
  for (auto row = static_cast<int>(std::floor(y + 1e-6)); row <= std::ceil(y + far); ++row) {
    for (auto column = static_cast<int>(std::floor(x + 1e-6)); column <= std::ceil(x + far);
         ++column) {
      if (!Usable({column, row})) return false;
    }
  }
  return true;
}

void Oracle::AddCellMoves(Cell from) {
  const GridSettings& settings = grid_->settings();
  const auto stands = [&](Cell cell) { return Usable(cell) && standable_[grid_->node(cell)]; };
  const int closed_sides_allowed =
      agent_.radius > 0 || agent_.size > 1 ? 0 : static_cast<int>(settings.corner_rule);
  for (int dy = -1; dy <= 1; ++dy) {
    for (int dx = -1; dx <= 1; ++dx) {
      const Cell to{from.x + dx, from.y + dy};
      if (to == from || !stands(to)) continue;
      if (dx != 0 && dy != 0) {
        const int closed_sides = !stands({to.x, from.y}) + !stands({from.x, to.y});
        if (settings.connectivity == Connectivity::kFourWay) continue;
        if (closed_sides > closed_sides_allowed) continue;
      }
      const NodeId node = grid_->node(to);
      const AreaId area = grid_->area(node);
      const double cost = std::hypot(dx, dy) * settings.cell_size * grid_->cost(node) *
                          Factor(grid_->area_table(), area);
      moves_[grid_->node(from)].push_back(
          {node, cost, area, grid_->area_table().needs(area), false});
    }
  }
}

void Oracle::AddEdge(const AreaTable& areas, const Edge& edge, Abilities landing_needs) {
  const double factor = Factor(areas, edge.area);
  if (factor == kInfinity || (edge.needs & ~agent_.abilities) != 0) return;
  if (!standable_[edge.from] || !standable_[edge.to]) return;
  moves_[edge.from].push_back({edge.to, edge.cost * factor, edge.area,
                               edge.needs | areas.needs(edge.area) | landing_needs,
                               grid_ != nullptr});
}

std::vector<double> Oracle::CostsFrom(NodeId source) const {
  boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property,
                        boost::property<boost::edge_weight_t, double>>
      graph(node_count());
  for (NodeId node = 0; node < node_count(); ++node) {
    for (const Move& move : moves_[node]) boost::add_edge(node, move.to, move.cost, graph);
  }
  std::vector<double> costs(node_count());
  boost::dijkstra_shortest_paths(graph, source,
                                 boost::distance_map(costs.data()).distance_inf(kInfinity));
  return costs;
}

NodeId Oracle::NodeOf(const PathPoint& point) const {
  if (grid_ == nullptr) return std::get<WaypointGraph>(graph_).Find(point.node);
  const GridSettings& settings = grid_->settings();
  const auto index = [&](double offset) {
    return static_cast<int>(std::lround(offset / settings.cell_size));
  };
  return grid_->node(
      {index(point.position.x - settings.origin.x), index(point.position.y - settings.origin.y)});
}

double Oracle::CheapestMove(NodeId from, NodeId to, bool link) const {
  double cheapest = kInfinity;
  for (const Move& move : moves_[from]) {
    if (move.to == to && move.link == link) cheapest = std::min(cheapest, move.cost);
  }
  return cheapest;
}

double Oracle::MoveCost(NodeId from, NodeId to, const PathPoint& labels) const {
  double cheapest = kInfinity;
  for (const Move& move : moves_[from]) {
    if (move.to == to && move.area == labels.area && move.needs == labels.needs &&
        move.link == labels.link) {
      cheapest = std::min(cheapest, move.cost);
    }
  }
  return cheapest;
}

double Oracle::RunCost(NodeId from, const PathPoint& to) const {
  const Cell start = grid_->cell(from);
  const Cell span = grid_->cell(NodeOf(to)) - start;
  const int moves = std::max(std::abs(span.x), std::abs(span.y));
  if (moves == 0 || span.x % moves != 0 || span.y % moves != 0) return kInfinity;
  const Cell step{span.x / moves, span.y / moves};
  double cost = 0;
  for (int i = 0; i < moves; ++i) {
    cost += MoveCost(grid_->node(start + step * i), grid_->node(start + step * (i + 1)), to);
  }
  return cost;
}

double Oracle::LineCost(NodeId from, const PathPoint& to) const {
  const Cell start = grid_->cell(from);
  const NodeId end = NodeOf(to);
  const Cell span = grid_->cell(end) - start;
  const double radius = std::max(agent_.radius / grid_->settings().cell_size - 1e-6, 1e-10);
  const int samples = 32 * (std::abs(span.x) + std::abs(span.y));
  for (int i = 1; i <= samples; ++i) {
    const double x = start.x + span.x * static_cast<double>(i) / samples;
    const double y = start.y + span.y * static_cast<double>(i) / samples;
    if (!DiscFits(x, y, radius) || !SquareFits(x, y)) return kInfinity;
    const Cell cell{static_cast<int>(std::lround(x)), static_cast<int>(std::lround(y))};
    const NodeId node = grid_->node(cell);
    const bool on_border = std::max(std::abs(x - cell.x), std::abs(y - cell.y)) > 0.4999;
    if (on_border || node == from) continue;
    if (grid_->area(node) != to.area || grid_->cost(node) != grid_->cost(end)) return kInfinity;
  }
  return std::hypot(span.x, span.y) * grid_->settings().cell_size * grid_->cost(end) *
         Factor(grid_->area_table(), to.area);
}

absl::StatusOr<double> Oracle::Walk(const std::vector<PathPoint>& points, PathShape shape) const {
  if (points.empty()) return absl::InternalError("the path has no points");
  double total = 0;
  for (size_t i = 0; i < points.size(); ++i) {
    const PathPoint& point = points[i];
    const NodeId node = NodeOf(point);
    if (node >= node_count() || !standable_[node] || position(node) != point.position) {
      return absl::InternalError(absl::StrCat("the agent cannot stand on point ", i));
    }
    if (i == 0) continue;
    const NodeId from = NodeOf(points[i - 1]);
    const bool one_move = grid_ == nullptr || point.link || shape == PathShape::kEveryNode;
    double cost = one_move ? MoveCost(from, node, point) : RunCost(from, point);
    if (!one_move && shape == PathShape::kSmoothed) cost = std::min(cost, LineCost(from, point));
    if (cost == kInfinity) {
      return absl::InternalError(absl::StrCat("the segment to point ", i, ", from node ", from,
                                              " to ", node, ", is illegal or mislabelled"));
    }
    total += cost;
  }
  return total;
}

}  // namespace waypost::testing
