#include "server/formats/graph_files.h"

#include <algorithm>
#include <array>
#include <utility>
#include <variant>

#include "absl/strings/match.h"
#include "common/status_macros.h"
#include "common/text_decoder.h"
#include "server/formats/format_table.h"
#include "server/formats/gzip.h"
#include "server/formats/messages/graph_proto.h"
#include "server/formats/navmesh/tile_updates.h"
#include "server/formats/text.h"
#include "server/formats/upload.h"

namespace waypost {
namespace formats {
namespace {

absl::Status TooLarge(const char* what, uint64_t limit) {
  return absl::ResourceExhaustedError(
      absl::StrCat(what, " passes the server's limit of ", limit,
                   " bytes; send less or raise its --max-upload-bytes"));
}

absl::Status InflateAll(std::vector<GraphFile>& files, uint64_t max_bytes) {
  uint64_t sent = 0;
  uint64_t plain = 0;
  for (const GraphFile& file : files) {
    sent += file.bytes.size();
    if (!IsGzip(file.bytes)) plain += file.bytes.size();
  }
  if (sent > max_bytes) return TooLarge("the upload", max_bytes);
  for (GraphFile& file : files) {
    if (!IsGzip(file.bytes)) continue;
    absl::StatusOr<std::string> inflated = Gunzip(file.bytes, max_bytes - plain);
    if (absl::IsResourceExhausted(inflated.status())) {
      inflated = TooLarge("once inflated, the upload", max_bytes);
    }
    ASSIGN_OR_RETURN(file.bytes, InFile(file, std::move(inflated)));
    plain += file.bytes.size();
  }
  return absl::OkStatus();
}

absl::StatusOr<Recognized> DecodeAndRecognize(GraphFile& file) {
  std::string& bytes = file.bytes;
  if (const auto kind = FindFormat(bytes, Content::kSigned)) return *kind;
  if (!IsText(bytes)) return Recognize(bytes, /*is_text=*/false);
  ASSIGN_OR_RETURN(const Decoded decoded, DecodeText(bytes));
  ASSIGN_OR_RETURN(const Recognized kind, Recognize(bytes, /*is_text=*/true));
  file.doubtful_text = decoded.doubtful_line.has_value();
  if (decoded.doubtful_line && kind.format->has_labels) {
    return Invalid("line ", *decoded.doubtful_line,
                   " has text in an unknown code page, or in several; save the file as UTF-8");
  }
  return kind;
}

// Levels and maps name such files. They may hold anything, so only their names tell them.
bool IsNamedAsAsset(const GraphFile& file) {
  constexpr std::array kEndings{".bin", ".bmp", ".gif", ".jpeg", ".jpg", ".ktx2",
                                ".png", ".tga", ".tj",  ".tx",   ".webp"};
  return std::ranges::any_of(kEndings, [&](const char* end) {
    return absl::EndsWithIgnoreCase(std::string(WithoutGz(file.name)), end);
  });
}

// The files of an upload, by their role in its format.
struct FileSet {
  absl::Status Add(GraphFile& added) {
    ASSIGN_OR_RETURN(const Recognized kind, InFile(added, DecodeAndRecognize(added)));
    const bool taken = kind.is_companion ? !companions.empty() : file != nullptr;
    const bool fits = kind.is_companion ? kind.format->many_companions != nullptr
                                        : kind.format->takes_second && file != nullptr &&
                                              !has_second && added.name != file->name;
    const bool clashes = (format != nullptr && format != kind.format) || (taken && !fits);
    if (clashes || !taken) {
      absl::StrAppend(&seen, seen.empty() ? "" : " and ", added.name, " is ", kind.name());
    }
    if (clashes) return Invalid(seen, ", which do not make one graph; ", DescribeAcceptedFiles());
    has_second = has_second || (taken && !kind.is_companion);
    if (kind.is_companion || taken) {
      companions.push_back(&added);
    } else {
      file = &added;
    }
    format = kind.format;
    return absl::OkStatus();
  }

