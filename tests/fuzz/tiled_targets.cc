// Tiled maps and PNG masks.
#include <png.h>

#include "tests/formats/tiled/files.h"
#include "tests/fuzz/checks.h"

namespace waypost::fuzz {
namespace {

using testing::DrawnMap;

std::vector<DrawnMap> SeedMaps() {
  std::vector<DrawnMap> maps;
  for (const testing::LayerFormat& format : testing::kLayerFormats) {
    maps.push_back({.layers = {{"Collision", {".#.", "..H"}}, {"house/mud", {"#..", ".#."}}},
                    .format = format});
  }
  for (const char* orientation : {"isometric", "staggered", "hexagonal"}) {
    maps.push_back({.layers = {{"collisions", {".#", "..", ".."}, -2, -3}, {"mud", {"#."}}},
                    .settings = {{"orientation", orientation},
                                 {"staggeraxis", "x"},
                                 {"staggerindex", "even"},
                                 {"hexsidelength", "16"}},
                    .infinite = true});
  }
  return maps;
}

constexpr char kTmxWithObjects[] = R"(
<map orientation="isometric" width="6" height="5" tilewidth="32" tileheight="16">
 <objectgroup name="collision" offsetx="3">
  <object x="9" y="2" width="30" height="20" rotation="30"><ellipse/></object>
  <object x="40" y="40"><polygon points="0,0 30,5 9,28"/></object>
  <object gid="2" x="0" y="64" width="16" height="16"/>
 </objectgroup>
</map>)";
constexpr char kTmjWithObjects[] = R"({
 "orientation": "oblique", "skewx": 4, "width": 6, "height": 5, "tilewidth": 16, "tileheight": 16,
 "layers": [{"name": "collision", "type": "objectgroup", "objects": [
  {"x": 9, "y": 2, "width": 30, "height": 20, "rotation": 30, "ellipse": true},
  {"x": 40, "y": 40, "polyline": [{"x": 0, "y": 0}, {"x": 30, "y": 5.5}]}]}]})";

Target Tiled(const char* name, std::string (*write)(const DrawnMap&), const char* with_objects,
             const std::vector<std::string>& public_files) {
  std::vector<std::string> seeds{UploadInput({with_objects}, 0)};
  for (const DrawnMap& map : SeedMaps()) {
    seeds.push_back(UploadInput({write(map)}, static_cast<char>(seeds.size() % 2)));
  }
  AddPublicSeeds(public_files, seeds, 2);
  return UploadTarget(name,
                      {"", "area_layers { layer: 'mud' area: 3 }",
                       "collision_layer: 'Tile Layer 1' cell_size: 32", "collision_layer: 'house'"},
                      seeds);
}

Target Tilesets() {
  const std::string xml = R"(<map width="3" height="2" tilewidth="8" tileheight="8">
   <tileset firstgid="1" source="a/t.tsx"/><layer><data encoding="csv">1,0,2,2684354562,0,0</data></layer>
   <objectgroup><object gid="2" x="4" y="16" width="9" height="9" rotation="20" class="wall"/></objectgroup></map>)";
  const std::string tsx =
      R"(<tileset tilewidth="16" tileheight="8" objectalignment="top"><tileoffset x="1" y="2"/>
   <tile id="0"><properties><property name="collides" value="true"/></properties></tile>
   <tile id="1"><image width="12" height="20"/><objectgroup><object x="1" y="1" width="5" height="9"><ellipse/></object>
   </objectgroup></tile></tileset>)";
  const std::string members = R"("tilewidth": 8, "tileheight": 8, "tileoffset": {"x": 1},
   "tileproperties": {"0": {"collides": true}}, "tiles": [{"id": 1, "properties": [{"name": "a", "value": 1}],
   "objectgroup": {"objects": [{"polyline": [{"x": 0, "y": 0}, {"x": 9, "y": 4}]}]}}]})";
  const std::string json = R"({"width": 2, "height": 1, "tilewidth": 8, "tileheight": 8,
   "layers": [{"data": [1, 2], "properties": {"b": 2}}], "tilesets": [{"firstgid": 1, )" +
                           members + "]}";
  const std::string name = std::string("t.tsx") + kEndOfName;
  return UploadTarget("tilesets", {"", "collision_property: 'class=wall' collision_shapes: true"},
                      {UploadInput({xml, name + tsx}), UploadInput({xml, name + "{" + members}, 1),
                       UploadInput({json})});
}

Target Png() {
  std::vector<std::string> seeds;
  for (const auto& [colour_type, depth] : testing::kPngKinds) {
    for (const bool interlaced : {false, true}) {
      const std::string file =
          testing::MaskPng({".#..#", "##...", "....#"}, colour_type, depth, interlaced);
      seeds.push_back(UploadInput({file}, interlaced ? 1 : 0));
    }
  }
  seeds.push_back(UploadInput(
      {testing::Png({2, 1, PNG_COLOR_TYPE_PALETTE, 8}, std::string("\0\0\1", 3),
                    testing::PngChunk("PLTE", "abcdef") + testing::PngChunk("tRNS", "\x10") +
                        testing::PngChunk("tEXt", std::string("a\0b", 3)))}));
  return UploadTarget("png", {"", "invert: true"}, seeds, testing::MendPngChecksums);
}

}  // namespace

std::vector<Target> TiledTargets() {
  return {Tiled("tmx", testing::Tmx, kTmxWithObjects,
                {"tiled/tiled_flipped.tmx", "tiled/tiled_base64_zlib.tmx"}),
          Tiled("tmj", testing::Tmj, kTmjWithObjects, {}), Tilesets(), Png()};
}

}  // namespace waypost::fuzz
