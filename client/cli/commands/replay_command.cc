#include <iostream>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/checks/findings.h"
#include "client/cli/checks/scenario_runner.h"
#include "client/cli/command.h"
#include "client/cli/input/dynamic_scenario.h"
#include "client/cli/interrupt.h"
#include "client/cli/options/query_options.h"
#include "client/cli/options/values.h"
#include "client/cli/output/progress.h"
#include "client/cli/output/text.h"
#include "client/cli/scratch_graph.h"
#include "client/sdk/upload_sink.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

Verdict JudgeReplayed(const GridReader& grid, const ScenarioFile& file, const Scenario& query,
                      const v1::PathReply& reply) {
  // Lengths with this many decimals are exact, where ScenarioFile allows for six digits in all.
  constexpr size_t kManyDecimals = 7;
  const double tolerance = file.decimals >= kManyDecimals ? 1e-6 : file.Tolerance(query.length);
  Verdict verdict = Judge(grid, query, tolerance, reply);
  // The grid comes from the same files as the length, so the two cannot be excused for differing.
  if (verdict.kind == Verdict::kBlocked && query.HasPath()) {
    return {Verdict::kWrong, "an end is blocked, but the file gives a length"};
  }
  return verdict;
}

// Keeps a graph on the server in step with a copy of its own, on which it walks the paths.
class Replayer {
 public:
  // `copy` is the open grid that the server has at `version`.
  Replayer(Client& client, const v1::PathQuery& pattern, v1::Graph copy, uint64_t version)
      : client_(client), pattern_(pattern), copy_(std::move(copy)), version_(version) {
    v1::Grid& grid = *copy_.mutable_grid();
    for (uint32_t y = 0; y < grid.height(); ++y) {
      grid.add_rows()->set_cells(std::string(grid.width(), '.'));
    }
  }

  // A round's pastes go as one edit, unless they are too large for a message.
  absl::Status Paste(const DynamicScenario& scenario, const DynamicScenario::Round& round) {
    constexpr size_t kRowOverhead = 32;
    std::vector<v1::Edit> changes;
    size_t bytes = 0;
    for (const DynamicScenario::Paste& paste : round.pastes) {
      uint32_t y = paste.y;
      for (const std::string& row : scenario.patches[paste.patch]) {
        if (bytes > sdk::kMessageBytes) {
          RETURN_IF_ERROR(Send(std::exchange(changes, {})));
          bytes = 0;
        }
        if (changes.empty() || y == paste.y) changes.push_back(edits::Paste(paste.x, y, {}));
        changes.back().mutable_paste_patch()->add_rows()->set_cells(row);
        bytes += row.size() + kRowOverhead;
        v1::GridRow& own = *copy_.mutable_grid()->mutable_rows(static_cast<int>(y++));
        own.mutable_cells()->replace(paste.x, row.size(), row);
      }
    }
    return changes.empty() ? absl::OkStatus() : Send(std::move(changes));
  }

  absl::Status Ask(const ScenarioFile& file, Findings& findings) const {
    if (file.scenarios.empty()) return absl::OkStatus();
    const GridReader grid(copy_);
    const auto judge = [&](const Scenario& query, const absl::StatusOr<v1::PathReply>& reply) {
      if (!reply.ok()) return file.AtLine(query, reply.status());
      if (reply->graph_version() != version_) {
        return file.AtLine(query, absl::AbortedError(absl::StrCat(
                                      "the reply is for version ", reply->graph_version(),
                                      " of the graph, but the last edit made version ", version_)));
      }
      findings.Add(query, JudgeReplayed(grid, file, query, *reply), *reply);
      return absl::OkStatus();
    };
    return RunScenarios(client_, {.quiet = true}, pattern_, file, judge);
  }

 private:
  absl::Status Send(std::vector<v1::Edit> changes) {
    ASSIGN_OR_RETURN(
        const v1::EditGraphResponse response,
        client_.Edit(pattern_.graph(), std::move(changes), {.expected_version = version_}));
    version_ = response.version();
    return absl::OkStatus();
  }

