#include "tests/support/worlds.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace waypost::testing {
namespace {

EdgeTraits RandomTraits(Dice& dice, bool has_length) {
  EdgeTraits traits;
  traits.two_way = dice.Chance(0.6);
  if (!has_length || dice.Chance(0.5)) {
    traits.cost = dice.Chance(0.5) ? dice.Between(0, 4) : dice.Real(0, 40);
  }
  if (traits.two_way && dice.Chance(0.3)) traits.reverse_cost = dice.Real(0, 40);
  if (dice.Chance(0.3)) traits.area = static_cast<uint32_t>(dice.Between(0, 2));
  if (dice.Chance(0.15)) traits.needs = dice.Chance(0.5) ? kJump : kDoor | (1U << 20);
  return traits;
}

void Scatter(Dice& dice, std::vector<std::string>& rows, char mark, int patches) {
  const auto height = static_cast<int>(rows.size());
  const auto width = static_cast<int>(rows[0].size());
  for (int patch = 0; patch < patches; ++patch) {
    const Point centre{dice.Real(0, width), dice.Real(0, height)};
    const double long_side = dice.Real(1, 2 + std::max(width, height) / 6.0);
    const double short_side = dice.Real(0.5, 3.5);
    const double angle = dice.Chance(0.5) ? dice.Between(0, 3) * std::atan(1) : dice.Real(0, 4);
    const bool round = dice.Chance(0.25);
    for (size_t y = 0; y < rows.size(); ++y) {
      for (size_t x = 0; x < rows[y].size(); ++x) {
        const double dx = static_cast<double>(x) - centre.x;
        const double dy = static_cast<double>(y) - centre.y;
        const double along = (dx * std::cos(angle) + dy * std::sin(angle)) / long_side;
        const double across = (dy * std::cos(angle) - dx * std::sin(angle)) / short_side;
        if (round ? std::hypot(along, across / 2) < 1
                  : std::abs(along) < 1 && std::abs(across) < 1) {
          rows[y][x] = mark;
        }
      }
    }
  }
}

}  // namespace

void Require(const absl::Status& status) {
  if (!status.ok()) throw std::invalid_argument(status.ToString());
}

Grid DrawGrid(const std::vector<std::string>& rows, GridSettings settings,
              const std::vector<DrawnLink>& links) {
  settings.width = static_cast<uint32_t>(rows[0].size());
  settings.height = static_cast<uint32_t>(rows.size());
  GridBuilder builder = GridBuilder::Create(settings).value();
  Require(builder.AddAreaType({kWater, "water", 1, kSwim}));
  Require(builder.AddAreaType({kRoad, "road", 1, 0}));
  for (size_t y = 0; y < rows.size(); ++y) {
    for (size_t x = 0; x < rows[y].size(); ++x) {
      const Cell cell{static_cast<int>(x), static_cast<int>(y)};
      const char mark = rows[y][x];
      if (mark == '#') builder.Block(cell);
      if (mark == '~' || mark == '=') builder.SetArea(cell, mark == '~' ? kWater : kRoad);
      if (mark >= '1' && mark <= '9') Require(builder.SetCost(cell, mark - '0'));
    }
  }
  for (const DrawnLink& link : links) Require(builder.AddLink(link.from, link.to, link.traits));
  return std::move(builder).Build();
}

std::vector<Point> FindMarks(const std::vector<std::string>& rows, char mark) {
  std::vector<Point> points;
  for (size_t y = 0; y < rows.size(); ++y) {
    for (size_t x = 0; x < rows[y].size(); ++x) {
      if (rows[y][x] == mark) points.push_back({static_cast<double>(x), static_cast<double>(y)});
    }
  }
  return points;
}

std::vector<std::string> RandomWalls(Dice& dice, int width, int height) {
  std::vector<std::string> rows(static_cast<size_t>(height),
                                std::string(static_cast<size_t>(width), '.'));
  Scatter(dice, rows, '#', dice.Between(0, 1 + (width + height) / 8));
  const double noise = dice.Chance(0.4) ? 0 : std::pow(dice.Real(0, 0.6), 2);
  for (std::string& row : rows) {
    for (char& cell : row) cell = dice.Chance(noise) ? '#' : cell;
  }
  return rows;
}

