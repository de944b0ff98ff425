#include "tests/cuts/model/model_world.h"

#include <recastnavigation/DetourAlloc.h>
#include <recastnavigation/DetourNavMeshBuilder.h>

#include <array>
#include <map>
#include <stdexcept>
#include <string>
#include <utility>

#include "server/formats/navmesh/records.h"
#include "tests/cuts/model/way_proofs.h"
#include "tests/support/navmesh/drawn_floor.h"
#include "tests/support/navmesh/generated_world.h"
#include "tests/support/navmesh/tiled_world.h"

namespace waypost::testing {
namespace {

using Rows = std::vector<std::string>;
using Tiles = std::map<std::pair<int, int>, std::string>;  // By column and row.

bool IsFloor(const Rows& rows, int x, int y) {
  return y >= 0 && y < std::ssize(rows) && x >= 0 && x < std::ssize(rows[0]) &&
         rows[static_cast<size_t>(y)][static_cast<size_t>(x)] != '#';
}

// The squares that are not floor but touch some, as the mesh has them from above.
std::vector<Ring> WallsOf(const Rows& rows, double angle) {
  const DrawnFloor plan(rows, angle, UpAxis::kZ);
  const auto corner = [&plan](double x, double y) {
    return ToSpot(plan.InWorld({x, y}), UpAxis::kZ).at;
  };
  std::vector<Ring> walls;
  for (int y = -1; y <= std::ssize(rows); ++y) {
    for (int x = -1; x <= std::ssize(rows[0]); ++x) {
      bool touches = false;
      for (int i = 0; i < 9; ++i) touches = touches || IsFloor(rows, x + i % 3 - 1, y + i / 3 - 1);
      if (!touches || IsFloor(rows, x, y)) continue;
      walls.push_back({corner(x, y), corner(x + 1, y), corner(x + 1, y + 1), corner(x, y + 1)});
    }
  }
  return walls;
}

// Its first square is open, so that it is never empty.
Rows OpenWalls(Dice& dice, int width, int height) {
  Rows rows = RandomWalls(dice, width, height);
  const double cleared = dice.Real(0, 0.8);
  for (std::string& row : rows) {
    for (char& square : row) square = dice.Chance(cleared) ? '.' : square;
  }
  rows[0][0] = '.';
  return rows;
}

constexpr ModelWorld::Scale kFloorScale{.most_radius = 1.1, .most_solid = 2.5, .slack = 1e-5};

class TurnedFloor final : public ModelWorld {
 public:
  explicit TurnedFloor(Dice& dice)
      : rows_(OpenWalls(dice, dice.Between(6, 26), dice.Between(6, 18))),
        angle_(dice.Chance(0.4) ? 0 : dice.Real(0, 7)),
        mesh_(DrawnFloor(rows_, angle_, dice.Chance(0.5) ? UpAxis::kY : UpAxis::kZ).Cut(dice, {})) {
  }

  Scale scale() const override { return kFloorScale; }
  Navmesh Load() const override { return mesh_; }
  std::optional<Update> ChangeTiles(Dice& /*dice*/) override { return std::nullopt; }
  bool HasWay(CutOracle& oracle, const Scene& scene, const Spot& from,
              const Spot& to) const override {
    return NoChainParts(oracle, scene, walls_, from, to);
  }

 private:
  const Rows rows_;
  const double angle_;
  const Navmesh mesh_;
  const std::vector<Ring> walls_ = WallsOf(rows_, angle_);
};

class WorldOfTiles : public ModelWorld {
 public:
  Navmesh Load() const final { return TiledWorld::OfSet(SetOf(tiles_)).Load(); }

  std::optional<Update> ChangeTiles(Dice& dice) final {
    Tiles changed;
    for (int left = dice.Between(1, 3); left > 0; --left) {
      const std::pair place{dice.Between(0, kTilesAcross - 1), dice.Between(0, kTilesAcross - 1)};
      if (changed.contains(place)) continue;
      const bool first = place == std::pair(0, 0);
      changed[place] = NewTile(dice, place, !first && dice.Chance(0.2));
    }
    Update update;
    for (auto entry = changed.begin(); entry != changed.end();) {
      if (!entry->second.empty()) {
        tiles_[entry->first] = entry->second;
        ++entry;
        continue;
      }
      if (tiles_.erase(entry->first) != 0) {
        v1::TilePlace& place = *update.header.add_remove();
        place.set_column(entry->first.first);
        place.set_row(entry->first.second);
      }
      entry = changed.erase(entry);
    }
    if (!changed.empty()) update.files.push_back({"new.bin", WriteDetourSet(SetOf(changed))});
    if (update.files.empty() && update.header.remove().empty()) return std::nullopt;
    return update;
  }

 protected:
  static constexpr int kTilesAcross = 3;

  // Empty if there is to be none.
  virtual std::string NewTile(Dice& dice, std::pair<int, int> place, bool removed) = 0;

  Tiles tiles_;
  dtNavMeshParams params_{};

