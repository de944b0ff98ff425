#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iostream>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/command.h"
#include "client/cli/graphs.h"
#include "client/cli/input/upload_folders.h"
#include "client/cli/options/field_names.h"
#include "client/cli/options/file_options.h"
#include "client/cli/options/values.h"
#include "client/cli/output/json.h"
#include "client/cli/output/progress.h"
#include "client/cli/output/text.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

class UploadCommand final : public Command {
 public:
  Usage Declare() override {
    Usage usage = {
        "upload",
        "Create, replace or update a graph from files",
        {GraphArgument(name_),
         {.name = "FILE",
          .value = "",
          .help = "Moving AI .map, Tiled map and tilesets, PNG mask, DIMACS .gr and .co, node and "
                  "edge CSV, Detour set, .mmap and .mmtile, Polyanya .mesh, OBJ or glTF level, "
                  "or a Graph message in JSON or binary; any may be gzipped, and a "
                  "folder stands for its files",
          .parse = Text([this](const std::string& file) { files_.emplace_back(file); }),
          .repeats = true},
         {"--wait", "", "Return once the graph is indexed", Flag(Into(wait_))},
         VersionOption(options_.expected_version)},
        R"(Examples:
  waypost upload harbor harbor.map --wait
  waypost upload roads roads.gr.gz roads.co.gz
  waypost upload depot nodes.csv edges.csv --two-way
  waypost upload town town.tmx --collision-layer walls --area-layer water=1
  waypost upload dungeon dungeon.obj --agent-radius 0.4
  waypost upload arena navmesh.glb --as-navmesh
  waypost upload kalimdor mmaps/ --map 001 --flavour azerothcore
  waypost upload kalimdor mmaps/0013240.mmtile --update)"};
    usage.AddGroup("Changing some tiles of a navmesh", UpdateOptions());
    AddFileOptions(options_.file_options, usage);
    usage.AddGroup("MMO tiles",
                   {{"--map", "ID", "In a folder of many maps, take only ID.mmap and its tiles",
                     Text(Into(maps_.map))},
                    {"--parent-map", "ID",
                     "Also take this map's tiles, which a TrinityCore child map falls back on",
                     Text(Into(maps_.parent))}});
    return usage_ = usage;
  }

  absl::Status CheckUsage(const CommonOptions& /*common*/) const override {
    if (!update_ && tiles_.ByteSizeLong() > 0) {
      return absl::InvalidArgumentError("--remove and --remove-tile need --update");
    }
    if (maps_.map.empty() && !maps_.parent.empty()) {
      return absl::InvalidArgumentError("--parent-map needs --map");
    }
    if (files_.empty() && tiles_.remove().empty()) {
      return absl::InvalidArgumentError("FILE is required");
    }
    return absl::OkStatus();
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    ASSIGN_OR_RETURN(v1::GraphInfo graph, Upload(client, common));
    for (std::string& warning : *graph.mutable_warnings())
      warning = WithOptionNames(warning, usage_);
    PrintWarnings(graph.warnings(), common);
    if (!common.json) {
      std::cout << (update_ ? "Updated " : "Uploaded ") << name_ << ", version " << graph.version()
                << ": " << DescribeSize(graph) << '\n';
      PrintDetached(graph);
      std::cout << std::flush;
    }
    if (wait_) {
      v1::BuildIndexRequest request;
      request.set_name(name_);
      ASSIGN_OR_RETURN(*graph.mutable_index(), AwaitIndex(client, common, request));
      graph.set_index_bytes(graph.index().bytes());
      if (!common.json) std::cout << "Index " << DescribeIndex(graph.index()) << '\n';
    }
    return common.json ? PrintJson(graph) : absl::OkStatus();
  }

 private:
  std::vector<Option> UpdateOptions() {
    const auto remove = [this](std::string_view text) {
      std::vector<double> numbers = ToNumbers(text);
      const auto whole = [](double n) { return n == std::floor(n) && std::abs(n) <= 1e9; };
      if (numbers.size() < 2 || numbers.size() > 3 || !std::ranges::all_of(numbers, whole)) {
        return absl::InvalidArgumentError("COLUMN,ROW or COLUMN,ROW,LAYER in whole numbers");
      }
      numbers.resize(3);
      v1::TilePlace& place = *tiles_.add_remove();
      place.set_column(static_cast<int32_t>(numbers[0]));
      place.set_row(static_cast<int32_t>(numbers[1]));
      place.set_layer(static_cast<int32_t>(numbers[2]));
      return absl::OkStatus();
    };
    return {{"--update", "",
             "Add or replace the tiles in the files, or bake again where a level lies; edits stay",
             Flag(Into(update_))},
            {"--remove", "", "Remove the tiles that are in the files instead",
             Flag(Into(tiles_, &v1::TileUpdate::set_remove_given))},
            {.name = "--remove-tile",
             .value = "COLUMN,ROW[,LAYER]",
             .help = "Remove this tile, as Detour numbers it; then no FILE is needed",
             .parse = remove,
             .repeats = true}};
  }

  absl::StatusOr<v1::GraphInfo> Upload(Client& client, const CommonOptions& common) const {
    ASSIGN_OR_RETURN(const std::vector<std::filesystem::path> files, ExpandFolders(files_, maps_));
    Progress progress("uploading " + name_, common.quiet);
    UploadOptions options = options_;
    if (update_) options.update = tiles_;
    options.timeout = common.client.timeout;
    options.progress = [&](uint64_t bytes, uint64_t total) {
      progress.Set(bytes == total ? "the server is reading " + name_
                                  : absl::StrCat("uploading ", name_, ": ", FormatBytes(bytes),
                                                 total == 0 ? "" : " of " + FormatBytes(total)));
    };
    options.bake_progress = [&](uint64_t done, uint64_t total) {
      progress.Set(absl::StrCat("baking ", name_, ": ", FormatCount(done), " of ",
                                FormatCount(total, "tile", "tiles")));
    };
    return client.UploadFiles(name_, files, options);
  }

  Usage usage_;
  std::string name_;
  std::vector<std::filesystem::path> files_;
  MapChoice maps_;
  UploadOptions options_;
  v1::TileUpdate tiles_;
  bool update_ = false;
  bool wait_ = false;
};

}  // namespace

std::unique_ptr<Command> MakeUploadCommand() { return std::make_unique<UploadCommand>(); }

}  // namespace waypost::cli
