#include "server/formats/tiled/layer_choice.h"

#include <algorithm>
#include <string_view>
#include <utility>

#include "absl/functional/function_ref.h"
#include "common/status_macros.h"
#include "common/utf8.h"
#include "server/formats/errors.h"
#include "server/formats/text.h"
#include "server/graph/limits.h"

namespace waypost::formats::tiled {
namespace {

constexpr int kMaxAreaLayers = 1024;

struct Match {
  const Layer* first = nullptr;
  std::vector<const Layer*> drawn;  // Those that match, and those in a group that does.
};

Match FindLayers(const TileMap& map, absl::FunctionRef<bool(const Layer&)> matches) {
  Match match;
  std::vector<bool> taken;
  for (const Layer& layer : map.layers) {
    taken.push_back((layer.group && taken[*layer.group]) || matches(layer));
    if (!taken.back()) continue;
    if (match.first == nullptr) match.first = &layer;
    if (layer.kind == LayerKind::kTiles || !layer.objects.empty()) match.drawn.push_back(&layer);
  }
  return match;
}

// Whether `path` is the layer's name, perhaps after those of the groups nearest to it.
bool IsCalled(const TileMap& map, const Layer& layer, std::string_view path, bool any_case) {
  if (path.size() < layer.name.size()) return false;
  const std::string_view last = path.substr(path.size() - layer.name.size());
  if (any_case ? !EqualsIgnoreCase(last, layer.name) : last != layer.name) return false;
  path.remove_suffix(last.size());
  if (path.empty()) return true;
  return layer.group && path.ends_with('/') &&
         IsCalled(map, map.layers[*layer.group], path.substr(0, path.size() - 1), any_case);
}

std::string ListLayers(const TileMap& map) {
  constexpr size_t kMaxListBytes = 600;
  constexpr size_t kMaxPathBytes = 100;
  std::string list = "the map's layers are ";
  size_t shown = 0;
  for (const Layer& layer : map.layers) {
    if (list.size() > kMaxListBytes) {
      return absl::StrCat(list, " and ", map.layers.size() - shown, " more");
    }
    absl::StrAppend(&list, shown++ == 0 ? "\"" : ", \"",
                    EscapedStart(map.PathOf(layer), kMaxPathBytes), "\"");
    if (layer.kind == LayerKind::kGroup) list += " (group)";
    if (layer.kind == LayerKind::kObjects) list += " (objects)";
    if (layer.kind == LayerKind::kImage) list += " (image)";
  }
  return list;
}

absl::Status CheckIsDrawn(const TileMap& map, const Match& match) {
  // An empty layer of objects says that nothing is there, as one of tiles does.
  if (match.first->kind == LayerKind::kObjects && match.drawn.empty()) return absl::OkStatus();
  const auto counts = [&map](const Layer* layer) {
    return layer->kind == LayerKind::kTiles || !map.is_staggered();
  };
  if (std::ranges::any_of(match.drawn, counts)) return absl::OkStatus();
  return Invalid("layer ", Quote(map.PathOf(*match.first)), " is not a tile layer and holds none",
                 map.is_staggered() ? "" : ", nor any objects",
                 "; draw it in tiles or choose another; ", ListLayers(map));
}

// The exact spelling wins, so that layers which differ only in case can be told apart.
absl::StatusOr<Match> FindNamed(const TileMap& map, const char* option, std::string_view name) {
  for (const bool any_case : {false, true}) {
    Match match = FindLayers(
        map, [&](const Layer& layer) { return IsCalled(map, layer, Trim(name), any_case); });
    if (match.first == nullptr) continue;
    RETURN_IF_ERROR(CheckIsDrawn(map, match));
    return match;
  }
  return Invalid(option, " names ", Quote(name), " but ", ListLayers(map), "; name one of them");
}

absl::StatusOr<Match> FindCollision(const TileMap& map, std::string_view chosen) {
  if (!chosen.empty()) return FindNamed(map, "collision_layer", chosen);
  Match match = FindLayers(map, [](const Layer& layer) {
    return EqualsIgnoreCase(layer.name, "collision") || EqualsIgnoreCase(layer.name, "collisions");
  });
  if (match.first != nullptr) RETURN_IF_ERROR(CheckIsDrawn(map, match));
  return match;
}

// As much of a layer's name as an area type may have. An XML escape can spell what is not UTF-8.
std::string AreaName(std::string_view name) {
  constexpr size_t kMaxNameBytes = 64;
  size_t end = 0;
  while (const size_t size = Utf8CharacterSize(name.substr(end))) {
    if (end + size > kMaxNameBytes) break;
    end += size;
  }
  return std::string(name.substr(0, end));
}

}  // namespace

absl::StatusOr<std::vector<LayerUse>> ChooseLayers(const TileMap& map,
                                                   const v1::FileOptions& options) {
  if (options.area_layers_size() > kMaxAreaLayers) {
    return Invalid("area_layers has over ", kMaxAreaLayers, " entries; name groups of layers");
  }
  ASSIGN_OR_RETURN(Match collision, FindCollision(map, options.collision_layer()));
  std::vector<LayerUse> uses;
  if (collision.first != nullptr) uses.push_back({std::move(collision.drawn), std::nullopt});
  for (uint64_t index = 0; const v1::AreaLayer& wanted : options.area_layers()) {
    RETURN_IF_ERROR(
        AtItem("area_layers", index++, CheckRange("area", wanted.area(), 1, kAreaCount - 1)));
    ASSIGN_OR_RETURN(Match match, FindNamed(map, "area_layers", wanted.layer()));
    uses.push_back({std::move(match.drawn), AreaType{wanted.area(), AreaName(match.first->name)}});
  }
  return uses;
}

absl::Status NoCollision(const TileMap& map, std::string_view missing_tileset) {
  return Invalid(R"(no layer is named "collision" or "collisions"; )", ListLayers(map), "; ",
                 missing_tileset.empty()
                     ? ""
                     : "if its tilesets say what blocks, upload them too, such as " +
                           Quote(missing_tileset) + "; else ",
                 "name a property with collision_property, or rename the layer whose tiles block, "
                 "or choose it with collision_layer");
}

}  // namespace waypost::formats::tiled
