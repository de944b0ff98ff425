#include "server/formats/format_table.h"

#include <array>

#include "server/formats/csv/csv.h"
#include "server/formats/dimacs.h"
#include "server/formats/messages/api_binary.h"
#include "server/formats/messages/api_json.h"
#include "server/formats/moving_ai.h"
#include "server/formats/navmesh/baking/level_baker.h"
#include "server/formats/navmesh/baking/obj_parser.h"
#include "server/formats/navmesh/detour_set.h"
#include "server/formats/navmesh/gltf/gltf_parser.h"
#include "server/formats/navmesh/mmo_tiles.h"
#include "server/formats/navmesh/polyanya.h"
#include "server/formats/text.h"
#include "server/formats/tiled/png_mask.h"
#include "server/formats/tiled/tiled.h"

namespace waypost::formats {
namespace {

constexpr Format LevelFormat(FileKind file, Content content) {
  return {.file = file,
          .read = ReadLevel,
          .read_update = ReadLevelUpdate,
          .content = content,
          .options = kLevelOptions | kMeshOptions,
          .takes_assets = true};
}

// The first match wins. A .tmj would pass for the JSON of a Graph, and CSV has the loosest test of
// all the text formats.
constexpr std::array kFormats{
    Format{.file = {"a Moving AI .map", IsMovingAiMap},
           .read = ReadMovingAiMap,
           .options = kGridOptions},
    Format{.file = {"a DIMACS .gr", IsDimacsArcs},
           .companion = {"a DIMACS .co", IsDimacsCoordinates},
           .read = ReadDimacs},
    Format{.file = {"a Tiled map", IsTiledMap},
           .companion = {"a Tiled tileset", IsTiledTileset},
           .read = ReadTiled,
           .options = kGridOptions | kTiledOptions,
           .many_companions = "alone or with its tilesets",
           .takes_assets = true},
    Format{.file = {"a PNG mask", IsPng},
           .read = ReadPngMask,
           .content = Content::kSigned,
           .options = kGridOptions | kMaskOptions},
    Format{.file = {"a Polyanya .mesh", IsPolyanyaMesh},
           .read = ReadPolyanyaMesh,
           .options = kMeshOptions},
    LevelFormat({"an OBJ level", IsObj}, Content::kText),
    LevelFormat({"a .gltf level", IsGltfJson}, Content::kText),
    LevelFormat({"a .glb level", IsGlb}, Content::kSigned),
    Format{.file = {"a Detour set", IsDetourSet},
           .read = ReadDetourSet,
           .read_update = ReadDetourSetUpdate,
           .content = Content::kSigned,
           .options = kDetourOptions | kMeshOptions},
    Format{.file = {"an MMO server's .mmap", IsMmoMap},
           .companion = {"an MMO server's .mmtile", IsMmoTile},
           .read = ReadMmoTiles,
           .read_update = ReadMmoUpdate,
           .content = Content::kSigned,
           .options = kMmoOptions | kMeshOptions,
           .many_companions = "with its tiles",
           .takes_second = true},
    Format{.file = {"a JSON waypost.v1.Graph", IsApiJson},
           .read = ReadApiJson,
           .options = kGridOptions | kMeshOptions,
           .has_labels = true},
    Format{.file = {"a binary waypost.v1.Graph", IsApiBinary},
           .read = ReadApiBinary,
           .content = Content::kBinary,
           .options = kGridOptions | kMeshOptions},
    Format{.file = {"a CSV of edges (header source,target)", IsEdgeCsv},
           .companion = {"a CSV of nodes (header id,x,y)", IsNodeCsv},
           .read = ReadCsv,
           .options = kCsvOptions},
};

// Files that are often sent by mistake.
struct Stranger {
  std::string_view signature;
  const char* name;
  size_t offset = 0;
};

constexpr std::array kStrangers{
    Stranger{"version 1", "a scenario of queries, not a graph"},
    Stranger{"version https://git-lfs", "a Git LFS pointer, not the file that it stands for"},
    Stranger{"VAND", "a bare Detour tile, which must be saved in a set"},
    Stranger{"MSET", "a big-endian Detour set, which must be saved as little-endian"},
    Stranger{"TEST\x01", "a Detour tile cache, whose navmesh must be saved as a set"},
    Stranger{"<", "XML or HTML, but not a Tiled map"},
    Stranger{"Kaydara FBX", "an FBX model, which must be exported as glTF or OBJ"},
    Stranger{"BLENDER", "a Blender scene, which must be exported as glTF or OBJ"},
    Stranger{"\xFF\xD8\xFF", "a JPEG image"},
    Stranger{"PK\x03\x04",
             "a zip archive or a spreadsheet, which must be unpacked or saved as CSV"},
    Stranger{"ustar", "a tar archive, which must be unpacked", 257},
    Stranger{"\x1F\x8B", "gzipped twice"},
    Stranger{"BZh", "compressed with bzip2"},
    Stranger{"\3757zXZ", "compressed with xz"},
    Stranger{"\x28\xB5\x2F\xFD", "compressed with zstd"},
};

std::string DescribeStranger(std::string_view content, bool is_text) {
  for (const auto& [signature, name, offset] : kStrangers) {
    if (offset <= content.size() && content.substr(offset).starts_with(signature)) return name;
  }
  if (!is_text) return "binary data of no known format";
  LineReader lines(content);
  if (!lines.Next()) return "empty";
  return absl::StrCat("text of no known format, starting ", Quote(lines.line()));
}

}  // namespace

std::optional<Recognized> FindFormat(std::string_view content, Content sort) {
  for (const Format& format : kFormats) {
    if (format.content != sort) continue;
    if (format.file.recognize(content)) return Recognized{&format, false};
    if (format.companion.recognize != nullptr && format.companion.recognize(content)) {
      return Recognized{&format, true};
    }
  }
  return std::nullopt;
}

absl::StatusOr<Recognized> Recognize(std::string_view content, bool is_text) {
  if (const auto kind = FindFormat(content, is_text ? Content::kText : Content::kBinary)) {
    return *kind;
  }
  return Invalid("the file is ", DescribeStranger(content, is_text), "; ", DescribeAcceptedFiles());
}

std::string DescribeAcceptedFiles() {
  std::string accepted = "upload one of these, plain or gzipped: ";
  for (const Format& format : kFormats) {
    absl::StrAppend(&accepted, &format == kFormats.data() ? "" : "; ", format.file.name);
    if (format.many_companions != nullptr) {
      absl::StrAppend(&accepted, ", ", format.many_companions);
    } else if (format.companion.name != nullptr) {
      absl::StrAppend(&accepted, ", alone or with ", format.companion.name);
    }
  }
  return accepted;
}

}  // namespace waypost::formats
