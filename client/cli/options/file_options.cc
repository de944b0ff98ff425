#include "client/cli/options/file_options.h"

#include <limits>
#include <optional>
#include <regex>
#include <string>
#include <vector>

#include "absl/strings/str_replace.h"
#include "client/cli/options/query_options.h"
#include "client/cli/options/values.h"

namespace waypost::cli {
namespace {

using Settings = v1::FileOptions;

std::vector<Option> GridOptions(Settings& settings) {
  return {EnumOption("--connectivity", "A grid's moves", settings, &Settings::set_connectivity),
          EnumOption("--corner-rule", "Its diagonal moves", settings, &Settings::set_corner_rule),
          {"--cell-size", "DISTANCE", "The side of a cell",
           Number(Into(settings, &Settings::set_cell_size))},
          {"--origin", "X,Y[,Z]", "The centre of the top left cell",
           Position([&settings](const v1::Point& origin) { *settings.mutable_origin() = origin; })},
          {"--two-way", "", "CSV edges lead both ways unless a column says otherwise",
           Flag(Into(settings, &Settings::set_two_way))}};
}

std::vector<Option> TiledOptions(Settings& settings) {
  const auto area_layer = [&settings](std::string_view text) {
    const auto [name, number] = SplitAtEquals(text);
    const std::optional<uint64_t> area = ToCount(number);
    if (name.empty() || !area || *area == 0 || *area > kLastArea) {
      return absl::InvalidArgumentError("LAYER=AREA, with an area from 1 to 255");
    }
    v1::AreaLayer& layer = *settings.add_area_layers();
    layer.set_area(static_cast<uint32_t>(*area));
    return Name(Into(*layer.mutable_layer()))(name);
  };
  return {{"--collision-layer", "LAYER", "The layer whose tiles block; default: collision",
           Name([&settings](const std::string& name) { settings.set_collision_layer(name); })},
          {.name = "--area-layer",
           .value = "LAYER=AREA",
           .help = "Give the cells under a layer's tiles this area type; a later one wins",
           .parse = area_layer,
           .repeats = true},
          {"--invert", "", "Light pixels of a mask block, and dark ones are open",
           Flag(Into(settings, &Settings::set_invert))}};
}

std::vector<Option> BakeOptions(Settings& settings) {
  using Bake = v1::BakeOptions;
  // Other formats refuse even an empty `bake`, so it is made only when an option is given.
  const auto bake = [&settings](void (Bake::*set)(double)) {
    return Number([&settings, set](double value) { (settings.mutable_bake()->*set)(value); });
  };
  const auto tile_size = [&settings](uint64_t voxels) {
    settings.mutable_bake()->set_tile_size(static_cast<uint32_t>(voxels));
  };
  return {
      EnumOption("--up-axis", "Which axis is height, by default y", settings,
                 &Settings::set_up_axis),
      {"--agent-radius", "DISTANCE", "Its radius; default: 0.6", bake(&Bake::set_agent_radius)},
      {"--agent-height", "DISTANCE", "Its headroom; default: 2", bake(&Bake::set_agent_height)},
      {"--agent-climb", "DISTANCE", "Its highest step; default: 0.9", bake(&Bake::set_agent_climb)},
      {"--agent-slope", "DEGREES", "Its steepest slope; default: 45", bake(&Bake::set_agent_slope)},
      {"--voxel-size", "DISTANCE", "A voxel's width; default: 0.3", bake(&Bake::set_voxel_size)},
      {"--voxel-height", "DISTANCE", "Its height; default: 0.2", bake(&Bake::set_voxel_height)},
      {"--tile-size", "VOXELS", "The side of a tile; default: 64",
       Count(tile_size, 0, std::numeric_limits<uint32_t>::max())}};
}

}  // namespace

void AddFileOptions(Settings& settings, Usage& usage) {
  usage.AddGroup("Settings that override the files'", GridOptions(settings));
  usage.AddGroup("Tiled maps and PNG masks", TiledOptions(settings));
  usage.AddGroup("OBJ levels, which are baked for one agent", BakeOptions(settings));
  usage.AddGroup(
      "Navmeshes of any format",
      {{"--weld", "DISTANCE", "Also join sides that overlap, or lie at most this far apart",
        Number(Into(settings, &Settings::set_weld_distance))}});
  usage.AddGroup("MMO tiles", {EnumOption("--flavour", "The server whose tools wrote them",
                                          settings, &Settings::set_flavour)});
}

absl::Status WithOptionNames(const absl::Status& error) {
  // A quotation is matched only to be passed over. Without the prefix, a field is known by a name
  // that no file format uses, and that is not part of the name of a file.
  const std::regex field(R"("[^"]*"|file_options(?:: |\.)(?:bake\.)?(\w+)|)"
                         R"(\b(collision_layer|area_layers|tile_size|voxel_(?:size|height)|)"
                         R"(agent_(?:radius|height|climb|slope))\b(?![.-]\w))");
  std::string rest(error.message());
  std::string message;
  for (std::smatch match; std::regex_search(rest, match, field); rest = match.suffix()) {
    const std::string name = match.str(1) + match.str(2);
    message += match.prefix();
    if (name.empty()) {
      message += match.str();
    } else if (name == "weld_distance") {
      message += "--weld";
    } else if (name == "bake") {
      message += "each --agent-, --voxel- or --tile- option";
    } else {
      message += "--" + absl::StrReplaceAll(name, {{"_layers", "-layer"}, {"_", "-"}});
    }
  }
  return {error.code(), message + rest};
}

}  // namespace waypost::cli
