#include <algorithm>
#include <cmath>
#include <iostream>
#include <limits>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "client/cli/command.h"
#include "client/cli/graphs.h"
#include "client/cli/input/files.h"
#include "client/cli/options/query_options.h"
#include "client/cli/options/values.h"
#include "client/cli/output/json.h"
#include "client/cli/output/progress.h"
#include "client/cli/output/reply_text.h"
#include "client/cli/output/text.h"
#include "client/cli/picture/scene.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

Parser ViewParser(SceneOptions& options) {
  return [&options](std::string_view text) {
    options.view_path = text == "path";
    if (options.view_path) return absl::OkStatus();
    const std::vector<double> numbers = ToNumbers(text);
    if (numbers.size() != 4 || numbers[0] == numbers[2] || numbers[1] == numbers[3]) {
      return absl::InvalidArgumentError("two opposite corners as X,Y,X,Y, or the word path");
    }
    options.view.emplace().Cover({numbers[0], numbers[1]});
    options.view->Cover({numbers[2], numbers[3]});
    return absl::OkStatus();
  };
}

Parser FloorParser(SceneOptions& options) {
  return [&options](std::string_view text) {
    const std::vector<double> numbers = ToNumbers(text);
    if (numbers.size() != 2 || numbers[0] > numbers[1]) {
      return absl::InvalidArgumentError("the lowest and the highest height, as in 0,4.5");
    }
    options.floor = Span{numbers[0], numbers[1]};
    return absl::OkStatus();
  };
}

class RenderCommand final : public Command {
 public:
  Usage Declare() override {
    Usage usage = {
        "render",
        "Draw a graph, and a path on it, as PNG or SVG",
        {GraphArgument(*query_.mutable_graph()),
         {.name = "--out,-o",
          .value = "FILE",
          .help = "Where to write; the name ends in .png or .svg",
          .parse = Text(Into(file_)),
          .required = true},
         StartOption(query_),
         GoalOption(query_),
         {"--expanded", "", "Show the nodes that the search expanded", Flag(Into(expanded_))},
         {"--view", "X,Y,X,Y|path", "Show only what is between two corners, or round the path",
          ViewParser(options_)},
         {"--floor", "LOW,HIGH", "Show what reaches into these heights, and the rest faintly",
          FloorParser(options_)},
         {"--size", "PIXELS", "The most that the map's longer side may take",
          Count(Into(options_.size), 64, 8192)},
         {"--flip", "", "Swap the top and the bottom", Flag(Into(options_.flip))}},
        R"(Examples:
  waypost render harbor -o harbor.png
  waypost render harbor -o why.svg --from 3,2 --to 68,20 --planner astar --expanded
  waypost render roads -o trip.png --from node:1 --to node:9000 --view path
  waypost render dungeon -o cellar.png --floor -2,4)"};
    AddPathQueryGroups(query_, usage);
    // Here --size is the picture's.
    std::ranges::find(usage.options, "--size,--unit-size", &Option::name)->name = "--unit-size";
    return usage;
  }

  absl::Status CheckUsage(const CommonOptions& /*common*/) const override {
    if (!IsSvg() && !absl::EndsWithIgnoreCase(file_, ".png")) {
      return absl::InvalidArgumentError("--out needs a name that ends in .png or .svg, not \"" +
                                        file_ + "\"");
    }
    if (query_.has_start() && !query_.goals().empty()) return absl::OkStatus();
    v1::PathQuery rest = query_;
    rest.clear_graph();
    if (rest.agent().ByteSizeLong() == 0) rest.clear_agent();
    if (rest.ByteSizeLong() == 0 && !expanded_ && !options_.view_path) return absl::OkStatus();
    return absl::InvalidArgumentError("a path, and the options for one, need both --from and --to");
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    RETURN_IF_ERROR(CheckWritable(file_));
    ASSIGN_OR_RETURN(const v1::PathReply reply, Search(client, common));
    ASSIGN_OR_RETURN(const v1::GraphInfo info, client.DescribeGraph(query_.graph()));
    ASSIGN_OR_RETURN(const v1::DownloadGraphResponse graph,
                     Download(client, common, query_.graph()));
    if (query_.has_start() && graph.version() != reply.graph_version()) {
      return absl::AbortedError(
          "the graph changed before the path could be drawn; try again, or draw a fork of it");
    }
    Spot size;
    const auto draw = [&]() -> absl::StatusOr<std::string> {
      const Progress progress("drawing", common.quiet);
      ASSIGN_OR_RETURN(const Picture picture,
                       DrawScene({graph.part(), query_, reply, options_}, query_.graph(),
                                 absl::StrCat(DescribeSize(info), " · version ", graph.version())));
      size = picture.size;
      return IsSvg() ? ToSvg(picture) : ToPng(picture);
    };
    ASSIGN_OR_RETURN(const std::string bytes, draw());
    RETURN_IF_ERROR(WriteWholeFile(file_, bytes));
    if (common.json) {
      JsonObject json;
      json.Add("file", file_)
          .Add("width", size.x)
          .Add("height", size.y)
          .Add("bytes", uint64_t{bytes.size()})
          .Add("graph_version", graph.version());
      if (query_.has_start()) json.Add("outcome", v1::Outcome_Name(reply.outcome()));
      if (HasPath(reply)) json.Add("cost", reply.cost());
      std::cout << json.text() << '\n';
      return absl::OkStatus();
    }
    std::cout << "Drew " << query_.graph() << ", version " << graph.version() << ", as " << file_
              << " (" << size.x << " x " << size.y << ", " << FormatBytes(bytes.size()) << ")\n";
    if (query_.has_start()) PrintSummary(client, query_, reply);
    return absl::OkStatus();
  }

 private:
  bool IsSvg() const { return absl::EndsWithIgnoreCase(file_, ".svg"); }

  // An empty reply if no path was asked for.
  absl::StatusOr<v1::PathReply> Search(Client& client, const CommonOptions& common) {
    if (!query_.has_start()) return v1::PathReply();
    const Progress progress("searching", common.quiet);
    if (expanded_) {
      ASSIGN_OR_RETURN(const v1::ServerInfo server, client.DescribeServer());
      query_.set_max_traced_nodes(static_cast<uint32_t>(std::min<uint64_t>(
          server.limits().max_tree_nodes(), std::numeric_limits<uint32_t>::max())));
    }
    return client.FindPath(query_);
  }

  v1::PathQuery query_;
  SceneOptions options_;
  std::string file_;
  bool expanded_ = false;
};

}  // namespace

std::unique_ptr<Command> MakeRenderCommand() { return std::make_unique<RenderCommand>(); }

}  // namespace waypost::cli
