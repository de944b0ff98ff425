// Spatial queries and steps of a crowd, to and from the API's messages. Reading refuses only what
// the engine's types cannot hold, with INVALID_ARGUMENT naming the field.
#pragma once

#include "absl/status/statusor.h"
#include "server/queries/spatial_query.h"
#include "server/queries/steering/steer_query.h"
#include "waypost/v1/spatial.pb.h"
#include "waypost/v1/steering.pb.h"

namespace waypost {

absl::StatusOr<SpatialQuery> FromProto(const v1::SpatialQuery& query);
void ToProto(const SpatialReply& reply, v1::SpatialReply* out);

absl::StatusOr<SteerQuery> FromProto(const v1::SteerQuery& query);
void ToProto(const SteerReply& reply, v1::SteerReply* out);

}  // namespace waypost