Grid RandomGrid(Dice& dice) {
  // Some are long enough for scans to cross a word, in either direction.
  int width = dice.Chance(0.25) ? dice.Between(60, 135) : dice.Between(1, 30);
  int height = dice.Between(1, 24);
  if (dice.Chance(0.5)) std::swap(width, height);
  std::vector<std::string> rows = RandomWalls(dice, width, height);
  for (const char mark : {'~', '=', '3', '7'}) {
    if (dice.Chance(mark < '=' ? 0.15 : 0.4)) Scatter(dice, rows, mark, 2);
  }

  GridSettings settings;
  if (dice.Chance(0.25)) {
    settings.connectivity = Connectivity::kFourWay;
  } else if (dice.Chance(0.5)) {
    settings.corner_rule = dice.Chance(0.5) ? CornerRule::kCutOne : CornerRule::kCutBoth;
  }
  if (dice.Chance(0.3)) {
    settings.cell_size = dice.Real(0.2, 3);
    settings.origin = {dice.Real(-50, 50), dice.Real(-50, 50), dice.Real(-5, 5)};
  }
  std::vector<DrawnLink> links;
  const auto any_cell = [&] {
    return Cell{dice.Between(0, width - 1), dice.Between(0, height - 1)};
  };
  const auto open = [&](Cell cell) {
    return rows[static_cast<size_t>(cell.y)][static_cast<size_t>(cell.x)] != '#';
  };
  for (int left = dice.Chance(0.3) ? dice.Between(1, 12) : 0; left > 0; --left) {
    const DrawnLink link{any_cell(), any_cell(), RandomTraits(dice, true)};
    if (open(link.from) && open(link.to) && link.from != link.to) links.push_back(link);
  }
  return DrawGrid(rows, settings, links);
}

WaypointGraph RandomWaypoints(Dice& dice) {
  WaypointGraphBuilder builder;
  Require(builder.AddAreaType({kWater, "water", 2.5, kSwim}));
  Require(builder.AddAreaType({kRoad, "road", 0.5, 0}));
  const int count = dice.Between(1, 150);
  const bool placed = dice.Chance(0.75);
  const bool flat = dice.Chance(0.5);
  const bool costs_are_lengths = placed && dice.Chance(0.5);
  const uint64_t stride = dice.Chance(0.5) ? 1 : 1'000'000'007;
  const auto id = [stride](int node) { return 5 + stride * static_cast<uint64_t>(node); };
  for (int node = 0; node < count; ++node) {
    const Point position{node + dice.Real(-9, 9), dice.Real(-20, 20), flat ? 0 : dice.Real(0, 9)};
    Require(builder.AddNode(id(node), placed ? std::optional(position) : std::nullopt));
  }
  const int reach = dice.Between(2, 40);
  for (int left = dice.Between(0, 4 * count); left > 0; --left) {
    const int from = dice.Between(0, count - 1);
    const int to = std::clamp(from + dice.Between(-reach, reach), 0, count - 1);
    EdgeTraits traits = RandomTraits(dice, placed);
    if (costs_are_lengths) traits.cost = traits.reverse_cost = std::nullopt;
    Require(builder.AddEdge(id(from), id(to), traits));
  }
  return std::move(builder).Build().value();
}

Agent RandomAgent(Dice& dice, const Graph& graph) {
  Agent agent;
  for (const Abilities ability : {kSwim, kJump, kDoor, 1U << 20}) {
    if (dice.Chance(0.6)) agent.abilities |= ability;
  }
  for (uint32_t area = 0; area <= kRoad; ++area) {
    if (!dice.Chance(0.25)) continue;
    agent.area_costs.push_back({area, std::pow(10, dice.Real(-1, 1)), dice.Chance(0.1 * area)});
  }
  if (const auto* grid = std::get_if<Grid>(&graph); grid != nullptr && dice.Chance(0.3)) {
    agent.radius = dice.Real(0.1, 1.8) * grid->settings().cell_size;
  } else if (grid != nullptr && dice.Chance(0.25)) {
    agent.size = dice.Chance(0.7) ? 2 : 3;
  }
  return agent;
}

}  // namespace waypost::testing
