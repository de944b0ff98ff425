// Tells the metrics, and the slow-query log, what became of each query.
#pragma once

#include <chrono>
#include <utility>

#include "server/api/reply_proto.h"
#include "server/rpc/admission/guard.h"
#include "server/rpc/transport/status.h"
#include "waypost/v1/slow_query.pb.h"

namespace waypost {

// Each kind of query, and its place in an entry of the slow-query log.
template <typename Request>
struct Recorded;

template <>
struct Recorded<v1::PathQuery> {
  static constexpr QueryKind kKind = QueryKind::kPath;
  static constexpr auto kField = &v1::SlowQuery::mutable_path;
};

template <>
struct Recorded<v1::SpatialQuery> {
  static constexpr QueryKind kKind = QueryKind::kSpatial;
  static constexpr auto kField = &v1::SlowQuery::mutable_spatial;
};

template <>
struct Recorded<v1::CostTreeQuery> {
  static constexpr QueryKind kKind = QueryKind::kCostTree;
  static constexpr auto kField = &v1::SlowQuery::mutable_cost_tree;
};

template <>
struct Recorded<v1::CostTableQuery> {
  static constexpr QueryKind kKind = QueryKind::kCostTable;
  static constexpr auto kField = &v1::SlowQuery::mutable_cost_table;
};

template <>
struct Recorded<v1::FlowFieldQuery> {
  static constexpr QueryKind kKind = QueryKind::kFlowField;
  static constexpr auto kField = &v1::SlowQuery::mutable_flow_field;
};

template <>
struct Recorded<v1::SteerQuery> {
  static constexpr QueryKind kKind = QueryKind::kSteer;
  static constexpr auto kField = &v1::SlowQuery::mutable_steer;
};

template <>
struct Recorded<v1::RouteQuery> {
  static constexpr QueryKind kKind = QueryKind::kRoute;
  static constexpr auto kField = &v1::SlowQuery::mutable_route;
};

// `recall` returns the Request as it was sent. It is called only for an entry of the log.
template <typename Request, typename Reply, typename Recall>
void RecordQuery(const GuardedCall& guarded, Clock::time_point arrival,
                 const absl::StatusOr<Reply>& reply, Recall recall) {
  QueryFigures figures = {Recorded<Request>::kKind,
                          std::chrono::duration<double>(Clock::now() - arrival).count(),
                          reply.status().code()};
  if (reply.ok()) {
    if constexpr (requires { reply->outcome; }) figures.outcome = ToProto(reply->outcome);
    if constexpr (requires { reply->planner; }) {
      figures.planner = static_cast<v1::Planner>(reply->planner);
    }
  }
  Monitor& monitor = guarded.monitor();
  monitor.metrics.ObserveQuery(figures);
  if (!monitor.slow_queries.Wants(figures.seconds)) return;

  v1::SlowQuery entry;
  entry.set_client(guarded.grant().rights().client);
  entry.set_peer(guarded.peer());
  entry.set_seconds(figures.seconds);
  *(entry.*Recorded<Request>::kField)() = recall();
  if (reply.ok()) {
    entry.set_outcome(figures.outcome);
    entry.set_planner(figures.planner);
    if constexpr (requires { reply->graph_version; }) entry.set_graph_version(reply->graph_version);
    entry.mutable_stats()->set_expanded(reply->stats.expanded);
    entry.mutable_stats()->set_search_nanos(reply->stats.search_nanos);
  } else {
    ToProto(reply.status(), entry.mutable_error());
  }
  monitor.slow_queries.Add(std::move(entry));
}

}  // namespace waypost
