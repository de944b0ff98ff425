#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <numbers>
#include <random>
#include <string>
#include <vector>

#include "tests/support/server/served_test.h"

namespace waypost::testing {

// A square grid cut into upright halls by walls that each have one door. Every path must take the
// doors in turn, so its cost is known without a search.
class Halls {
 public:
  static constexpr int kHallWidth = 32;

  // `size` is a multiple of kHallWidth, and `seed` places the doors.
  Halls(int size, uint64_t seed) : size_(size) {
    std::mt19937_64 random(seed);
    for (int x = kHallWidth - 1; x < size; x += kHallWidth) {
      doors_.push_back({x, static_cast<int>(random() % static_cast<uint64_t>(size))});
    }
  }

  v1::Graph Draw() const {
    std::string row(static_cast<size_t>(size_), '.');
    for (const Cell& door : doors_) row[static_cast<size_t>(door.x)] = '#';
    std::vector<std::string> rows(row.size(), row);
    for (const Cell& door : doors_)
      rows[static_cast<size_t>(door.y)][static_cast<size_t>(door.x)] = '.';
    return DrawGrid(rows);
  }

  // A query between two cells that are open wherever the doors are.
  v1::PathQuery AnyTrip(const std::string& graph, std::mt19937_64& random) const {
    const auto any = [&] {
      const uint64_t x = random() % static_cast<uint64_t>(size_);
      const uint64_t y = random() % static_cast<uint64_t>(size_);
      return At(static_cast<double>(x % kHallWidth == kHallWidth - 1 ? x - 1 : x),
                static_cast<double>(y));
    };
    const v1::Location start = any();
    return MakeQuery(graph, start, any());
  }

  double Cost(const v1::PathQuery& trip) const {
    Cell at = CellOf(trip.start());
    Cell goal = CellOf(trip.goals(0));
    if (at.x > goal.x) std::swap(at, goal);
    double cost = 0;
    for (const Cell& door : doors_) {
      if (door.x < at.x || door.x > goal.x) continue;
      // No corner is cut, so a door is entered and left by straight steps.
      cost += Octile(at, {door.x - 1, door.y}) + 2;
      at = {door.x + 1, door.y};
    }
    return cost + Octile(at, goal);
  }

 private:
  struct Cell {
    int x;
    int y;
  };

  static Cell CellOf(const v1::Location& place) {
    return {static_cast<int>(place.position().x()), static_cast<int>(place.position().y())};
  }
  static double Octile(Cell a, Cell b) {
    const int across = std::abs(a.x - b.x);
    const int down = std::abs(a.y - b.y);
    return std::max(across, down) + (std::numbers::sqrt2 - 1) * std::min(across, down);
  }

  int size_;
  std::vector<Cell> doors_;
};

}  // namespace waypost::testing
