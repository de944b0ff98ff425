// The engine's replies as the API's messages.
#pragma once

#include <cstddef>

#include "server/planners/path_query.h"
#include "server/plans/plan_session.h"
#include "server/queries/component_map.h"
#include "server/queries/cost_queries.h"
#include "waypost/v1/path_service.pb.h"
#include "waypost/v1/plan_service.pb.h"

namespace waypost {

void ToProto(const SearchStats& stats, v1::SearchStats* out);
void ToProto(const Snap& snap, v1::Snap* out);
void ToProto(const PathPoint& point, v1::PathPoint* out);
v1::Outcome ToProto(Outcome outcome);
void ToProto(const PathReply& reply, v1::PathReply* out);
void ToProtoWithoutPoints(const PathReply& reply, v1::PathReply* out);
void ToProto(const PlanUpdate& update, v1::PlanUpdate* out);
// These write one message of a long reply: up to `count` items from `first` on.
void ToProto(const CostTreeReply& tree, size_t first, size_t count, v1::CostTreeReply* out);
void ToProto(const CostTreeReply& tree, size_t first, size_t count, v1::FlowFieldReply* out);
void ToProto(const ComponentMap& map, size_t first, size_t count, v1::ComponentsReply* out);
void ToProto(const CostTableReply& table, v1::CostTableReply* out);

}  // namespace waypost
