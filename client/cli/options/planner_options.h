#pragma once

// The options that only some planners take.

#include <vector>

#include "client/cli/options/usage.h"
#include "waypost/v1/path.pb.h"
#include "waypost/v1/plan_service.pb.h"

namespace waypost::cli {

// For hpa, ida and sma.
std::vector<Option> PlannerOptions(v1::PathQuery& query);
// For sipp and vehicle.
std::vector<Option> TimingOptions(v1::PathQuery& query);
// For rta, lrta and mts.
std::vector<Option> RealTimeOptions(v1::RealTimeOptions& options);

}  // namespace waypost::cli
