#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/command.h"
#include "client/cli/graphs.h"
#include "client/cli/input/scenario.h"
#include "client/cli/options/planner_options.h"
#include "client/cli/options/query_options.h"
#include "client/cli/output/comparison.h"
#include "client/cli/output/progress.h"
#include "client/cli/output/reply_text.h"
#include "client/cli/output/text.h"
#include "client/cli/planners.h"
#include "common/status_macros.h"
#include "waypost/grid_reader.h"

namespace waypost::cli {
namespace {

// On a map the planners that keep within a memory limit often get nowhere, and the server's own
// limit takes seconds to reach.
constexpr uint64_t kPatienceForBounded = 1'000'000;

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
    usage.AddGroup("For the planners that take them", PlannerOptions(query_));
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
    ASSIGN_OR_RETURN(planners_, ListPlanners(client));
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
    // The fastest come first, and then the rest in the table's order.
    std::vector<v1::Planner> order = {v1::PLANNER_HIERARCHICAL, v1::PLANNER_JPS,
                                      v1::PLANNER_ANY_ANGLE, v1::PLANNER_HPA, v1::PLANNER_ASTAR};
    for (const v1::PlannerInfo& row : planners_) {
      if (std::ranges::count(order, row.planner()) == 0) order.push_back(row.planner());
    }
    for (const v1::Planner planner : order) {
      const v1::PlannerInfo& row = FindPlanner(planners_, planner);
      if (planner != v1::PLANNER_AUTO && row.serves_queries() &&
          (!query_.has_timing() || Takes(row, "timing")) &&
          query_.timing().has_vehicle() == Takes(row, "timing.vehicle")) {
        entrants_.push_back({planner});
      }
    }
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
    const v1::PlannerInfo& row = FindPlanner(planners_, planner);
    const bool bounded = Takes(row, "max_held_nodes");
    if (bounded && !Takes(row, "timing") && query.max_expansions() == 0) {
      query.set_max_expansions(kPatienceForBounded);
    }
    if (!bounded) query.clear_max_held_nodes();
    if (!Takes(row, "clusters")) query.clear_clusters();
    v1::RealTimeOptions real_time = Takes(row, "real_time") ? real_time_ : v1::RealTimeOptions();
    if (!Takes(row, "real_time.escape_region")) real_time.clear_escape_region();
    if (query.clusters().leg_by_leg() || !row.serves_queries())
      return Walk(client, common, query, real_time);
    ASSIGN_OR_RETURN(const v1::PathReply reply, client.FindPath(query));
    Trip trip;
    trip.Add(reply);
    return trip;
  }

  v1::PathQuery query_;
  v1::RealTimeOptions real_time_;
  PlannerTable planners_;
  std::string scenario_file_;
  uint64_t sample_ = 20;
  std::vector<Entrant> entrants_;
};

}  // namespace

std::unique_ptr<Command> MakeCompareCommand() { return std::make_unique<CompareCommand>(); }

}  // namespace waypost::cli
