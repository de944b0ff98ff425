#include "tests/support/navmesh/tiled_world.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <stdexcept>
#include <utility>

#include "server/formats/navmesh/records.h"
#include "tests/support/navmesh/generated_world.h"
#include "tests/support/public_data.h"

namespace waypost::testing {

TiledWorld TiledWorld::OfSet(TileSet set) {
  // Swim, door, jump and disabled.
  constexpr uint16_t kExcluded = 2 | 4 | 8 | 16;
  std::vector<GraphFile> files{{"world.bin", WriteDetourSet(set)}};
  return {std::move(files), {}, std::move(set), kExcluded};
}

TiledWorld TiledWorld::OfMmoMap(const std::filesystem::path& folder, const std::string& map) {
  TiledWorld world;
  world.options.set_flavour(v1::TILE_FLAVOUR_CMANGOS_OLD);
  world.excluded_flags = 2 | 4 | 8;  // Magma, slime and water.
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    const std::string name = entry.path().filename();
    if (name.starts_with(map)) world.files.push_back({name, ReadFile(entry.path())});
  }
  std::ranges::sort(world.files, {}, &GraphFile::name);
  if (world.files.empty() || world.files[0].name != map + ".mmap") {
    throw std::runtime_error(folder.string() + " lacks " + map + ".mmap");
  }
  world.set.params = *formats::RecordAt<dtNavMeshParams>(world.files[0].bytes);
  for (size_t i = 1; i < world.files.size(); ++i) {
    world.set.tiles.push_back(TileOfMmoFile(world.files[i].bytes));
  }
  return world;
}

Navmesh TiledWorld::Load() const {
  return std::get<Navmesh>(ReadGraphFiles(files, options, {}).value());
}

size_t TiledWorld::file_bytes() const {
  size_t bytes = 0;
  for (const GraphFile& file : files) bytes += file.bytes.size();
  return bytes;
}

TiledWorld TiledWorld::Patched() const {
  TileSet patched = set;
  PaintAreas(patched, [](const Point& centre) -> AreaId {
    const auto on_road = [](double at) { return std::abs(std::remainder(at, 90)) < 6; };
    if (on_road(centre.x) || on_road(centre.z)) return kRoad;
    return std::sin(centre.x / 11) + std::sin(centre.z / 14) > 0.5 ? kSwamp : 0;
  });
  return OfSet(std::move(patched));
}

Agent ChoosyAgent() {
  Agent agent;
  agent.abilities = kSwim;
  agent.area_costs = {{0, 2}, {kWater, 3}, {kSwamp, 6}};
  return agent;
}

DetourWindows::DetourWindows(const TiledWorld& world, UpAxis up_axis, int nodes) : up_(up_axis) {
  std::map<int, std::vector<const std::string*>> rows;
  int most_polygons = 1;
  for (const std::string& tile : world.set.tiles) {
    const dtMeshHeader header = *formats::RecordAt<dtMeshHeader>(tile);
    rows[header.y].push_back(&tile);
    most_polygons = std::max(most_polygons, header.polyCount);
  }
  const size_t room = (size_t{1} << 22) / std::bit_ceil(static_cast<size_t>(most_polygons));
  const dtNavMeshParams& params = world.set.params;
  const auto edge_of = [&](int row) { return params.orig[2] + 1.0 * row * params.tileHeight; };
  for (auto first = rows.begin();;) {
    std::vector<std::string> tiles;
    auto end = first;
    for (; end != rows.end() && tiles.size() + end->second.size() <= room; ++end) {
      for (const std::string* tile : end->second) tiles.push_back(*tile);
    }
    windows_.push_back(
        {std::make_unique<DetourPeer>(SetOfTiles(std::move(tiles), params.orig, params.tileWidth),
                                      world.excluded_flags, nodes),
         first == rows.begin() ? -kInfinity : edge_of(first->first),
         end == rows.end() ? kInfinity : edge_of(end->first)});
    if (end == rows.end()) return;
    std::advance(first, (std::distance(first, end) + 1) / 2);
  }
}

const DetourWindows::Window* DetourWindows::For(const WorldTrip& trip) const {
  const auto [low, high] = std::minmax({InDetourAxes(trip.start).z, InDetourAxes(trip.goal).z});
  const Window* best = nullptr;
  double most_room = 0;
  for (const Window& window : windows_) {
    const double room = std::min(low - window.low, window.high - high);
    if (room <= most_room) continue;
    most_room = room;
    best = &window;
  }
  return best;
}

}  // namespace waypost::testing
