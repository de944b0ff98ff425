#include <algorithm>
#include <iostream>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/command.h"
#include "client/cli/graphs.h"
#include "client/cli/input/edit_file.h"
#include "client/cli/input/files.h"
#include "client/cli/options/edit_options.h"
#include "client/cli/options/values.h"
#include "client/cli/output/json.h"
#include "client/cli/output/text.h"
#include "common/status_macros.h"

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
        "Change cells, edges, polygons, obstacles or doors, all or none, as one new version",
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
        R"(Edits may be repeated, and apply in the order given. On a grid, PART is the cells X,Y or
X,Y,WIDTH,HEIGHT, by column and row. On a navmesh it is the polygons at the point X,Y[,Z], or those
that reach into a SHAPE. EDGE is A-B for both ways between two nodes, or A:B for one. SHAPE is
  box:X,Y[,Z],X,Y[,Z]      turned-box:X,Y,Z,HALF_X,HALF_Y,HALF_Z,DEGREES
  disc:X,Y[,Z],RADIUS      cylinder:X,Y,Z,RADIUS,HEIGHT
  polygon:X,Y,X,Y,X,Y...   prism:BOTTOM,TOP,X,Y,X,Y,X,Y...

Examples:
  waypost edit harbor --block 10,14,8,2 --open 12,14,1,2
  waypost edit harbor --door gate=66,11,2,1 --shut-door gate
  waypost edit keep --add-node 9=10,5 --add-edge 1-9 --add-edge 9:7=40 --edge-needs 9:7=jump
  waypost edit dungeon --block 10,0,-4 --door gate=box:20,0,-9,23,3,-8
  waypost edit dungeon --put-obstacle cart=turned-box:12,1,-6,2,1,0.8,30
  waypost edit dungeon --door portcullis=box:20,0,-9,20.2,3,-5 --shut-door portcullis --cut
  waypost edit harbor --file siege.json --expect-version 3 --key siege-1)"};
    const EditSink add = [this](TypedEdit edit) { steps_.push_back({std::move(edit), {}}); };
    usage.AddGroup("Grids and navmeshes", FloorEditOptions(add));
    std::vector<Option> mesh = MeshEditOptions(add);
    mesh.push_back({"--cut", "",
                    "Each PART of this call is just the ground inside it, not whole polygons",
                    Flag(Into(cut_))});
    usage.AddGroup("Navmeshes", mesh);
    usage.AddGroup("Waypoint graphs", WaypointEditOptions(add));
    usage.AddGroup("Doors and timetables", DoorEditOptions(add));
    return usage;
  }

  absl::Status CheckUsage(const CommonOptions& /*common*/) const override {
    if (!steps_.empty()) return absl::OkStatus();
    return absl::InvalidArgumentError("edit needs at least one edit, such as --block X,Y");
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    ASSIGN_OR_RETURN(const v1::GraphInfo graph, DescribeIfNeeded(client));
    if (cut_ && graph.kind() != v1::GRAPH_KIND_NAVMESH) {
      return WrongUsage("--cut is for navmeshes, and " + name_ + " is not one");
    }
    std::vector<v1::Edit> changes;
    std::vector<std::string> origins;
    for (const Step& step : steps_) {
      if (step.edit) {
        absl::StatusOr<v1::Edit> edit = step.edit->For(graph);
        if (!edit.ok()) return WrongUsage(std::string(edit.status().message()));
        changes.push_back(*std::move(edit));
        origins.push_back(step.edit->words);
        continue;
      }
      ASSIGN_OR_RETURN(const std::string bytes, ReadWholeFile(step.file));
      ASSIGN_OR_RETURN(std::vector<v1::Edit> listed, ParseEditFile(step.file, bytes));
      for (size_t i = 0; i < listed.size(); ++i) {
        changes.push_back(std::move(listed[i]));
        origins.push_back(absl::StrCat("edit ", i + 1, " of ", step.file));
      }
    }
    if (cut_) std::ranges::transform(changes, changes.begin(), edits::Cut);
    const auto response = client.Edit(name_, std::move(changes), options_);
    if (!response.ok()) return WithOrigin(response.status(), origins);
    PrintWarnings(response->warnings(), common);
    if (common.json) return PrintJson(*response);
    std::cout << (response->already_applied() ? "Already applied " : "Applied ")
              << FormatCount(origins.size(), "edit", "edits") << " to " << name_ << " as version "
              << response->version() << '\n';
    return absl::OkStatus();
  }

 private:
  // One option: an edit, or else the path of a file of edits.
  struct Step {
    std::optional<TypedEdit> edit;
    std::string file;
  };

  absl::StatusOr<v1::GraphInfo> DescribeIfNeeded(Client& client) const {
    const auto depends = [](const Step& step) { return step.edit && step.edit->DependsOnGraph(); };
    if (!cut_ && std::ranges::none_of(steps_, depends)) return v1::GraphInfo();
    return client.DescribeGraph(name_);
  }

  std::string name_;
  std::vector<Step> steps_;
  EditOptions options_;
  bool cut_ = false;
};

}  // namespace

std::unique_ptr<Command> MakeEditCommand() { return std::make_unique<EditCommand>(); }

}  // namespace waypost::cli
