#include "server/rpc/services/path_service.h"

#include "common/status_macros.h"
#include "server/api/portal_proto.h"
#include "server/api/query_proto.h"
#include "server/api/reply_proto.h"
#include "server/rpc/services/blocking_call.h"
#include "server/rpc/services/blocking_search.h"

namespace waypost {

grpc::Status PathService::GetCostTree(grpc::ServerContext* context,
                                      const v1::CostTreeQuery* request,
                                      grpc::ServerWriter<v1::CostTreeReply>* writer) {
  return ServeBlocking(
      guard_, __func__, context, request, [&](GuardedCall& guarded) -> absl::Status {
        ASSIGN_OR_RETURN(
            const CostTreeReply tree,
            RunSearch<CostTreeReply>(engine_, &Engine::GetCostTree, guarded, *context, *request));
        return SendInParts(tree, tree.nodes.size(), *writer);
      });
}

grpc::Status PathService::GetCostTable(grpc::ServerContext* context,
                                       const v1::CostTableQuery* request,
                                       v1::CostTableReply* reply) {
  return ServeBlocking(
      guard_, __func__, context, request, [&](GuardedCall& guarded) -> absl::Status {
        ASSIGN_OR_RETURN(
            const CostTableReply table,
            RunSearch<CostTableReply>(engine_, &Engine::GetCostTable, guarded, *context, *request));
        ToProto(table, reply);
        return absl::OkStatus();
      });
}

grpc::Status PathService::GetComponents(grpc::ServerContext* context,
                                        const v1::ComponentsQuery* request,
                                        grpc::ServerWriter<v1::ComponentsReply>* writer) {
  return ServeBlocking(guard_, __func__, context, request, [&]() -> absl::Status {
    ASSIGN_OR_RETURN(const Agent agent, FromProto(request->agent()));
    ASSIGN_OR_RETURN(const ComponentMap map,
                     engine_.GetComponents(request->graph(), agent, request->min_version()));
    return SendInParts(map, map.runs.size(), *writer);
  });
}

grpc::Status PathService::Steer(grpc::ServerContext* context, const v1::SteerQuery* request,
                                v1::SteerReply* reply) {
  // This thread would only wait, so it does the first slice itself.
  const auto steer = [](Engine& engine, SteerQuery query, const Caller& caller,
                        Done<SteerReply> done) {
    engine.Steer(std::move(query), caller, Clock::now() + engine.options().pool.slice,
                 std::move(done));
  };
  return ServeBlocking(
      guard_, __func__, context, request, [&](GuardedCall& guarded) -> absl::Status {
        ASSIGN_OR_RETURN(const SteerReply step,
                         RunSearch<SteerReply>(engine_, steer, guarded, *context, *request));
        ToProto(step, reply);
        return absl::OkStatus();
      });
}

grpc::Status PathService::FindRoute(grpc::ServerContext* context, const v1::RouteQuery* request,
                                    v1::RouteReply* reply) {
  return ServeBlocking(
      guard_, __func__, context, request, [&](GuardedCall& guarded) -> absl::Status {
        const Grant& grant = guarded.grant();
        ASSIGN_OR_RETURN(RouteQuery query, FromProto(*request));
        query.prefix = grant.prefix();
        RETURN_IF_ERROR(grant.CheckGraph(query.start.graph));
        RETURN_IF_ERROR(grant.CheckGraph(query.goal.graph));
        for (const auto& [graph, instance] : query.instances) {
          RETURN_IF_ERROR(grant.CheckGraph(graph));
          RETURN_IF_ERROR(grant.CheckGraph(instance));
        }

        const Clock::time_point arrival = Clock::now();
        const absl::StatusOr<RouteReply> route = engine_.FindRoute(
            query, guarded.caller(),
            [context] { return context->IsCancelled() ? CallerGone() : absl::OkStatus(); });
        RecordQuery<v1::RouteQuery>(guarded, arrival, route, [request] { return *request; });
        if (route.ok()) ToProto(*route, reply);
        return route.status();
      });
}

}  // namespace waypost
