#include "client/cli/options/file_options.h"

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "client/cli/options/edit_readers.h"
#include "client/cli/options/query_options.h"
#include "client/cli/options/values.h"
#include "client/cli/options/zones.h"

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
          {"--collision-property", "NAME[=VALUE]", "Tiles, layers and objects with it block",
           Name([&settings](const std::string& name) { settings.set_collision_property(name); })},
          {"--collision-shapes", "", "The collision shapes of the tilesets block",
           Flag(Into(settings, &Settings::set_collision_shapes))},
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
      {"--as-navmesh", "", "Bake nothing: the faces are the polygons of a finished navmesh",
       Flag(Into(settings, &Settings::set_as_navmesh))},
      {"--flip-faces", "", "Turn every face over, if floors go clockwise as seen from above",
       Flag(Into(settings, &Settings::set_flip_faces))},
      {"--agent-radius", "DISTANCE", "Its radius; default: 0.6", bake(&Bake::set_agent_radius)},
      {"--agent-height", "DISTANCE", "Its headroom; default: 2", bake(&Bake::set_agent_height)},
      {"--agent-climb", "DISTANCE", "Its highest step; default: 0.9", bake(&Bake::set_agent_climb)},
      {"--agent-slope", "DEGREES", "Its steepest slope; default: 45", bake(&Bake::set_agent_slope)},
      {"--voxel-size", "DISTANCE", "A voxel's width; default: 0.3", bake(&Bake::set_voxel_size)},
      {"--voxel-height", "DISTANCE", "Its height; default: 0.2", bake(&Bake::set_voxel_height)},
      {"--tile-size", "VOXELS", "The side of a tile; default: 64",
       Count(tile_size, 0, std::numeric_limits<uint32_t>::max())}};
}

std::vector<Option> LevelMarkOptions(Settings& settings) {
  const auto named = [&settings](const std::string& what, v1::NamedArea* (Settings::*add)()) {
    return [&settings, what, add](std::string_view text) {
      const auto [name, number] = SplitAtEquals(text);
      const std::optional<uint32_t> area = ToArea(number);
      if (name.empty() || !area) {
        return absl::InvalidArgumentError(what + "=AREA, with an area from 0 to 255");
      }
      v1::NamedArea& marked = *(settings.*add)();
      marked.set_area(*area);
      return Name(Into(*marked.mutable_name()))(name);
    };
  };
  const auto volume = [&settings](std::string_view text) {
    const auto [left, right] = SplitAtEquals(text);
    const std::optional<v1::Shape> shape = ToShape(left);
    const std::optional<uint32_t> area = ToArea(right);
    if (!shape || !area) {
      return absl::InvalidArgumentError("a shape such as box:X,Y,Z,X,Y,Z, then = and an area");
    }
    v1::AreaVolume& marked = *settings.add_area_volumes();
    *marked.mutable_shape() = *shape;
    marked.set_area(*area);
    return absl::OkStatus();
  };
  const auto link = [&settings](bool two_way) {
    return [&settings, two_way](std::string_view text) {
      const auto [name, ends] = SplitAtEquals(text);
      std::optional<v1::NavmeshLink> read = ToLink(ends);
      if (name.empty() || !read) return absl::InvalidArgumentError("LINK=X,Y,Z:X,Y,Z");
      read->set_two_way(two_way);
      v1::NamedLink& added = *settings.add_links();
      *added.mutable_link() = *read;
      return Name(Into(*added.mutable_name()))(name);
    };
  };
  std::vector<Option> options = {
      {"--area-material", "MATERIAL=AREA", "Give the floors of a material this area type",
       named("MATERIAL", &Settings::add_area_materials)},
      {"--area-group", "GROUP=AREA", "The same for a group or object; it wins over a material",
       named("GROUP", &Settings::add_area_groups)},
      {"--area-volume", "SHAPE=AREA",
       "The same inside a shape of \"waypost edit\"; it wins over both", volume},
      {"--link", "LINK=X,Y,Z:X,Y,Z", "Add a one-way link that costs its length", link(false)},
      {"--two-way-link", "LINK=X,Y,Z:X,Y,Z", "The same, with a way back", link(true)}};
  for (Option& option : options) option.repeats = true;
  return options;
}

}  // namespace

void AddFileOptions(Settings& settings, Usage& usage) {
  usage.AddGroup("Settings that override the files'", GridOptions(settings));
  usage.AddGroup("Tiled maps and PNG masks", TiledOptions(settings));
  usage.AddGroup("OBJ and glTF levels, which are baked for one agent", BakeOptions(settings));
  usage.AddGroup("Areas and links of levels", LevelMarkOptions(settings));
  usage.AddGroup(
      "Navmeshes of any format",
      {{"--weld", "DISTANCE", "Also join sides that overlap, or lie at most this far apart",
        Number(Into(settings, &Settings::set_weld_distance))}});
  usage.AddGroup("Detour sets",
                 {{"--any-flag", "", "As in Detour, an agent needs only one of a polygon's flags",
                   Flag(Into(settings, &Settings::set_any_flag))}});
  usage.AddGroup("MMO tiles", {EnumOption("--flavour", "The server whose tools wrote them",
                                          settings, &Settings::set_flavour)});
}

}  // namespace waypost::cli
