#include "server/rpc/services/path_service.h"

#include "common/status_macros.h"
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
        ASSIGN_OR_RETURN(const CostTreeReply tree,
                         RunSearch(engine_, &Engine::GetCostTree, guarded, *context, *request));
        return SendInParts(tree, tree.nodes.size(), *writer);
      });
}

grpc::Status PathService::GetCostTable(grpc::ServerContext* context,
                                       const v1::CostTableQuery* request,
                                       v1::CostTableReply* reply) {
  return ServeBlocking(
      guard_, __func__, context, request, [&](GuardedCall& guarded) -> absl::Status {
        ASSIGN_OR_RETURN(const CostTableReply table,
                         RunSearch(engine_, &Engine::GetCostTable, guarded, *context, *request));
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

}  // namespace waypost
