#pragma once

// Portals, and their stored layout. The fields mean what those of the same name in
// proto/waypost/v1/portal.proto mean.

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "server/graph/types.h"

namespace waypost {

struct GraphPlace {
  std::string graph;
  Location place;
  std::optional<double> snap_distance = {};
};

struct Portal {
  // Its row is damaged, so it names no graph.
  bool damaged() const { return source.graph.empty(); }

  GraphPlace source;
  GraphPlace target;
  double cost = 0;
  Abilities needs = 0;
  bool two_way = false;
};

struct Portals {
  // The last commit that changed one.
  uint64_t version = 0;
  std::map<std::string, Portal> by_name;
};

namespace store {

// Never empty.
std::string EncodePortal(const Portal& portal);
// Gives a damaged one for bytes that are not such.
Portal DecodePortal(std::string_view bytes);

}  // namespace store
}  // namespace waypost
