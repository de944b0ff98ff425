// The questions that a shard asks for each creature, put both to the C interface and to Detour.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "tests/support/movement/plain_world.h"

namespace waypost::testing {

inline constexpr double kWallRange = 5;

// A creature that both know the polygon of, and a step of up to 3 units.
struct SmallQuestion {
  waypost_place place{};
  waypost_point target{};
  DetourPeer* peer = nullptr;
  DetourPeer::Place detour_place;
  Point detour_target;
};

std::vector<SmallQuestion> PickSmallQuestions(const MeshOracle& oracle, const DetourWindows& detour,
                                              waypost_query* query, size_t count, uint64_t seed);

struct Agreement {
  // Those that differ from Detour's by more than a hundredth of a unit.
  int heights = 0;
  int slides = 0;
  int wall_distances = 0;
  // Of those, the answers that the mesh's polygons, read by other code, do not bear out.
  int unexplained = 0;
  std::string examples;
};

Agreement CompareWithDetour(const MeshOracle& oracle, const DetourWindows& detour,
                            waypost_query* query, const std::vector<SmallQuestion>& questions);

}  // namespace waypost::testing
