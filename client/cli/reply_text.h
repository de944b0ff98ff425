#pragma once

// Prints a path reply for people, on standard output.

#include "waypost/v1/graph_service.pb.h"
#include "waypost/v1/path.pb.h"

namespace waypost::cli {

inline bool HasPath(const v1::PathReply& reply) {
  return reply.outcome() == v1::OUTCOME_FOUND || reply.outcome() == v1::OUTCOME_PARTIAL;
}

// The outcome, the cost, the work done, and any end that was snapped.
void PrintSummary(const v1::PathQuery& query, const v1::PathReply& reply);
// Each point, with what the segment that arrives at it crosses and needs.
void PrintPoints(const v1::GraphInfo& graph, const v1::PathReply& reply);

}  // namespace waypost::cli
