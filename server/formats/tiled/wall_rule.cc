#include <algorithm>
#include <array>
#include <set>
#include <string>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_join.h"
#include "common/status_macros.h"
#include "server/formats/text.h"
#include "server/formats/tiled/tile_data.h"
#include "server/formats/tiled/tile_walls.h"

namespace waypost::formats::tiled {
namespace {

// What games usually call the property, the likeliest first.
constexpr std::array kWallProperties{"collides",   "collide", "collision", "collidable",
                                     "ge_collide", "solid",   "blocked"};

// What the tiles, layers and objects that a map uses have.
struct Survey {
  void Note(const Properties& found, const std::string& wanted) {
    has_wanted = has_wanted || Has(found, wanted);
    for (const Property& property : found) {
      if (property.is_set()) properties.insert(property.name);
    }
  }

  std::set<std::string> properties;
  bool has_wanted = false;
  bool has_shapes = false;
};

absl::StatusOr<Survey> SurveyMap(const TileMap& map, TileLookup& tiles, const std::string& wanted) {
  Survey survey;
  absl::flat_hash_set<const Tile*> seen;
  uint32_t last = 0;
  const auto note = [&](uint32_t id) {
    if (std::exchange(last, id) == id) return;
    const Tile* tile = tiles.Find(id).tile;
    if (tile == nullptr || !seen.insert(tile).second) return;
    survey.Note(tile->properties, wanted);
    survey.has_shapes = survey.has_shapes || !tile->shapes.empty();
  };
  for (const Layer& layer : map.layers) {
    survey.Note(layer.properties, wanted);
    RETURN_IF_ERROR(map.InLayer(
        layer, ForEachTile(layer, [&](int64_t /*x*/, int64_t /*y*/, uint32_t id) { note(id); })));
    for (const MapObject& object : layer.objects) {
      survey.Note(object.properties, wanted);
      note(object.tile);
    }
  }
  return survey;
}

std::string ListNames(const std::set<std::string>& names) {
  constexpr size_t kMostListed = 12;
  std::vector<std::string> listed;
  for (const std::string& name : names) {
    if (listed.size() <= kMostListed)
      listed.push_back(listed.size() < kMostListed ? Quote(name) : "...");
  }
  return listed.empty() ? "none" : absl::StrJoin(listed, ", ");
}

std::string UsualProperty(const Survey& survey) {
  for (const char* usual : kWallProperties) {
    for (const std::string& name : survey.properties) {
      if (EqualsIgnoreCase(name, usual)) return name;
    }
  }
  return "";
}

void WarnOfUnusedWalls(const Survey& survey, const WallRule& rule, const Upload& upload) {
  if (survey.has_shapes && !rule.shapes) {
    upload.Warn("tiles have collision shapes, which are left out; to have them block, set ",
                "file_options.collision_shapes");
  }
  if (const std::string usual = UsualProperty(survey); !usual.empty() && rule.property.empty()) {
    upload.Warn("the property ", Quote(usual), " is left out; to have it block, set ",
                "file_options.collision_property to it");
  }
}

}  // namespace

absl::StatusOr<WallRule> ChooseWallRule(const TileMap& map, TileLookup& tiles, bool has_layer,
                                        const Upload& upload) {
  WallRule rule{upload.options.collision_property(), upload.options.collision_shapes()};
  const absl::StatusOr<Survey> survey = SurveyMap(map, tiles, rule.property);
  if (has_layer && rule.empty()) {
    // The other layers do not count, so a fault in one does not either.
    if (survey.ok()) WarnOfUnusedWalls(*survey, rule, upload);
    return rule;
  }
  RETURN_IF_ERROR(survey.status());
  const bool guesses = rule.empty();
  if (guesses) rule = {UsualProperty(*survey), survey->has_shapes};
  if (rule.empty()) return rule;
  if (!tiles.missing().empty()) {
    return Invalid("the map's tiles are described in ", ListNames(tiles.missing()),
                   "; upload its tilesets with it");
  }
  if (guesses) {
    upload.Warn("no layer is named \"collision\", so what blocks is ",
                rule.property.empty() ? "" : "the property " + Quote(rule.property),
                !rule.property.empty() && rule.shapes ? " and " : "",
                rule.shapes ? "the tiles' collision shapes" : "");
    return rule;
  }
  if (!rule.property.empty() && !survey->has_wanted) {
    return Invalid("collision_property is ", Quote(rule.property),
                   " but nothing on the map has it; ", "the properties that are set are ",
                   ListNames(survey->properties));
  }
  if (rule.shapes && !survey->has_shapes) upload.Warn("no tile on the map has collision shapes");
  WarnOfUnusedWalls(*survey, rule, upload);
  return rule;
}

}  // namespace waypost::formats::tiled