  Client& client_;
  const v1::PathQuery& pattern_;
  v1::Graph copy_;
  uint64_t version_;
};

class ReplayCommand final : public Command {
 public:
  Usage Declare() override {
    Usage usage = {
        "replay",
        "Run a dynamic scenario's edits and queries, and check every reply",
        {{.name = "FILE",
          .value = "",
          .help = "A .scen file of version 2",
          .parse = Text(Into(path_)),
          .required = true},
         {"--patch", "FILE", "The patches; default: the file that the scenario names",
          Text(Into(patch_path_))},
         {"--wait", "", "Wait for the index after each run of edits", Flag(Into(wait_))},
         {"--keep", "NAME",
          "Give the grid this name, which must be new, and leave it on the server",
          Name(Into(kept_name_))}},
        R"(It makes a grid of its own, and deletes it at the end. The exit status is 1 if any reply is wrong
or illegal.

Examples:
  waypost replay client/examples/siege.scen
  waypost replay dao_arena2.scen --planner hierarchical --wait --json)"};
    usage.AddGroup("Search", SearchOptions(query_));
    return usage;
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    ASSIGN_OR_RETURN(const DynamicScenario scenario, ReadDynamicScenario(path_, patch_path_));
    ASSIGN_OR_RETURN(const Findings findings, Replay(client, common, scenario));
    uint64_t pastes = 0;
    for (const DynamicScenario::Round& round : scenario.rounds) pastes += round.pastes.size();
    if (common.json) {
      std::cout << findings.ForScripts().Add("patches", pastes).text() << '\n';
    } else {
      Table table = findings.ForPeople();
      table.Add({"Patches", FormatCount(pastes)});
      table.Print();
    }
    return findings.Outcome(path_);
  }

 private:
  absl::StatusOr<Findings> Replay(Client& client, const CommonOptions& common,
                                  const DynamicScenario& scenario) {
    const std::string name = kept_name_.empty() ? ScratchName("replay") : kept_name_;
    query_.set_graph(name);
    v1::Graph graph;
    graph.mutable_grid()->set_width(scenario.width);
    graph.mutable_grid()->set_height(scenario.height);
    const auto& interrupted = CatchInterrupt();
    // This goes first, so that the server's limits are met before memory is taken for the copy.
    const absl::StatusOr<v1::GraphInfo> upload =
        client.UploadGraph(name, graph, {.expected_version = 0, .timeout = common.client.timeout});
    if (absl::IsAborted(upload.status())) {
      return absl::AlreadyExistsError("there is already a graph named \"" + name +
                                      "\"; delete it or keep this under another name");
    }
    ASSIGN_OR_RETURN(const v1::GraphInfo uploaded, upload);
    std::optional<ScratchGraph> scratch;
    if (kept_name_.empty()) scratch.emplace(client, name);

    Replayer replayer(client, query_, std::move(graph), uploaded.version());
    v1::BuildIndexRequest index;
    index.set_name(name);
    Progress progress("replaying", common.quiet);
    Findings findings;
    size_t done = 0;
    for (const DynamicScenario::Round& round : scenario.rounds) {
      if (interrupted) return absl::CancelledError("the replay was interrupted");
      RETURN_IF_ERROR(replayer.Paste(scenario, round));
      if (wait_) RETURN_IF_ERROR(client.BuildIndex(index, common.client.timeout).status());
      RETURN_IF_ERROR(replayer.Ask(round.queries, findings));
      progress.Set(absl::StrCat(++done, " of ", scenario.rounds.size(), " rounds"));
    }
    return findings;
  }

  v1::PathQuery query_;
  std::string path_;
  std::string patch_path_;
  std::string kept_name_;
  bool wait_ = false;
};

}  // namespace

std::unique_ptr<Command> MakeReplayCommand() { return std::make_unique<ReplayCommand>(); }

}  // namespace waypost::cli
