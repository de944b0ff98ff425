#pragma once

// Prints a reply for people, on standard output.

#include "waypost/client.h"
#include "waypost/v1/graph_service.pb.h"
#include "waypost/v1/path.pb.h"
#include "waypost/v1/spatial.pb.h"

namespace waypost::cli {

inline bool HasPath(const v1::PathReply& reply) {
  return reply.outcome() == v1::OUTCOME_FOUND || reply.outcome() == v1::OUTCOME_PARTIAL;
}

// The outcome, the cost, the work done, and any end that was snapped.
void PrintSummary(Client& client, const v1::PathQuery& query, const v1::PathReply& reply);
// The same for a spatial query, with the point that it found.
void PrintSummary(const v1::SpatialQuery& query, const v1::SpatialReply& reply);
// Each point, with what the segment that arrives at it crosses and needs.
void PrintPoints(const v1::GraphInfo& graph,
                 const google::protobuf::RepeatedPtrField<v1::PathPoint>& points);

}  // namespace waypost::cli
