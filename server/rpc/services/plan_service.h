#pragma once

#include "server/engine/engine.h"
#include "server/rpc/admission/guard.h"
#include "waypost/v1/plan_service.grpc.pb.h"

namespace waypost {

// Serves flow fields on gRPC's own threads. StreamPlans is left to plan_call.cc.
class PlanService final
    : public v1::PlanService::WithRawMethod_StreamPlans<v1::PlanService::Service> {
 public:
  PlanService(Engine& engine, Guard& guard) : engine_(engine), guard_(guard) {}

  grpc::Status GetFlowField(grpc::ServerContext* context, const v1::FlowFieldQuery* request,
                            grpc::ServerWriter<v1::FlowFieldReply>* writer) override;

 private:
  Engine& engine_;
  Guard& guard_;
};

}  // namespace waypost
