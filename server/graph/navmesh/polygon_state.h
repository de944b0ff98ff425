#pragma once

#include <optional>

#include "server/graph/navmesh/mesh.h"

namespace waypost {

struct PolygonState {
  PolygonTraits traits;
  // A shut door covers it.
  bool shut = false;

  bool operator==(const PolygonState&) const = default;
};

// The traits that paint sets. It leaves the others.
struct TraitChange {
  std::optional<bool> open = {};
  std::optional<uint32_t> area = {};
  std::optional<double> cost = {};
  std::optional<Abilities> needs = {};

  PolygonTraits AppliedTo(const PolygonTraits& was) const {
    return {area.value_or(was.area), needs.value_or(was.needs), cost.value_or(was.cost),
            !open.value_or(!was.blocked)};
  }
  bool operator==(const TraitChange&) const = default;
};

}  // namespace waypost
