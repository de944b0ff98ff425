#include <iostream>
#include <string>

#include "absl/strings/match.h"
#include "client/cli/command.h"
#include "client/cli/graphs.h"
#include "client/cli/input/files.h"
#include "client/cli/options/values.h"
#include "client/cli/output/json.h"
#include "client/cli/output/text.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

absl::StatusOr<std::string> Encode(const v1::Graph& graph, bool json) {
  if (json) {
    ASSIGN_OR_RETURN(std::string text, ToJson(graph, /*with_defaults=*/false));
    text += '\n';
    return text;
  }
  std::string bytes;
  if (!graph.SerializeToString(&bytes)) {
    return absl::ResourceExhaustedError("the graph passes protobuf's limit of 2 GiB for a message");
  }
  return bytes;
}

class DownloadCommand final : public Command {
 public:
  Usage Declare() override {
    return {"download",
            "Save a graph in a form that upload reads",
            {GraphArgument(name_),
             {"--out", "FILE",
              "Where to write: JSON if the name ends in .json or --json is given, and otherwise "
              "binary; default: JSON on standard output",
              Text(Into(file_))}},
            R"(Examples:
  waypost download harbor --out harbor.pb
  waypost download harbor | jq .grid.width)"};
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    ASSIGN_OR_RETURN(const v1::DownloadGraphResponse graph, Download(client, common, name_));
    const bool json = common.json || file_.empty() || absl::EndsWithIgnoreCase(file_, ".json");
    ASSIGN_OR_RETURN(const std::string bytes, Encode(graph.part(), json));
    if (file_.empty()) {
      std::cout << bytes;
      return absl::OkStatus();
    }
    RETURN_IF_ERROR(WriteWholeFile(file_, bytes));
    if (!common.json) {
      std::cout << "Saved " << name_ << ", version " << graph.version() << ", as " << file_ << " ("
                << FormatBytes(bytes.size()) << ")\n";
    }
    return absl::OkStatus();
  }

 private:
  std::string name_;
  std::string file_;
};

}  // namespace

std::unique_ptr<Command> MakeDownloadCommand() { return std::make_unique<DownloadCommand>(); }

}  // namespace waypost::cli
