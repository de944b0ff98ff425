#pragma once

#include "server/engine/engine.h"
#include "server/rpc/admission/guard.h"
#include "waypost/v1/path_service.grpc.pb.h"

namespace waypost {

// Serves cost trees, tables, components, crowds and routes on gRPC's own threads. Paths and spatial
// queries are left to completion queues, as raw bytes; see queued_call.h.
class PathService final
    : public v1::PathService::WithRawMethod_FindPath<
          v1::PathService::WithRawMethod_FindPaths<v1::PathService::WithRawMethod_StreamPaths<
              v1::PathService::WithRawMethod_QuerySpace<v1::PathService::Service>>>> {
 public:
  PathService(Engine& engine, Guard& guard) : engine_(engine), guard_(guard) {}

  grpc::Status GetCostTree(grpc::ServerContext* context, const v1::CostTreeQuery* request,
                           grpc::ServerWriter<v1::CostTreeReply>* writer) override;
  grpc::Status GetCostTable(grpc::ServerContext* context, const v1::CostTableQuery* request,
                            v1::CostTableReply* reply) override;
  grpc::Status GetComponents(grpc::ServerContext* context, const v1::ComponentsQuery* request,
                             grpc::ServerWriter<v1::ComponentsReply>* writer) override;
  grpc::Status Steer(grpc::ServerContext* context, const v1::SteerQuery* request,
                     v1::SteerReply* reply) override;
  grpc::Status FindRoute(grpc::ServerContext* context, const v1::RouteQuery* request,
                         v1::RouteReply* reply) override;

 private:
  Engine& engine_;
  Guard& guard_;
};

}  // namespace waypost
