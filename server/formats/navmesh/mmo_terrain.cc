#include "server/formats/navmesh/mmo_terrain.h"

#include <algorithm>
#include <array>
#include <vector>

#include "server/formats/errors.h"

namespace waypost::formats {
namespace {

constexpr std::array<MmoTerrain, 4> kGroundAt11{{{11, 1, "ground", 0},
                                                 {10, 2, "steep ground", 0},
                                                 {9, 4, "water", kSwim},
                                                 {8, 8, "magma or slime", kSwim}}};
constexpr std::array<MmoTerrain, 3> kGroundAt63{
    {{63, 1, "ground", 0}, {62, 2, "water", kSwim}, {61, 4, "magma or slime", kSwim}}};
// Only CMaNGOS has the last.
constexpr std::array<MmoTerrain, 5> kAreaIsFlag{{{1, 1, "ground", 0},
                                                 {8, 8, "water", kSwim},
                                                 {2, 2, "magma", kSwim},
                                                 {4, 4, "slime", kSwim},
                                                 {16, 16, "steep ground", 0}}};
constexpr std::array<MmoTerrain, 6> kVmangos{{{1, 1, "ground", 0},
                                              {3, 17, "steep ground", 0},
                                              {5, 9, "shallow water", 0},
                                              {6, 8, "water", kSwim},
                                              {7, 2, "magma", kSwim},
                                              {8, 4, "slime", kSwim}}};

// VMaNGOS has the flags of the older flavours, so they read its tiles as well.
std::vector<MmoTerrains> TablesOf(v1::TileFlavour flavour) {
  switch (flavour) {
    case v1::TILE_FLAVOUR_TRINITYCORE:
      return {kGroundAt11, kGroundAt63};
    case v1::TILE_FLAVOUR_CMANGOS:
      return {kGroundAt11};
    case v1::TILE_FLAVOUR_AZEROTHCORE:
      return {MmoTerrains(kAreaIsFlag).first(4), kVmangos};
    case v1::TILE_FLAVOUR_CMANGOS_OLD:
      return {kAreaIsFlag, kVmangos};
    case v1::TILE_FLAVOUR_VMANGOS:
      return {kVmangos};
    default:
      return {};
  }
}

// No filter passes a polygon without flags, so it fits every table.
AreasWithFlags::const_iterator FirstMisfit(MmoTerrains terrains, const AreasWithFlags& used) {
  return std::ranges::find_if(used, [terrains](const auto& pair) {
    return pair.second != 0 && std::ranges::none_of(terrains, [&](const MmoTerrain& terrain) {
             return pair == std::pair(terrain.area, terrain.flags);
           });
  });
}

}  // namespace

absl::StatusOr<MmoTerrains> FindMmoTerrains(v1::TileFlavour flavour, const AreasWithFlags& used) {
  const std::vector<MmoTerrains> tables = TablesOf(flavour);
  if (tables.empty()) {
    return Invalid(
        "the files do not say what their flags mean; set file_options.flavour to the ",
        "project that wrote them: TrinityCore, AzerothCore, CMaNGOS, old CMaNGOS or VMaNGOS");
  }
  const auto fits = [&](MmoTerrains terrains) { return FirstMisfit(terrains, used) == used.end(); };
  if (const auto own = std::ranges::find_if(tables, fits); own != tables.end()) return *own;
  const auto [area, flags] = *FirstMisfit(tables.front(), used);
  const std::string cause = absl::StrCat("a polygon has area ", area, " with flags ", flags);
  for (const auto& [terrains, name] :
       {std::pair<MmoTerrains, const char*>{kGroundAt11, "TrinityCore or CMaNGOS"},
        {kGroundAt63, "TrinityCore"},
        {MmoTerrains(kAreaIsFlag).first(4),
         "AzerothCore or old CMaNGOS, which also reads the oldest TrinityCore tiles"},
        {kAreaIsFlag, "old CMaNGOS"},
        {kVmangos, "VMaNGOS"}}) {
    if (!fits(terrains)) continue;
    return Invalid(cause, ", unlike those of the flavour named; set file_options.flavour to ",
                   name);
  }
  return Invalid(cause, ", and the tiles fit no known flavour, so water might pass for ground; ",
                 "upload tiles that one version of a supported project has made");
}

PolygonTraits Interpret(MmoTerrains terrains, uint16_t flags, uint8_t area) {
  const auto same = std::ranges::find(terrains, flags, &MmoTerrain::flags);
  if (same != terrains.end()) return {.area = area, .needs = same->needs};
  for (const MmoTerrain& terrain : terrains) {
    if ((flags & terrain.flags) == terrain.flags) return {.area = area, .needs = terrain.needs};
  }
  return {.area = area, .blocked = true};
}

}  // namespace waypost::formats
