#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <string>

#include "client/cli/picture/sheet.h"
#include "waypost/v1/graph.pb.h"

namespace waypost::cli {

// Colours cells, edges and polygons by their area type, cost and needs, and notes which it has
// seen, for the legend.
class Terrain {
 public:
  explicit Terrain(const v1::Graph& graph);

  // `plain` is the colour of area 0. `cost` and `needs` are beside those of the area type.
  Rgb ColourOf(Rgb plain, uint32_t area, double cost = 1, uint32_t needs = 0);
  // Explains what has been coloured so far. Area 0 is called `plain_name` unless it has a name.
  void Explain(Rgb plain, const std::string& plain_name, Sheet& sheet) const;

 private:
  bool of_edges_;
  std::array<Rgb, 256> colours_;
  std::array<const v1::AreaType*, 256> types_;
  std::bitset<256> seen_;
  bool seen_costly_ = false;
  bool seen_cheap_ = false;
  uint32_t seen_needs_ = 0;
};

}  // namespace waypost::cli