  const Format* format = nullptr;
  const GraphFile* file = nullptr;
  std::vector<const GraphFile*> companions;
  std::vector<const GraphFile*> assets;
  bool has_second = false;
  // Only the first file of each role is named, as there may be thousands.
  std::string seen;
};

absl::StatusOr<FileSet> DecodeAndSort(std::vector<GraphFile>& files, bool updates) {
  FileSet set;
  for (GraphFile& file : files) {
    // Exporters put one beside each OBJ. It may be empty.
    if (files.size() > 1 && absl::EndsWithIgnoreCase(file.name, ".mtl")) continue;
    if (!IsNamedAsAsset(file)) RETURN_IF_ERROR(set.Add(file));
  }
  const bool takes_assets = set.file != nullptr && set.format->takes_assets;
  for (GraphFile& file : files) {
    if (IsNamedAsAsset(file) && takes_assets) set.assets.push_back(&file);
    if (IsNamedAsAsset(file) && !takes_assets) RETURN_IF_ERROR(set.Add(file));
  }
  if (set.format == nullptr) return Invalid("the upload has no files; ", DescribeAcceptedFiles());
  if (set.file == nullptr && updates) set.file = set.companions.front();
  if (set.file == nullptr) {
    return Invalid(set.seen, ", which is only part of a graph; upload it together with ",
                   set.format->file.name);
  }
  return set;
}

// Tries the options on one cell, so that a fault in them is not laid on a file.
absl::Status CheckGridOptions(const v1::FileOptions& options) {
  v1::Grid grid;
  grid.set_width(1);
  grid.set_height(1);
  ApplyGridOptions(options, grid);
  ASSIGN_OR_RETURN(const GridSettings settings, FromProto(grid));
  return GridBuilder::Create(settings).status();
}

// Fails if a field is set that is in none of the `groups`.
absl::Status CheckOptionsApply(const v1::FileOptions& options, uint32_t groups,
                               const FileSet& set) {
  struct Option {
    const char* name;
    bool is_set;
    OptionGroup group;
    const char* purpose;
  };
  const std::array all{
      Option{"connectivity", options.connectivity() != 0, kGridOptions, "grids"},
      Option{"corner_rule", options.corner_rule() != 0, kGridOptions, "grids"},
      Option{"cell_size", options.has_cell_size(), kGridOptions, "grids"},
      Option{"origin", options.has_origin(), kGridOptions, "grids"},
      Option{"two_way", options.two_way(), kCsvOptions, "CSV"},
      Option{"collision_layer", !options.collision_layer().empty(), kTiledOptions, "Tiled maps"},
      Option{"area_layers", !options.area_layers().empty(), kTiledOptions, "Tiled maps"},
      Option{"invert", options.invert(), kMaskOptions, "PNG masks"},
      Option{"flavour", options.flavour() != 0, kMmoOptions, ".mmap and .mmtile files"},
      Option{"up_axis", options.up_axis() != 0, kLevelOptions, "levels"},
      Option{"bake", options.has_bake(), kLevelOptions, "levels"},
      Option{"area_materials", !options.area_materials().empty(), kLevelOptions, "levels"},
      Option{"area_groups", !options.area_groups().empty(), kLevelOptions, "levels"},
      Option{"area_volumes", !options.area_volumes().empty(), kLevelOptions, "levels"},
      Option{"links", !options.links().empty(), kLevelOptions, "levels"},
      Option{"collision_property", !options.collision_property().empty(), kTiledOptions,
             "Tiled maps"},
      Option{"collision_shapes", options.collision_shapes(), kTiledOptions, "Tiled maps"},
      Option{"as_navmesh", options.as_navmesh(), kLevelOptions, "levels"},
      Option{"flip_faces", options.flip_faces(), kLevelOptions, "levels"},
      Option{"any_flag", options.any_flag(), kDetourOptions, "Detour sets"},
      Option{"weld_distance", options.has_weld_distance(), kMeshOptions, "navmeshes"},
  };
  for (const auto& [name, is_set, group, purpose] : all) {
    if (!is_set || (groups & group) != 0) continue;
    return Invalid("file_options: ", name, " is for ", purpose, " but ", set.file->name,
                   (group & (kGridOptions | kMeshOptions)) != 0
                       ? " does not hold one"
                       : absl::StrCat(" is ", set.format->file.name),
                   "; leave it out");
  }
  return absl::OkStatus();
}

absl::StatusOr<Graph> Read(const FileSet& set, const v1::FileOptions& options,
                           const GraphLimits& limits, const BakeProgress& progress,
                           std::vector<std::string>* warnings) {
  RETURN_IF_ERROR(CheckOptionsApply(options, set.format->options, set));
  const GraphFile* companion = set.companions.empty() ? nullptr : set.companions.front();
  ASSIGN_OR_RETURN(Graph graph, set.format->read({*set.file, companion, options, limits,
                                                  set.companions, progress, warnings, set.assets}));
  // Some formats hold a grid or another kind of graph.
  const uint32_t of_kind = std::visit([](const auto& kind) { return OptionsOf(kind); }, graph);
  const uint32_t groups = set.format->options & (of_kind | ~kOptionsOfKinds);
  RETURN_IF_ERROR(CheckOptionsApply(options, groups, set));
  return graph;
}

absl::StatusOr<FileSet> Prepare(std::vector<GraphFile>& files, const v1::FileOptions& options,
                                const UploadLimits& limits, bool updates) {
  constexpr size_t kMaxNameBytes = 120;
  for (size_t i = 0; i < files.size(); ++i) {
    std::string& name = files[i].name;
    name = name.empty() ? absl::StrCat("file ", i + 1) : EscapedStart(name, kMaxNameBytes);
  }
  RETURN_IF_ERROR(Prefixed(CheckGridOptions(options), "file_options: "));
  RETURN_IF_ERROR(
      CheckRange("file_options: weld_distance", options.weld_distance(), 0, kMaxMagnitude));
  RETURN_IF_ERROR(InflateAll(files, limits.max_upload_bytes));
  return DecodeAndSort(files, updates);
}

}  // namespace
}  // namespace formats

absl::StatusOr<Graph> ReadGraphFiles(std::vector<GraphFile> files, const v1::FileOptions& options,
                                     const UploadLimits& limits, const BakeProgress& progress,
                                     std::vector<std::string>* warnings) {
  ASSIGN_OR_RETURN(const formats::FileSet set, formats::Prepare(files, options, limits, false));
  return formats::Read(set, options, limits.graph, progress, warnings);
}

absl::StatusOr<GraphUpdate> ReadUpdateFiles(std::vector<GraphFile> files,
                                            const v1::FileOptions& options,
                                            const v1::TileUpdate& header, const Graph& graph,
                                            const UploadLimits& limits,
                                            const BakeProgress& progress) {
  ASSIGN_OR_RETURN(const auto* navmesh, formats::NavmeshToUpdate(graph));
  std::optional<GraphUpdate> update;
  if (!files.empty()) {
    ASSIGN_OR_RETURN(const formats::FileSet set, formats::Prepare(files, options, limits, true));
    if (set.format->read_update == nullptr) {
      return formats::Invalid(set.file->name, " is ", set.format->file.name,
                              ", which has no tiles; update ",
                              "with a Detour set, an MMO server's tiles or a level");
    }
    RETURN_IF_ERROR(formats::CheckOptionsApply(options, set.format->options, set));
    ASSIGN_OR_RETURN(
        update, set.format->read_update({*set.file, nullptr, options, limits.graph, set.companions,
                                         progress, nullptr, set.assets},
                                        *navmesh));
  }
  return formats::WithRemovals(std::move(update), header, *navmesh);
}

}  // namespace waypost
