#pragma once

#include <array>
#include <bitset>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/graph/types.h"

namespace waypost {

struct AreaType {
  uint32_t id = 0;
  std::string name;
  double cost = 1;
  Abilities needs = 0;

  bool operator==(const AreaType&) const = default;
};

using AreaSet = std::bitset<kAreaCount>;

// The kinds of terrain in a graph. An area that is not described costs 1 and needs nothing.
class AreaTable {
 public:
  AreaTable() { cost_.fill(1); }

  absl::Status Add(AreaType type);

  const std::vector<AreaType>& described() const { return described_; }
  double cost(AreaId area) const { return cost_[area]; }
  Abilities needs(AreaId area) const { return needs_[area]; }
  // Every ability that one of `areas` needs.
  Abilities NeedsOf(const AreaSet& areas) const;

 private:
  std::vector<AreaType> described_;
  std::array<double, kAreaCount> cost_{};
  std::array<Abilities, kAreaCount> needs_{};
};

}  // namespace waypost
