// Portals and routes, to and from the API's messages. Errors name the field.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "server/queries/routes/route_query.h"
#include "waypost/v1/portal.pb.h"

namespace waypost {

absl::StatusOr<Portal> FromProto(const v1::Portal& portal);
void ToProto(const std::string& name, const Portal& portal, v1::Portal* out);

absl::StatusOr<RouteQuery> FromProto(const v1::RouteQuery& query);
void ToProto(const RouteReply& reply, v1::RouteReply* out);

}  // namespace waypost
