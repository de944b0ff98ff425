#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <variant>
#include <vector>

#include "server/base/point.h"

namespace waypost {

// A node's dense index in its graph. On a grid it is row * width + column.
using NodeId = uint32_t;
inline constexpr NodeId kNoNode = std::numeric_limits<NodeId>::max();

// The index of a one-way edge among those that leave its node, or of a link among a grid's.
using EdgeId = uint32_t;
inline constexpr EdgeId kNoEdge = std::numeric_limits<EdgeId>::max();

// A position, or the caller's id of a node.
using Location = std::variant<Point, uint64_t>;

using AreaId = uint8_t;
inline constexpr size_t kAreaCount = 256;

// A mask of what an agent can do, or of what a move needs.
using Abilities = uint32_t;
inline constexpr Abilities kSwim = 1;
inline constexpr Abilities kCrawl = 2;
inline constexpr Abilities kCreep = 4;
inline constexpr Abilities kJump = 8;
inline constexpr Abilities kFly = 16;
inline constexpr Abilities kGrapple = 32;
inline constexpr Abilities kDoor = 64;
inline constexpr Abilities kTeleport = 128;
inline constexpr Abilities kAllAbilities = ~Abilities{0};
// Needs that any one of several abilities meets, as Detour's flags do.
struct Alternatives {
  Abilities need;
  Abilities any_of;
};
inline constexpr std::array<Alternatives, 4> kAlternatives{{{256, kSwim | kDoor},
                                                            {512, kSwim | kJump},
                                                            {1024, kDoor | kJump},
                                                            {2048, kSwim | kDoor | kJump}}};

// Costs closer than this fraction count as equal: the same moves summed in another order differ
// in their last bits.
inline constexpr double kCostTolerance = 1e-12;
inline bool Cheaper(double cost, double than) { return cost < than * (1 - kCostTolerance); }

// The heap memory that some vectors hold.
template <typename... T>
size_t HeapBytes(const std::vector<T>&... vectors) {
  return ((vectors.capacity() * sizeof(T)) + ...);
}

}  // namespace waypost
