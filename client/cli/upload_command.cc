#include <filesystem>
#include <iostream>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/command.h"
#include "client/cli/graphs.h"
#include "client/cli/json.h"
#include "client/cli/progress.h"
#include "client/cli/text.h"
#include "client/cli/values.h"
#include "client/sdk/status_macros.h"

namespace waypost::cli {
namespace {

class UploadCommand final : public Command {
 public:
  Usage Declare() override {
    Usage usage = {"upload",
                   "Create or replace a graph from files",
                   {GraphArgument(name_),
                    {.name = "FILE",
                     .value = "",
                     .help = "Moving AI .map, DIMACS .gr and .co, node and edge CSV, or a Graph "
                             "message in JSON or binary; any may be gzipped",
                     .parse = Text([this](const std::string& file) { files_.emplace_back(file); }),
                     .required = true,
                     .repeats = true},
                    {"--wait", "", "Return once the graph is indexed", Flag(Into(wait_))},
                    VersionOption(options_.expected_version)},
                   R"(Examples:
  waypost upload harbor harbor.map --wait
  waypost upload roads roads.gr.gz roads.co.gz
  waypost upload depot nodes.csv edges.csv --two-way)"};
    using Settings = v1::FileOptions;
    Settings& settings = options_.file_options;
    usage.AddGroup(
        "Settings that override the files'",
        {EnumOption("--connectivity", "A grid's moves", settings, &Settings::set_connectivity),
         EnumOption("--corner-rule", "Its diagonal moves", settings, &Settings::set_corner_rule),
         {"--cell-size", "DISTANCE", "The side of a cell",
          Number(Into(settings, &Settings::set_cell_size))},
         {"--origin", "X,Y[,Z]", "The centre of the top left cell",
          Position([&settings](const v1::Point& origin) { *settings.mutable_origin() = origin; })},
         {"--two-way", "", "CSV edges lead both ways unless a column says otherwise",
          Flag(Into(settings, &Settings::set_two_way))}});
    return usage;
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    ASSIGN_OR_RETURN(v1::GraphInfo graph, Upload(client, common));
    if (!common.json) {
      std::cout << "Uploaded " << name_ << ", version " << graph.version() << ": "
                << DescribeSize(graph) << '\n'
                << std::flush;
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
  absl::StatusOr<v1::GraphInfo> Upload(Client& client, const CommonOptions& common) const {
    Progress progress("uploading " + name_, common.quiet);
    UploadOptions options = options_;
    options.timeout = common.client.timeout;
    options.progress = [&](uint64_t bytes, uint64_t total) {
      progress.Set(bytes == total ? "the server is reading " + name_
                                  : absl::StrCat("uploading ", name_, ": ", FormatBytes(bytes),
                                                 total == 0 ? "" : " of " + FormatBytes(total)));
    };
    return client.UploadFiles(name_, files_, options);
  }

  std::string name_;
  std::vector<std::filesystem::path> files_;
  UploadOptions options_;
  bool wait_ = false;
};

}  // namespace

std::unique_ptr<Command> MakeUploadCommand() { return std::make_unique<UploadCommand>(); }

}  // namespace waypost::cli
