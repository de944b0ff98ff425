#pragma once

#include <string_view>

#include "absl/status/statusor.h"
#include "waypost/client.h"

namespace waypost::cli {

using PlannerTable = google::protobuf::RepeatedPtrField<v1::PlannerInfo>;

// The server's table of planners.
absl::StatusOr<PlannerTable> ListPlanners(Client& client);

// A row that takes nothing, for a planner that the table lacks.
const v1::PlannerInfo& FindPlanner(const PlannerTable& planners, v1::Planner planner);

// `option` is as in PlannerInfo.options.
bool Takes(const v1::PlannerInfo& planner, std::string_view option);

}  // namespace waypost::cli
