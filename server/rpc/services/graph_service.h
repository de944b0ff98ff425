#pragma once

#include "server/engine/engine.h"
#include "server/rpc/admission/guard.h"
#include "server/rpc/rpc_options.h"
#include "waypost/v1/graph_service.grpc.pb.h"

namespace waypost {

// Manages graphs. Its calls may be long, so each runs on a thread of gRPC's own, where it holds up
// no query. Uploads are left to upload_call.cc, and WatchGraphs to watch_call.cc.
class GraphService final
    : public v1::GraphService::WithRawMethod_UploadGraph<
          v1::GraphService::WithRawMethod_UploadGraphWithProgress<
              v1::GraphService::WithRawMethod_WatchGraphs<v1::GraphService::Service>>> {
 public:
  // All three must outlive the service.
  GraphService(Engine& engine, Guard& guard, const RpcOptions& options)
      : engine_(engine), guard_(guard), options_(options) {}

  grpc::Status EditGraph(grpc::ServerContext* context, const v1::EditGraphRequest* request,
                         v1::EditGraphResponse* reply) override;
  grpc::Status ForkGraph(grpc::ServerContext* context, const v1::ForkGraphRequest* request,
                         v1::GraphInfo* reply) override;
  grpc::Status RebaseGraph(grpc::ServerContext* context, const v1::RebaseGraphRequest* request,
                           v1::GraphInfo* reply) override;
  grpc::Status DownloadGraph(grpc::ServerContext* context, const v1::DownloadGraphRequest* request,
                             grpc::ServerWriter<v1::DownloadGraphResponse>* writer) override;
  grpc::Status ListGraphs(grpc::ServerContext* context, const v1::ListGraphsRequest* request,
                          v1::ListGraphsResponse* reply) override;
  grpc::Status DescribeGraph(grpc::ServerContext* context, const v1::DescribeGraphRequest* request,
                             v1::GraphInfo* reply) override;
  grpc::Status DeleteGraph(grpc::ServerContext* context, const v1::DeleteGraphRequest* request,
                           v1::DeleteGraphResponse* reply) override;
  grpc::Status BuildIndex(grpc::ServerContext* context, const v1::BuildIndexRequest* request,
                          v1::IndexInfo* reply) override;
  grpc::Status DescribeServer(grpc::ServerContext* context,
                              const v1::DescribeServerRequest* request,
                              v1::ServerInfo* reply) override;
  grpc::Status PullGraph(grpc::ServerContext* context, const v1::PullGraphRequest* request,
                         grpc::ServerWriter<v1::PullGraphResponse>* writer) override;
  // The methods for portals are in portal_calls.cc.
  grpc::Status PutPortal(grpc::ServerContext* context, const v1::PutPortalRequest* request,
                         v1::PortalChange* reply) override;
  grpc::Status RemovePortal(grpc::ServerContext* context, const v1::RemovePortalRequest* request,
                            v1::PortalChange* reply) override;
  grpc::Status ListPortals(grpc::ServerContext* context, const v1::ListPortalsRequest* request,
                           grpc::ServerWriter<v1::ListPortalsResponse>* writer) override;
  // The methods for backups are in backup_calls.cc.
  grpc::Status BackUpGraphs(grpc::ServerContext* context, const v1::BackUpGraphsRequest* request,
                            grpc::ServerWriter<v1::BackUpGraphsResponse>* writer) override;
  grpc::Status RestoreGraphs(grpc::ServerContext* context,
                             grpc::ServerReader<v1::RestoreGraphsRequest>* reader,
                             v1::RestoreGraphsResponse* reply) override;

 private:
  Engine& engine_;
  Guard& guard_;
  const RpcOptions& options_;
};

}  // namespace waypost
