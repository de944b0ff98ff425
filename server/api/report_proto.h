// The engine's reports as the API's messages.
#pragma once

#include <string_view>

#include "server/catalog/reports.h"
#include "server/planners/planner_table.h"
#include "server/plans/plan_options.h"
#include "server/pool/pool_options.h"
#include "server/queries/route_cache.h"
#include "waypost/v1/graph_service.pb.h"

namespace waypost {

void ToProto(const IndexInfo& index, v1::IndexInfo* out);
// Leaves out a parent that does not start with the reader's `prefix`.
void ToProto(const GraphInfo& info, std::string_view prefix, v1::GraphInfo* out);
void ToProto(const GraphEvent& event, v1::GraphEvent* out);
void ToProto(const StoreStats& stats, v1::StoreStats* out);
void ToProto(const PlanStats& stats, v1::PlanStats* out);
void ToProto(const CacheStats& stats, v1::CacheStats* out);
void ToProto(const PoolStats& stats, v1::PoolStats* out);
void ToProto(const PlannerInfo& planner, v1::PlannerInfo* out);

}  // namespace waypost
