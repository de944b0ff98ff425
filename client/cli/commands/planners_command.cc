#include <memory>
#include <string>
#include <vector>

#include "absl/strings/str_join.h"
#include "client/cli/command.h"
#include "client/cli/output/json.h"
#include "client/cli/output/table.h"
#include "client/cli/output/text.h"
#include "client/cli/planners.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

Table::Row RowOf(const v1::PlannerInfo& planner) {
  std::vector<std::string> kinds;
  for (const int kind : planner.graph_kinds())
    kinds.push_back(EnumWord(static_cast<v1::GraphKind>(kind)));
  std::vector<std::string> uses;
  if (planner.serves_queries()) uses.emplace_back("queries");
  if (planner.serves_plans()) uses.emplace_back("plans");
  if (planner.cached()) uses.emplace_back("cache");
  return {planner.name(), EnumWord(planner.guarantee()),
          absl::StrJoin(kinds, ",") + (planner.needs_even_cost() ? " of even cost" : ""),
          absl::StrJoin(uses, ","), absl::StrJoin(planner.options(), ", ")};
}

class PlannersCommand final : public Command {
 public:
  Usage Declare() override {
    return {"planners", "List the planners, with what each serves and guarantees", {}, R"(Examples:
  waypost planners
  waypost planners --json | jq -r 'select(.cached) | .name')"};
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    ASSIGN_OR_RETURN(const PlannerTable planners, ListPlanners(client));
    Table table("<<<<<");
    table.Add({"PLANNER", "PATH", "GRAPHS", "FOR", "TAKES"});
    for (const v1::PlannerInfo& planner : planners) {
      if (common.json) RETURN_IF_ERROR(PrintJson(planner));
      table.Add(RowOf(planner));
    }
    if (!common.json) table.Print();
    return absl::OkStatus();
  }
};

}  // namespace

std::unique_ptr<Command> MakePlannersCommand() { return std::make_unique<PlannersCommand>(); }

}  // namespace waypost::cli
