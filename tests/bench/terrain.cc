#include "tests/bench/terrain.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "tests/support/oracle.h"
#include "tests/support/worlds.h"

namespace waypost::bench {
namespace {

// Smooth noise from 0 to 1, with a new random value every `span` cells.
class Noise {
 public:
  Noise(int side, int span, uint64_t seed) : span_(span), knots_(side / span + 2) {
    testing::Dice dice(seed);
    for (int i = 0; i < knots_ * knots_; ++i) values_.push_back(dice.Real(0, 1));
  }

  double At(Cell cell) const {
    const auto ease = [&](int position) {
      const double share = static_cast<double>(position % span_) / span_;
      return share * share * (3 - 2 * share);
    };
    const auto row = [&](int y) {
      const int left = y * knots_ + cell.x / span_;
      const double* pair = &values_[static_cast<size_t>(left)];
      return std::lerp(pair[0], pair[1], ease(cell.x));
    };
    return std::lerp(row(cell.y / span_), row(cell.y / span_ + 1), ease(cell.y));
  }

 private:
  int span_;
  int knots_;
  std::vector<double> values_;
};

}  // namespace

Grid MakeCountry(int side, bool varied_costs) {
  const Noise hills(side, 48, 1);
  const Noise crags(side, 12, 2);
  const Noise ground(side, 32, 3);
  GridSettings settings;
  settings.width = settings.height = static_cast<uint32_t>(side);
  GridBuilder builder = GridBuilder::Create(settings).value();
  CellBox{{0, 0}, {side - 1, side - 1}}.ForEach([&](Cell cell) {
    if (0.8 * hills.At(cell) + 0.2 * crags.At(cell) > 0.63) return builder.Block(cell);
    if (varied_costs) testing::Require(builder.SetCost(cell, 1 + std::floor(8 * ground.At(cell))));
  });
  return std::move(builder).Build();
}

Grid MakeBands(int side) {
  GridSettings settings;
  settings.width = settings.height = static_cast<uint32_t>(side);
  GridBuilder builder = GridBuilder::Create(settings).value();
  CellBox{{0, 0}, {side - 1, side - 1}}.ForEach([&](Cell cell) {
    const double wave = std::sin(cell.x / 37.0 + cell.y / 61.0 + std::sin(cell.y / 90.0));
    testing::Require(builder.SetCost(cell, std::round(4.5 + 3.5 * wave)));
  });
  return std::move(builder).Build();
}

std::vector<Trip> RandomTrips(const Graph& graph, size_t starts, size_t goals_each) {
  const testing::Oracle oracle(graph, {});
  testing::Dice dice(1);
  std::vector<Trip> trips;
  while (trips.size() < starts * goals_each) {
    const NodeId start = dice.Node(oracle.node_count());
    if (!oracle.CanStandOn(start)) continue;
    const std::vector<double> costs = oracle.CostsFrom(start);
    // An island would give only short trips.
    if (std::cmp_greater(std::ranges::count(costs, kInfinity), costs.size() / 2)) continue;
    for (const size_t end = trips.size() + goals_each; trips.size() < end;) {
      const NodeId goal = dice.Node(oracle.node_count());
      if (costs[goal] != kInfinity) trips.push_back({start, goal, costs[goal]});
    }
  }
  // Trips in a row from one start would find its part of the index in the processor's cache.
  std::ranges::shuffle(trips, std::mt19937(1));
  return trips;
}

}  // namespace waypost::bench
