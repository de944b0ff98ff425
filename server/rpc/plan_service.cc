#include "server/rpc/plan_service.h"

#include "server/base/status_macros.h"
#include "server/rpc/blocking_call.h"
#include "server/rpc/blocking_search.h"

namespace waypost {

grpc::Status PlanService::GetFlowField(grpc::ServerContext* context,
                                       const v1::FlowFieldQuery* request,
                                       grpc::ServerWriter<v1::FlowFieldReply>* writer) {
  return ServeBlocking(guard_, __func__, context, request, [&](Visit& visit) -> absl::Status {
    ASSIGN_OR_RETURN(const CostTreeReply field,
                     RunSearch(engine_, &Engine::GetFlowField, visit, *context, *request));
    return SendInParts(field, field.nodes.size(), *writer);
  });
}

}  // namespace waypost
