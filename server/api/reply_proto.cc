#include "server/api/reply_proto.h"

#include <algorithm>
#include <span>

#include "server/api/field_readers.h"
#include "server/api/status_proto.h"
#include "server/formats/messages/graph_proto.h"

namespace waypost {
namespace {

// It is numbered alike on both sides, so a cast converts it.
static_assert(SameNumber(PlanReason::kStarted, v1::PLAN_REASON_STARTED) &&
              SameNumber(PlanReason::kMoved, v1::PLAN_REASON_MOVED) &&
              SameNumber(PlanReason::kGoalMoved, v1::PLAN_REASON_GOAL_MOVED) &&
              SameNumber(PlanReason::kBroken, v1::PLAN_REASON_BROKEN) &&
              SameNumber(PlanReason::kBettered, v1::PLAN_REASON_BETTERED) &&
              SameNumber(PlanReason::kRefused, v1::PLAN_REASON_REFUSED) &&
              v1::PlanReason_MAX == v1::PLAN_REASON_REFUSED);

void ToProto(const SearchTrace& trace, v1::SearchTrace* out) {
  out->mutable_expanded_nodes()->Add(trace.expanded_nodes.begin(), trace.expanded_nodes.end());
  for (const auto& [node, cost] : trace.lessons) {
    v1::Lesson* lesson = out->add_lessons();
    lesson->set_node(node);
    lesson->set_cost(cost);
  }
  out->set_truncated(trace.truncated);
}

void SetParent(uint64_t parent, v1::CostTreeNode* out) { out->set_parent(parent); }
void SetParent(uint64_t parent, v1::FlowFieldNode* out) { out->set_next(parent); }

template <typename Message>
void WriteTree(const CostTreeReply& tree, size_t first, size_t count, Message* out) {
  out->set_outcome(ToProto(tree.outcome));
  out->set_graph_version(tree.graph_version);
  ToProto(tree.stats, out->mutable_stats());
  count = std::min(count, tree.nodes.size() - first);
  for (const CostTreeNode& node : std::span(tree.nodes).subspan(first, count)) {
    auto* added = out->add_nodes();
    added->set_node(node.node);
    SetParent(node.parent, added);
    added->set_cost(node.cost);
    if (tree.names != nullptr) added->set_name(tree.names->Of(node.node));
    if (tree.has_positions) ToProto(node.position, added->mutable_position());
  }
}

}  // namespace

void ToProto(const SearchStats& stats, v1::SearchStats* out) {
  out->set_expanded(stats.expanded);
  out->set_search_nanos(stats.search_nanos);
  out->set_held_nodes(stats.held_nodes);
  out->set_held_bytes(stats.held_bytes);
  out->set_clusters_built(stats.clusters_built);
  out->set_build_nanos(stats.build_nanos);
}

void ToProto(const Snap& snap, v1::Snap* out) {
  out->set_node(snap.node);
  ToProto(snap.position, out->mutable_position());
  out->set_distance(snap.distance);
}

void ToProto(const PathPoint& point, v1::PathPoint* out) {
  out->set_x(point.position.x);
  out->set_y(point.position.y);
  out->set_z(point.position.z);
  out->set_node(point.node);
  out->set_needs(point.needs);
  out->set_area(point.area);
  out->set_link(point.link);
}

v1::Outcome ToProto(Outcome outcome) {
  switch (outcome) {
    case Outcome::kFound:
      return v1::OUTCOME_FOUND;
    case Outcome::kPartial:
      return v1::OUTCOME_PARTIAL;
    case Outcome::kUnreachable:
      return v1::OUTCOME_UNREACHABLE;
    case Outcome::kBudgetExhausted:
      return v1::OUTCOME_BUDGET_EXHAUSTED;
    case Outcome::kStartOffGraph:
      return v1::OUTCOME_START_OFF_GRAPH;
    case Outcome::kGoalOffGraph:
      return v1::OUTCOME_GOAL_OFF_GRAPH;
  }
  return v1::OUTCOME_UNSPECIFIED;
}

void ToProtoWithoutPoints(const PathReply& reply, v1::PathReply* out) {
  out->set_outcome(ToProto(reply.outcome));
  out->set_cost(reply.cost);
  out->set_graph_version(reply.graph_version);
  out->set_planner(static_cast<v1::Planner>(reply.planner));
  out->set_cached(reply.cached);
  ToProto(reply.stats, out->mutable_stats());
  out->set_optimal(reply.optimal);
  out->set_bound(reply.bound);
  if (reply.start) ToProto(*reply.start, out->mutable_start());
  if (reply.goal) ToProto(*reply.goal, out->mutable_goal());
  out->set_goal_index(reply.goal_index);
  if (reply.partial_reason) out->set_partial_reason(ToProto(*reply.partial_reason));
  out->set_index_missing(reply.index_missing);
  out->set_remaining_cost(reply.remaining_cost);
  out->set_surface_step(reply.surface_step);
  for (const PathPoint& point : reply.coarse_points) ToProto(point, out->add_coarse_points());
  if (reply.trace != nullptr) ToProto(*reply.trace, out->mutable_trace());
  if (reply.arrival) out->set_arrival(*reply.arrival);
}

void ToProto(const PathReply& reply, v1::PathReply* out) {
  ToProtoWithoutPoints(reply, out);
  out->mutable_points()->Reserve(static_cast<int>(reply.points.size()));
  for (const PathPoint& point : reply.points) ToProto(point, out->add_points());
  if (reply.names != nullptr) {
    for (v1::PathPoint& point : *out->mutable_points())
      point.set_name(reply.names->Of(point.node()));
  }
  for (int i = 0; const auto& [arrival, wait, speed] : reply.moments) {
    v1::Moment* moment = out->mutable_points(i++)->mutable_moment();
    moment->set_arrival(arrival);
    moment->set_wait(wait);
    moment->set_speed(speed);
  }
}

void ToProto(const PlanUpdate& update, v1::PlanUpdate* out) {
  out->set_agent_id(update.agent_id);
  out->set_sequence(update.sequence);
  out->set_reason(static_cast<v1::PlanReason>(update.reason));
  if (update.result.ok()) {
    ToProto(*update.result, out->mutable_reply());
  } else {
    ToProto(update.result.status(), out->mutable_error());
  }
}

void ToProto(const CostTreeReply& tree, size_t first, size_t count, v1::CostTreeReply* out) {
  WriteTree(tree, first, count, out);
}

void ToProto(const CostTreeReply& tree, size_t first, size_t count, v1::FlowFieldReply* out) {
  WriteTree(tree, first, count, out);
}

void ToProto(const ComponentMap& map, size_t first, size_t count, v1::ComponentsReply* out) {
  out->set_graph_version(map.graph_version);
  out->set_component_count(map.component_count);
  count = std::min(count, map.runs.size() - first);
  for (const ComponentMap::Run& run : std::span(map.runs).subspan(first, count)) {
    v1::ComponentRun* added = out->add_runs();
    added->set_first_node(run.first_node);
    added->set_node_count(run.node_count);
    added->set_component(run.component);
  }
}

void ToProto(const CostTableReply& table, v1::CostTableReply* out) {
  out->set_graph_version(table.graph_version);
  for (const std::vector<double>& row : table.rows) {
    out->add_rows()->mutable_costs()->Add(row.begin(), row.end());
  }
  for (const uint32_t source : table.sources_off_graph) out->add_sources_off_graph(source);
  for (const uint32_t target : table.targets_off_graph) out->add_targets_off_graph(target);
  ToProto(table.stats, out->mutable_stats());
}

}  // namespace waypost
