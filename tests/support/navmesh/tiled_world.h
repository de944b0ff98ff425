// Worlds that both Waypost and Debian's Detour can load.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "server/graph/agent.h"
#include "tests/support/navmesh/detour_peer.h"
#include "tests/support/navmesh/trip_picker.h"

namespace waypost::testing {

struct TiledWorld {
  // A set with the flags of Recast's demo.
  static TiledWorld OfSet(TileSet set);
  // One map, such as "030", from a folder of old CMaNGOS tiles. Throws if it is not there.
  static TiledWorld OfMmoMap(const std::filesystem::path& folder, const std::string& map);

  Navmesh Load() const;
  size_t file_bytes() const;
  // The same polygons as a set, with patches of swamp and a grid of roads in place of their areas.
  TiledWorld Patched() const;

  std::vector<GraphFile> files;
  v1::FileOptions options;
  TileSet set;
  // What an agent without abilities cannot use.
  uint16_t excluded_flags = 0;
};

// A swimmer to whom the areas of a generated or patched world cost from 1 to 6.
Agent ChoosyAgent();

// Detour on a world of any size, with the filter of an agent without abilities. With 32-bit
// references it holds only so many tiles, so a large world is cut into overlapping bands of rows.
class DetourWindows {
 public:
  struct Window {
    std::unique_ptr<DetourPeer> peer;
    // Along Detour's z.
    double low = -kInfinity;
    double high = kInfinity;
  };

  // `up_axis` is that of the points that it will be given.
  DetourWindows(const TiledWorld& world, UpAxis up_axis, int nodes = DetourPeer::kLargestPool);

  Point InDetourAxes(const Point& point) const { return ToPoint(ToSpot(point, up_), UpAxis::kY); }
  // The one that has the most room round both ends; null if none holds both.
  const Window* For(const WorldTrip& trip) const;
  size_t size() const { return windows_.size(); }

 private:
  UpAxis up_;
  std::vector<Window> windows_;
};

}  // namespace waypost::testing
