#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "waypost/v1/path.pb.h"
#include "waypost/v1/path_service.pb.h"
#include "waypost/v1/plan_service.pb.h"

namespace waypost {

// Names a submitted query. A client counts them up from 1, so 0 is free to mean "none".
using Ticket = uint64_t;

// The end of a submitted query. Having no path is an outcome in the reply, not an error. Of the two
// replies, the one for the other kind of query is INVALID_ARGUMENT.
struct Answer {
  Ticket ticket = 0;
  absl::StatusOr<v1::PathReply> reply;
  absl::StatusOr<v1::SpatialReply> spatial_reply;
};

// One result of a batch, as its reply or its error.
absl::StatusOr<v1::PathReply> ToReply(v1::PathResult result);
absl::StatusOr<v1::SpatialReply> ToReply(v1::SpatialResult result);
// The same for an update of a plan.
absl::StatusOr<v1::PathReply> ToReply(v1::PlanUpdate update);
// Never OK.
absl::Status ToStatus(const v1::Error& error);

}  // namespace waypost
