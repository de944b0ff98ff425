#pragma once

// The messages that only some planners take.

#include "absl/status/statusor.h"
#include "server/runtime/query.h"
#include "waypost/v1/path.pb.h"

namespace waypost {

absl::StatusOr<ClusterOptions> FromProto(const v1::ClusterOptions& options);
absl::StatusOr<Timing> FromProto(const v1::Timing& timing);

}  // namespace waypost
