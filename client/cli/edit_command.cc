#include <iostream>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/command.h"
#include "client/cli/edit_file.h"
#include "client/cli/edit_options.h"
#include "client/cli/files.h"
#include "client/cli/json.h"
#include "client/cli/text.h"
#include "client/cli/values.h"
#include "client/sdk/status_macros.h"

namespace waypost::cli {
namespace {

// The server names a bad edit by its place in the request, which the user never saw.
absl::Status WithOrigin(const absl::Status& error, const std::vector<std::string>& origins) {
  constexpr std::string_view kOpening = "edits[";
  const std::string message(error.message());
  const size_t opening = message.find(kOpening);
  if (opening == std::string::npos) return error;
  const size_t first = opening + kOpening.size();
  const auto index = ToCount(message.substr(first, message.find(']', first) - first));
  if (!index || *index >= origins.size()) return error;
  return {error.code(), absl::StrCat(origins[*index], ": ", message)};
}

class EditCommand final : public Command {
 public:
  Usage Declare() override {
    Usage usage = {
        "edit",
        "Change cells, nodes, edges or doors, all or none, as one new version",
        {GraphArgument(name_),
         {.name = "--file",
          .value = "FILE",
          .help = R"(Edits in JSON, such as [{"shut_door": "gate"}])",
          .parse = Text([this](std::string path) {
            steps_.push_back({{}, std::move(path)});
          }),
          .repeats = true},
         VersionOption(options_.expected_version),
         {"--key", "KEY", "Makes the command safe to repeat: edits with one key apply once",
          Text(Into(options_.idempotency_key))}},
        R"(Edits may be repeated, and apply in the order given. CELLS is X,Y or X,Y,WIDTH,HEIGHT, by column
and row. EDGE is A-B for both ways between two nodes, or A:B for the way from A to B.

Examples:
  waypost edit harbor --block 10,14,8,2 --open 12,14,1,2
  waypost edit harbor --door gate=66,11,2,1 --shut-door gate
  waypost edit keep --add-node 9=10,5 --add-edge 1-9 --add-edge 9:7=40 --edge-needs 9:7=jump
  waypost edit harbor --file siege.json --expect-version 3 --key siege-1)"};
    const EditSink add = [this](v1::Edit edit, std::string typed) {
      steps_.push_back({std::move(edit), std::move(typed)});
    };
    usage.AddGroup("Grids", GridEditOptions(add));
    usage.AddGroup("Waypoint graphs", WaypointEditOptions(add));
    usage.AddGroup("Doors", DoorEditOptions(add));
    return usage;
  }

  absl::Status CheckUsage(const CommonOptions& /*common*/) const override {
    if (!steps_.empty()) return absl::OkStatus();
    return absl::InvalidArgumentError("edit needs at least one edit, such as --block X,Y");
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    std::vector<v1::Edit> changes;
    std::vector<std::string> origins;
    for (const Step& step : steps_) {
      if (step.edit) {
        changes.push_back(*step.edit);
        origins.push_back(step.origin);
        continue;
      }
      ASSIGN_OR_RETURN(const std::string bytes, ReadWholeFile(step.origin));
      ASSIGN_OR_RETURN(std::vector<v1::Edit> listed, ParseEditFile(step.origin, bytes));
      for (size_t i = 0; i < listed.size(); ++i) {
        changes.push_back(std::move(listed[i]));
        origins.push_back(absl::StrCat("edit ", i + 1, " of ", step.origin));
      }
    }
    const auto response = client.Edit(name_, std::move(changes), options_);
    if (!response.ok()) return WithOrigin(response.status(), origins);
    if (common.json) return PrintJson(*response);
    std::cout << (response->already_applied() ? "Already applied " : "Applied ")
              << FormatCount(origins.size(), "edit", "edits") << " to " << name_ << " as version "
              << response->version() << '\n';
    return absl::OkStatus();
  }

 private:
  // One option: an edit and its words, or else the path of a file of edits.
  struct Step {
    std::optional<v1::Edit> edit;
    std::string origin;
  };

  std::string name_;
  std::vector<Step> steps_;
  EditOptions options_;
};

}  // namespace

std::unique_ptr<Command> MakeEditCommand() { return std::make_unique<EditCommand>(); }

}  // namespace waypost::cli
