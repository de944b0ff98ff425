#include "client/cli/planners.h"

#include <algorithm>
#include <utility>

#include "common/status_macros.h"

namespace waypost::cli {

absl::StatusOr<PlannerTable> ListPlanners(Client& client) {
  ASSIGN_OR_RETURN(v1::ServerInfo server, client.DescribeServer());
  if (!server.planners().empty()) return std::move(*server.mutable_planners());
  return absl::FailedPreconditionError(
      "the server does not list its planners; upgrade it, or use the command of its release");
}

const v1::PlannerInfo& FindPlanner(const PlannerTable& planners, v1::Planner planner) {
  const auto found = std::find_if(planners.begin(), planners.end(),
                                  [planner](const auto& row) { return row.planner() == planner; });
  return found == planners.end() ? v1::PlannerInfo::default_instance() : *found;
}

bool Takes(const v1::PlannerInfo& planner, std::string_view option) {
  return std::count(planner.options().begin(), planner.options().end(), option) > 0;
}

}  // namespace waypost::cli
