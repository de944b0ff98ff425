#include "server/rpc/services/plan_service.h"

#include "common/status_macros.h"
#include "server/rpc/services/blocking_call.h"
#include "server/rpc/services/blocking_search.h"

namespace waypost {

grpc::Status PlanService::GetFlowField(grpc::ServerContext* context,
                                       const v1::FlowFieldQuery* request,
                                       grpc::ServerWriter<v1::FlowFieldReply>* writer) {
  return ServeBlocking(
      guard_, __func__, context, request, [&](GuardedCall& guarded) -> absl::Status {
        ASSIGN_OR_RETURN(
            const CostTreeReply field,
            RunSearch<CostTreeReply>(engine_, &Engine::GetCostTree, guarded, *context, *request));
        return SendInParts(field, field.nodes.size(), *writer);
      });
}

}  // namespace waypost
