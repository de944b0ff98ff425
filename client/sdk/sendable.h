#pragma once

// Refuses what the server could not even parse. On a stream, that would end every other query or
// plan too.

#include "absl/status/status.h"
#include "waypost/v1/graph_service.pb.h"
#include "waypost/v1/path.pb.h"
#include "waypost/v1/plan_service.pb.h"
#include "waypost/v1/spatial.pb.h"

namespace waypost::sdk {

absl::Status CheckSendable(const v1::PathQuery& query);
absl::Status CheckSendable(const v1::SpatialQuery& query);
absl::Status CheckSendable(const v1::PlanSpec& spec);
absl::Status CheckSendable(const v1::EditGraphRequest& request);
absl::Status CheckSendable(const v1::WatchGraphsRequest& request);

}  // namespace waypost::sdk
