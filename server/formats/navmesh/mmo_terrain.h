// What the flags and areas in MMO servers' tiles mean. The projects' version numbers do not tell,
// but the pairs of area and flags that the polygons have do.
#pragma once

#include <cstdint>
#include <set>
#include <span>
#include <utility>

#include "absl/status/statusor.h"
#include "server/graph/navmesh/polygon_state.h"
#include "waypost/v1/graph_service.pb.h"

namespace waypost::formats {

struct MmoTerrain {
  uint8_t area;
  uint16_t flags;
  const char* name;
  Abilities needs;
};

// Ground comes first.
using MmoTerrains = std::span<const MmoTerrain>;
using AreasWithFlags = std::set<std::pair<uint8_t, uint16_t>>;

// The flavour's table that has all of `used`. The error names the flavour that would fit, if any.
absl::StatusOr<MmoTerrains> FindMmoTerrains(v1::TileFlavour flavour, const AreasWithFlags& used);

// Also for links, which may have every flag. A server's filter asks for any one of them.
PolygonTraits Interpret(MmoTerrains terrains, uint16_t flags, uint8_t area);

}  // namespace waypost::formats
