#pragma once

// Graphs and agents for tests: drawn by hand, or seeded and random.

#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "server/graph/agent.h"
#include "server/graph/graph.h"

namespace waypost::testing {

inline constexpr AreaId kWater = 1;
inline constexpr AreaId kRoad = 2;

// Throws unless the status is OK.
void Require(const absl::Status& status);

struct DrawnLink {
  Cell from;
  Cell to;
  EdgeTraits traits;
};

// `#` is a wall, `~` water, which needs swimming, `=` road, and a digit the cost of entering the
// cell. Any other character is open ground. `settings` need no size.
Grid DrawGrid(const std::vector<std::string>& rows, GridSettings settings = {},
              const std::vector<DrawnLink>& links = {});
// The cells that hold `mark`, row by row.
std::vector<Point> FindMarks(const std::vector<std::string>& rows, char mark);

class Dice {
 public:
  explicit Dice(uint64_t seed) : engine_(seed) {}

  // From `low` to `high`, both included.
  int Between(int low, int high) {
    return low + static_cast<int>(engine_() % static_cast<uint64_t>(high - low + 1));
  }
  double Real(double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(engine_() >> 11), -53);
  }
  bool Chance(double probability) { return Real(0, 1) < probability; }
  NodeId Node(NodeId count) { return static_cast<NodeId>(engine_() % count); }

 private:
  std::mt19937_64 engine_;
};

// Rows of `.` and `#`, with some mix of noise, blocks, discs and slanted walls.
std::vector<std::string> RandomWalls(Dice& dice, int width, int height);
// Any moves, corner rule, scale, terrain and links.
Grid RandomGrid(Dice& dice);
// With or without positions; with one-way, parallel, free and looping edges.
WaypointGraph RandomWaypoints(Dice& dice);
Agent RandomAgent(Dice& dice, const Graph& graph);

}  // namespace waypost::testing