 private:
  TileSet SetOf(const Tiles& tiles) const {
    std::vector<std::string> list;
    for (const auto& [place, tile] : tiles) list.push_back(tile);
    return SetOfTiles(std::move(list), params_.orig, params_.tileWidth);
  }
};

class TiledFloor final : public WorldOfTiles {
 public:
  explicit TiledFloor(Dice& dice) {
    params_.tileWidth = kSide;
    for (int i = 0; i < kTilesAcross * kTilesAcross; ++i) {
      const std::pair place{i % kTilesAcross, i / kTilesAcross};
      tiles_[place] = NewTile(dice, place, false);
    }
  }

  Scale scale() const override { return kFloorScale; }
  bool HasWay(CutOracle& oracle, const Scene& scene, const Spot& from,
              const Spot& to) const override {
    return NoChainParts(oracle, scene, walls_, from, to);
  }

 private:
  static constexpr int kSide = 6;

  // Detour's x goes down the rows, and its z along them.
  std::string NewTile(Dice& dice, std::pair<int, int> place, bool removed) override {
    const Rows own = removed ? Rows(kSide, std::string(kSide, '#')) : OpenWalls(dice, kSide, kSide);
    for (size_t x = 0; x < own.size(); ++x) {
      rows_[static_cast<size_t>(place.first) * kSide + x].replace(
          static_cast<size_t>(place.second) * kSide, kSide, own[x]);
    }
    walls_ = WallsOf(rows_, 0);
    return removed ? "" : TileOfSquares(own, place);
  }

  static std::string TileOfSquares(const Rows& own, std::pair<int, int> place) {
    std::vector<uint16_t> vertices;
    std::map<std::pair<int, int>, int> numbers;
    for (int x = 0; x <= kSide; ++x) {
      for (int z = 0; z <= kSide; ++z) {
        for (const int value : {x, 7, z}) vertices.push_back(static_cast<uint16_t>(value));
        if (IsFloor(own, z, x)) numbers.emplace(std::pair(x, z), numbers.size());
      }
    }
    std::vector<uint16_t> polygons;
    for (const auto& [square, number] : numbers) {
      const auto [x, z] = square;
      for (const int corner : {0, 1, kSide + 2, kSide + 1}) {
        polygons.push_back(static_cast<uint16_t>(x * (kSide + 1) + z + corner));
      }
      int border = 0x8000;
      for (const auto& next : {std::pair{x - 1, z}, {x, z + 1}, {x + 1, z}, {x, z - 1}}) {
        const auto [least, most] = std::minmax(next.first, next.second);
        const int inner = numbers.contains(next) ? numbers.at(next) : 0xffff;
        polygons.push_back(static_cast<uint16_t>(least < 0 || most == kSide ? border : inner));
        ++border;
      }
    }
    const std::vector<uint16_t> flags(numbers.size(), 1);
    const std::vector<uint8_t> areas(numbers.size(), 0);
    dtNavMeshCreateParams params{};
    params.verts = vertices.data();
    params.vertCount = static_cast<int>(vertices.size() / 3);
    params.polys = polygons.data();
    params.polyFlags = flags.data();
    params.polyAreas = areas.data();
    params.polyCount = static_cast<int>(numbers.size());
    params.nvp = 4;
    std::tie(params.tileX, params.tileY) = place;
    params.bmin[0] = static_cast<float>(kSide * place.first);
    params.bmin[2] = static_cast<float>(kSide * place.second);
    params.bmax[0] = params.bmin[0] + kSide;
    params.bmax[1] = 10;
    params.bmax[2] = params.bmin[2] + kSide;
    params.walkableClimb = params.cs = params.ch = 1;
    unsigned char* data = nullptr;
    int size = 0;
    if (!dtCreateNavMeshData(&params, &data, &size)) throw std::runtime_error("no tile");
    const std::unique_ptr<void, void (*)(void*)> owner(data, dtFree);
    return {data, data + size};
  }

  Rows rows_ = Rows(size_t{kSide} * kTilesAcross, std::string(size_t{kSide} * kTilesAcross, '#'));
  std::vector<Ring> walls_;
};

class Hills final : public WorldOfTiles {
 public:
  explicit Hills(Dice& dice) {
    for (Tiles& tiles : landscapes_) {
      const TileSet set = GenerateWorld(dice.Node(1 << 20), 64 * kTilesAcross);
      params_ = set.params;
      for (const std::string& tile : set.tiles) {
        const dtMeshHeader header = *formats::RecordAt<dtMeshHeader>(tile);
        tiles[{header.x, header.y}] = tile;
      }
    }
    tiles_ = landscapes_[0];
  }

  Scale scale() const override { return {.most_radius = 2.5, .most_solid = 7, .slack = 0.02}; }
  bool HasWay(CutOracle& oracle, const Scene& scene, const Spot& from,
              const Spot& to) const override {
    return LatticeJoins(oracle, scene, from, to);
  }

 private:
  std::string NewTile(Dice& dice, std::pair<int, int> place, bool removed) override {
    return removed ? "" : landscapes_[dice.Chance(0.7) ? 0 : 1][place];
  }

  std::array<Tiles, 2> landscapes_;
};

}  // namespace

std::unique_ptr<ModelWorld> RandomFloor(Dice& dice) {
  if (dice.Chance(0.4)) return std::make_unique<TiledFloor>(dice);
  return std::make_unique<TurnedFloor>(dice);
}

std::unique_ptr<ModelWorld> RandomHills(Dice& dice) { return std::make_unique<Hills>(dice); }

}  // namespace waypost::testing
