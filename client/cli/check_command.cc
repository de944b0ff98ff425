#include <array>
#include <iostream>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/command.h"
#include "client/cli/graphs.h"
#include "client/cli/json.h"
#include "client/cli/query_options.h"
#include "client/cli/scenario.h"
#include "client/cli/scenario_runner.h"
#include "client/cli/table.h"
#include "client/cli/text.h"
#include "client/cli/values.h"
#include "client/cli/verdict.h"
#include "client/sdk/status_macros.h"

namespace waypost::cli {
namespace {

constexpr size_t kProblemsShown = 20;

struct Findings {
  void Add(const Scenario& scenario, Verdict verdict, const v1::PathReply& reply) {
    ++queries;
    ++counts[verdict.kind];
    search_nanos += reply.stats().search_nanos();
    if (!verdict.problem.empty() && problems.size() < kProblemsShown) {
      problems[scenario.line] = std::move(verdict.problem);
    }
  }

  uint64_t failures() const { return counts[Verdict::kWrong] + counts[Verdict::kIllegal]; }

  uint64_t queries = 0;
  std::array<uint64_t, 4> counts = {};  // By kind of verdict.
  uint64_t search_nanos = 0;
  std::map<size_t, std::string> problems;  // The first few, by line.
};

void PrintForScripts(const Findings& findings) {
  JsonObject problems;
  for (const auto& [line, problem] : findings.problems) problems.Add(absl::StrCat(line), problem);
  JsonObject json;
  json.Add("queries", findings.queries)
      .Add("matched", findings.counts[Verdict::kMatched])
      .Add("blocked", findings.counts[Verdict::kBlocked])
      .Add("wrong", findings.counts[Verdict::kWrong])
      .Add("illegal", findings.counts[Verdict::kIllegal])
      .Add("mean_search_nanos", findings.search_nanos / findings.queries)
      .Add("problems", problems);
  std::cout << json.text() << '\n';
}

void PrintForPeople(const Findings& findings) {
  for (const auto& [line, problem] : findings.problems) {
    std::cout << "line " << line << ": " << problem << '\n';
  }
  if (findings.failures() > kProblemsShown) {
    std::cout << "and " << FormatCount(findings.failures() - kProblemsShown) << " more\n";
  }
  if (findings.failures() > 0) std::cout << '\n';
  Table table("<>");
  table.Add({"Queries", FormatCount(findings.queries)});
  table.Add({"Matched", FormatCount(findings.counts[Verdict::kMatched])});
  table.Add({"Blocked end", FormatCount(findings.counts[Verdict::kBlocked])});
  table.Add({"Wrong", FormatCount(findings.counts[Verdict::kWrong])});
  table.Add({"Illegal", FormatCount(findings.counts[Verdict::kIllegal])});
  table.Add({"Mean search", FormatNanos(findings.search_nanos / findings.queries)});
  table.Print();
}

class CheckCommand final : public Command {
 public:
  Usage Declare() override {
    Usage usage = {"check",
                   "Run a scenario file on a grid, compare the lengths and walk each path",
                   {GraphArgument(*query_.mutable_graph()),
                    {.name = "FILE",
                     .value = "",
                     .help = "A Moving AI .scen file",
                     .parse = Text(Into(path_)),
                     .required = true},
                    {"--every", "N", "Run only every Nth query, from the first",
                     Count(Into(every_), 1, 1'000'000'000)}},
                   R"(The exit status is 1 if any reply is wrong or illegal.

Examples:
  waypost check harbor harbor.map.scen
  waypost check harbor harbor.map.scen --planner dijkstra --no-cache --every 10)"};
    usage.AddGroup("Search", SearchOptions(query_));
    return usage;
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    ASSIGN_OR_RETURN(const ScenarioFile file, ReadSample());
    ASSIGN_OR_RETURN(const v1::DownloadGraphResponse graph,
                     Download(client, common, query_.graph()));
    if (!graph.part().has_grid()) {
      return absl::FailedPreconditionError(query_.graph() + " is not a grid, which check needs");
    }
    const GridReader grid(graph.part());
    Findings findings;
    const auto judge = [&](const Scenario& scenario, const absl::StatusOr<v1::PathReply>& reply) {
      if (!reply.ok()) return file.AtLine(scenario, reply.status());
      if (reply->graph_version() != graph.version()) {
        return absl::AbortedError("the graph changed during the check");
      }
      findings.Add(scenario, Judge(grid, scenario, file.Tolerance(scenario.length), *reply),
                   *reply);
      return absl::OkStatus();
    };
    RETURN_IF_ERROR(RunScenarios(client, common, query_, file, judge));
    (common.json ? PrintForScripts : PrintForPeople)(findings);
    if (findings.failures() == 0) return absl::OkStatus();
    return absl::FailedPreconditionError(absl::StrCat(FormatCount(findings.failures()), " of ",
                                                      FormatCount(findings.queries),
                                                      " replies do not match ", path_));
  }

 private:
  absl::StatusOr<ScenarioFile> ReadSample() const {
    ASSIGN_OR_RETURN(ScenarioFile file, ReadScenarioFile(path_));
    const std::vector<Scenario> all = std::exchange(file.scenarios, {});
    for (size_t i = 0; i < all.size(); i += every_) file.scenarios.push_back(all[i]);
    return file;
  }

  v1::PathQuery query_;
  std::string path_;
  uint64_t every_ = 1;
};

}  // namespace

std::unique_ptr<Command> MakeCheckCommand() { return std::make_unique<CheckCommand>(); }

}  // namespace waypost::cli
