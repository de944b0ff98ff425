#pragma once

// Obstacles, timetables and vehicles from the API's messages.

#include "absl/status/statusor.h"
#include "server/planners/path_query.h"
#include "waypost/v1/path.pb.h"

namespace waypost {

absl::StatusOr<Timing> FromProto(const v1::Timing& timing);

}  // namespace waypost
