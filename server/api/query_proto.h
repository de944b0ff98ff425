// Queries from the API's messages. Reading refuses only what the engine's types cannot hold,
// unknown enum values and unset choices, with INVALID_ARGUMENT naming the field.
#pragma once

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "server/api/options_proto.h"
#include "server/planners/path_query.h"
#include "server/plans/plan_session.h"
#include "server/queries/cost_queries.h"
#include "waypost/v1/path_service.pb.h"
#include "waypost/v1/plan_service.pb.h"

namespace waypost {

absl::StatusOr<PathQuery> FromProto(const v1::PathQuery& query);
absl::StatusOr<CostTreeQuery> FromProto(const v1::CostTreeQuery& query);
absl::StatusOr<CostTableQuery> FromProto(const v1::CostTableQuery& query);
absl::StatusOr<CostTreeQuery> FromProto(const v1::FlowFieldQuery& query);
// A command that cannot be read holds the refusal, because it fails alone.
PlanCommand FromProto(const v1::PlanCommand& command);

// For any message that has an optional `expected_version`.
template <typename Message>
std::optional<uint64_t> ExpectedVersion(const Message& message) {
  if (!message.has_expected_version()) return std::nullopt;
  return message.expected_version();
}

}  // namespace waypost
