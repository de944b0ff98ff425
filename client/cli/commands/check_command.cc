#include <iostream>
#include <string>
#include <utility>
#include <vector>

#include "client/cli/checks/findings.h"
#include "client/cli/checks/mesh_judge.h"
#include "client/cli/checks/scenario_runner.h"
#include "client/cli/checks/verdict.h"
#include "client/cli/command.h"
#include "client/cli/graphs.h"
#include "client/cli/input/scenario.h"
#include "client/cli/options/query_options.h"
#include "client/cli/options/values.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

class CheckCommand final : public Command {
 public:
  Usage Declare() override {
    Usage usage = {"check",
                   "Run a scenario file, compare the lengths and walk each path",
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
  waypost check harbor harbor.map.scen --planner dijkstra --no-cache --every 10
  waypost check arena arena.mesh.scen --planner any-angle)"};
    usage.AddGroup("Search", SearchOptions(query_));
    return usage;
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    ASSIGN_OR_RETURN(const ScenarioFile file, ReadSample());
    ASSIGN_OR_RETURN(const v1::DownloadGraphResponse graph,
                     Download(client, common, query_.graph()));
    const v1::Graph& world = graph.part();
    if (world.has_waypoints() || world.navmesh().up_axis() == v1::UP_AXIS_Y) {
      return absl::FailedPreconditionError(
          query_.graph() + " is not a grid, or a navmesh with z up, which check needs");
    }
    const GridReader grid(world);
    const MeshJudge mesh(world);
    Findings findings;
    const auto judge = [&](const Scenario& scenario, const absl::StatusOr<v1::PathReply>& reply) {
      if (!reply.ok()) return file.AtLine(scenario, reply.status());
      if (reply->graph_version() != graph.version()) {
        return absl::AbortedError("the graph changed during the check");
      }
      findings.Add(scenario,
                   world.has_grid() ? Judge(grid, scenario, file.Tolerance(scenario.length), *reply)
                                    : mesh.Judge(scenario, *reply),
                   *reply);
      return absl::OkStatus();
    };
    RETURN_IF_ERROR(RunScenarios(client, common, query_, file, judge));
    if (common.json) {
      std::cout << findings.ForScripts().text() << '\n';
    } else {
      findings.ForPeople().Print();
    }
    return findings.Outcome(path_);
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
