#include <iostream>

#include "absl/strings/str_cat.h"
#include "client/cli/command.h"
#include "client/cli/options/planner_options.h"
#include "client/cli/options/query_options.h"
#include "client/cli/output/json.h"
#include "client/cli/output/progress.h"
#include "client/cli/output/table.h"
#include "client/cli/output/text.h"
#include "client/cli/trip.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

class WalkCommand final : public Command {
 public:
  Usage Declare() override {
    query_.set_planner(v1::PLANNER_LRTA);
    Usage usage = {
        "walk",
        "Walk an agent to its goal by a plan, leg by leg",
        {GraphArgument(*query_.mutable_graph()),
         {.name = "--from",
          .value = "PLACE",
          .help = "The start: X,Y[,Z] or node:ID",
          .parse = Place([this](const v1::Location& place) { *query_.mutable_start() = place; }),
          .required = true},
         {.name = "--to",
          .value = "PLACE",
          .help = "The goal; if it is repeated, the goal moves on after each leg",
          .parse = Place([this](const v1::Location& place) { *query_.add_goals() = place; }),
          .required = true,
          .repeats = true},
         {"--trips", "N", "Go from the start this many times", Count(Into(trips_), 1, 1'000'000)},
         EnumOption("--planner", "The algorithm, by default lrta", query_,
                    &v1::PathQuery::set_planner),
         SnapOption(query_),
         MaxCostOption(query_)},
        R"(Examples:
  waypost walk harbor --from 3,2 --to 68,20 --trips 5 --escape-region 200
  waypost walk harbor --from 3,2 --to 68,20 --planner rta --look-ahead 8
  waypost walk harbor --from 3,2 --to 68,20 --to 67,20 --to 66,20 --planner mts
  waypost walk harbor --from 3,2 --to 68,20 --planner hpa --leg-by-leg)"};
    usage.AddGroup("Real-time planners", RealTimeOptions(real_time_));
    usage.AddGroup("Other planners", PlannerOptions(query_));
    usage.AddGroup("Agent", AgentOptions(*query_.mutable_agent()));
    return usage;
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    Table table("><>>>>");
    table.Add({"TRIP", "OUTCOME", "COST", "LEGS", "EXPANDED", "TIME"});
    for (uint64_t number = 1; number <= trips_; ++number) {
      const auto walk = [&] {
        const Progress progress(absl::StrCat("walking trip ", number), common.quiet);
        return Walk(client, common, query_, real_time_);
      };
      ASSIGN_OR_RETURN(const Trip trip, walk());
      table.Add({FormatCount(number), EnumWord(trip.outcome), FormatNumber(trip.cost),
                 FormatCount(trip.legs), FormatCount(trip.expanded),
                 FormatNanos(trip.search_nanos)});
      if (!common.json) continue;
      JsonObject json;
      json.Add("outcome", v1::Outcome_Name(trip.outcome)).Add("cost", trip.cost);
      json.Add("legs", trip.legs).Add("expanded", trip.expanded);
      std::cout << json.Add("search_nanos", trip.search_nanos).text() << '\n';
    }
    if (!common.json) table.Print();
    return absl::OkStatus();
  }

 private:
  v1::PathQuery query_;
  v1::RealTimeOptions real_time_;
  uint64_t trips_ = 1;
};

}  // namespace

std::unique_ptr<Command> MakeWalkCommand() { return std::make_unique<WalkCommand>(); }

}  // namespace waypost::cli
