#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/command.h"
#include "client/cli/comparison.h"
#include "client/cli/graphs.h"
#include "client/cli/progress.h"
#include "client/cli/query_options.h"
#include "client/cli/reply_text.h"
#include "client/cli/scenario.h"
#include "client/cli/text.h"
#include "client/cli/toolbox_options.h"
#include "client/sdk/status_macros.h"
#include "waypost/grid_reader.h"

namespace waypost::cli {
namespace {

// On a map these two often get nowhere, and the server's own limit takes seconds to reach.
constexpr uint64_t kPatienceForBounded = 1'000'000;

template <typename... Planners>
bool IsOneOf(v1::Planner planner, Planners... planners) {
  return ((planner == planners) || ...);
}

class CompareCommand final : public Command {
 public:
  Usage Declare() override {
    const auto enter = [this](int planner) {
      entrants_.push_back({static_cast<v1::Planner>(planner)});
    };
    Usage usage = {"compare",
                   "Run a query or a scenario file through each planner that applies",
                   {GraphArgument(*query_.mutable_graph()),
                    {"--from", "PLACE", "The start: X,Y[,Z] or node:ID",
                     Place([this](const v1::Location& place) { *query_.mutable_start() = place; })},
                    {"--to", "PLACE", "The goal",
                     Place([this](const v1::Location& place) { *query_.add_goals() = place; })},
                    {.name = "--scenario",
                     .value = "FILE",
                     .help = "Take starts and goals from a Moving AI .scen file",
                     .parse = Text(Into(scenario_file_)),
                     .excludes = {"--from", "--to"}},
                    {"--sample", "N", "Take this many of its lines, evenly spaced; default 20",
                     Count(Into(sample_), 1)},
                    {"--planners", "A,...",
                     "Only these; one that serves only plans, such as lrta, is walked to the goal",
                     EachOf(Choice(enter, ChoicesOf(*v1::Planner_descriptor())))}},
                   R"(Examples:
  waypost compare harbor --from 3,2 --to 68,20
  waypost compare harbor --scenario harbor.map.scen --sample 50 --shape smoothed
  waypost compare harbor --from 3,2 --to 68,20 --planners astar,sma,lrta --max-held-nodes 500)"};
    usage.AddGroup("Path", PathOptions(query_));
    usage.AddGroup("For the planners that take them", ToolboxOptions(query_));
    usage.AddGroup("For the planners that take them", RealTimeOptions(real_time_));
    usage.AddGroup("Time", TimingOptions(query_));
    usage.AddGroup("Agent", AgentOptions(*query_.mutable_agent()));
    return usage;
  }

  absl::Status CheckUsage(const CommonOptions& /*common*/) const override {
    if (!scenario_file_.empty() || (query_.has_start() && !query_.goals().empty())) return {};
    return absl::InvalidArgumentError("compare needs both --from and --to, or else --scenario");
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    if (entrants_.empty()) EnterUsualPlanners();
    ASSIGN_OR_RETURN(const std::vector<v1::PathQuery> queries, ListQueries(client));
    v1::BuildIndexRequest index;
    index.set_name(query_.graph());
    *index.mutable_agent() = query_.agent();
    if (!query_.has_timing()) RETURN_IF_ERROR(AwaitIndex(client, common, index).status());
    for (Entrant& entrant : entrants_) {
      const Progress progress("running " + EnumWord(entrant.planner), common.quiet);
      RETURN_IF_ERROR(Race(client, common, queries, entrant));
    }
    if (std::ranges::all_of(entrants_, [](const Entrant& each) { return each.trips.empty(); })) {
      return absl::FailedPreconditionError(entrants_.front().refusal);
    }
    PrintComparison(entrants_, common.json);
    return absl::OkStatus();
  }

 private:
  void EnterUsualPlanners() {
    if (query_.has_timing()) {
      entrants_ = {{query_.timing().has_vehicle() ? v1::PLANNER_VEHICLE : v1::PLANNER_SIPP}};
      return;
    }
    entrants_ = {{v1::PLANNER_HIERARCHICAL}, {v1::PLANNER_JPS},   {v1::PLANNER_ANY_ANGLE},
                 {v1::PLANNER_HPA},          {v1::PLANNER_ASTAR}, {v1::PLANNER_DIJKSTRA},
                 {v1::PLANNER_BFS},          {v1::PLANNER_DFS},   {v1::PLANNER_IDA},
                 {v1::PLANNER_SMA},          {v1::PLANNER_SIPP}};
  }

  absl::StatusOr<std::vector<v1::PathQuery>> ListQueries(Client& client) const {
    if (scenario_file_.empty()) return std::vector{query_};
    ASSIGN_OR_RETURN(const ScenarioFile file, ReadScenarioFile(scenario_file_));
    ASSIGN_OR_RETURN(const v1::GraphInfo graph, client.DescribeGraph(query_.graph()));
    std::vector queries(std::min<uint64_t>(sample_, file.scenarios.size()), query_);
    for (size_t i = 0; i < queries.size(); ++i) {
      const Scenario& line =
          file.scenarios[(2 * i + 1) * file.scenarios.size() / (2 * queries.size())];
      *queries[i].mutable_start()->mutable_position() =
          CellPosition(graph.grid(), line.start_x, line.start_y);
      *queries[i].add_goals()->mutable_position() =
          CellPosition(graph.grid(), line.goal_x, line.goal_y);
    }
    return queries;
  }

  absl::Status Race(Client& client, const CommonOptions& common,
                    const std::vector<v1::PathQuery>& queries, Entrant& entrant) const {
    for (const v1::PathQuery& query : queries) {
      const absl::StatusOr<Trip> trip = Travel(client, common, query, entrant.planner);
      if (absl::IsFailedPrecondition(trip.status())) {
        entrant = {entrant.planner, {}, std::string(trip.status().message())};
        break;
      }
      RETURN_IF_ERROR(trip.status());
      entrant.trips.push_back(*trip);
    }
    return absl::OkStatus();
  }

  absl::StatusOr<Trip> Travel(Client& client, const CommonOptions& common, v1::PathQuery query,
                              v1::Planner planner) const {
    query.set_planner(planner);
    query.set_no_cache(true);
    if (IsOneOf(planner, v1::PLANNER_IDA, v1::PLANNER_SMA) && query.max_expansions() == 0) {
      query.set_max_expansions(kPatienceForBounded);
    }
    if (!IsBounded(planner)) query.clear_max_held_nodes();
    if (planner != v1::PLANNER_HPA) query.clear_clusters();
    v1::RealTimeOptions real_time = real_time_;
    if (planner == v1::PLANNER_RTA) real_time.clear_escape_region();
    if (IsOneOf(planner, v1::PLANNER_RTA, v1::PLANNER_LRTA, v1::PLANNER_MTS)) {
      return Walk(client, common, query, real_time);
    }
    if (query.clusters().leg_by_leg() || IsOneOf(planner, v1::PLANNER_LPA, v1::PLANNER_DSTAR_LITE,
                                                 v1::PLANNER_CHASE, v1::PLANNER_FLOW_FIELD)) {
      return Walk(client, common, query, {});
    }
    ASSIGN_OR_RETURN(const v1::PathReply reply, client.FindPath(query));
    Trip trip;
    trip.Add(reply);
    return trip;
  }

  v1::PathQuery query_;
  v1::RealTimeOptions real_time_;
  std::string scenario_file_;
  uint64_t sample_ = 20;
  std::vector<Entrant> entrants_;
};

}  // namespace

std::unique_ptr<Command> MakeCompareCommand() { return std::make_unique<CompareCommand>(); }

}  // namespace waypost::cli
