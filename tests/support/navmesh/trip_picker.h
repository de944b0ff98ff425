#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tests/support/navmesh/mesh_oracle.h"
#include "tests/support/worlds.h"

namespace waypost::testing {

// How far apart the ends of a trip are, in a straight line as seen from above.
struct TripRange {
  const char* name = "";
  double least = 0;
  double most = 0;
};
inline constexpr TripRange kNear{"near", 10, 60};
inline constexpr TripRange kMidway{"midway", 150, 400};
inline constexpr TripRange kFar{"far", 1000, 2500};
inline constexpr TripRange kAcross{"across", 4000, kInfinity};
inline constexpr TripRange kAnywhere{"anywhere", 0, kInfinity};

struct WorldTrip {
  Point start;
  Point goal;

  // As the options of `waypost path`, with every digit.
  std::string Describe() const;
};

// Seeded places and trips on the polygons that an agent can use, each polygon as likely as another.
// Places lie well inside, and are exact as floats. The oracle must outlive it.
class TripPicker {
 public:
  TripPicker(const MeshOracle& oracle, uint64_t seed);

  Point AnyPlace();
  Point PlaceIn(PolygonId polygon);
  // The goal need not be reachable. Gives nothing if the world seems too small for the range.
  std::optional<WorldTrip> Pick(const TripRange& range);

 private:
  // A sliver has no inside that rounding leaves alone.
  bool IsRoomy(PolygonId polygon) const;

  const MeshOracle& oracle_;
  Dice dice_;
};

}  // namespace waypost::testing
