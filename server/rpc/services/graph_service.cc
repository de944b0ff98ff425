#include "server/rpc/services/graph_service.h"

#include <vector>

#include "common/status_macros.h"
#include "server/api/copy_proto.h"
#include "server/api/query_proto.h"
#include "server/api/report_proto.h"
#include "server/api/write_proto.h"
#include "server/base/memory_limit.h"
#include "server/catalog/portal_table.h"
#include "server/formats/messages/graph_proto.h"
#include "server/rpc/services/blocking_call.h"
#include "server/rpc/transport/status.h"
#include "spdlog/spdlog.h"

namespace waypost {
namespace {

constexpr size_t kMaxPageSize = 1000;

void DescribeRights(const Rights& rights, v1::Access* out) {
  out->set_client(rights.client);
  out->set_read_only(rights.read_only);
  out->set_prefix(rights.prefix);
}

}  // namespace

grpc::Status GraphService::EditGraph(grpc::ServerContext* context,
                                     const v1::EditGraphRequest* request,
                                     v1::EditGraphResponse* reply) {
  return ServeBlocking(guard_, __func__, context, request,
                       [&](GuardedCall& guarded) -> absl::Status {
                         ASSIGN_OR_RETURN(EditRequest edit, FromProto(*request));
                         edit.keep_going = [context] {
                           return context->IsCancelled() ? CallerGone() : absl::OkStatus();
                         };
                         ASSIGN_OR_RETURN(const EditReport report, engine_.Edit(edit));
                         if (!report.already_applied) {
                           spdlog::debug("edited \"{}\" to version {} for {}", edit.name,
                                         report.version, guarded.who());
                         }
                         ToProto(report, reply);
                         return absl::OkStatus();
                       });
}

grpc::Status GraphService::ForkGraph(grpc::ServerContext* context,
                                     const v1::ForkGraphRequest* request, v1::GraphInfo* reply) {
  return ServeBlocking(
      guard_, __func__, context, request, [&](GuardedCall& guarded) -> absl::Status {
        const ForkRequest fork = FromProto(*request);
        ASSIGN_OR_RETURN(const GraphInfo info, engine_.Fork(fork));
        spdlog::debug("forked \"{}\" from \"{}\" for {}", fork.instance, fork.name, guarded.who());
        ToProto(info, guarded.grant().prefix(), reply);
        return absl::OkStatus();
      });
}

grpc::Status GraphService::RebaseGraph(grpc::ServerContext* context,
                                       const v1::RebaseGraphRequest* request,
                                       v1::GraphInfo* reply) {
  return ServeBlocking(
      guard_, __func__, context, request, [&](GuardedCall& guarded) -> absl::Status {
        // The instance gets all that its parent has now, so the caller must be allowed to see that.
        ASSIGN_OR_RETURN(const GraphInfo old, engine_.Describe(request->name()));
        if (!old.parent.empty() && !guarded.grant().Covers(old.parent)) {
          return absl::PermissionDeniedError("the instance's parent is outside the token's prefix");
        }
        ASSIGN_OR_RETURN(const GraphInfo info,
                         engine_.Rebase(request->name(), ExpectedVersion(*request)));
        spdlog::debug("rebased \"{}\" to version {} for {}", info.name, info.version,
                      guarded.who());
        ToProto(info, guarded.grant().prefix(), reply);
        return absl::OkStatus();
      });
}

grpc::Status GraphService::DownloadGraph(grpc::ServerContext* context,
                                         const v1::DownloadGraphRequest* request,
                                         grpc::ServerWriter<v1::DownloadGraphResponse>* writer) {
  return ServeBlocking(guard_, __func__, context, request,
                       [&](GuardedCall& guarded) -> absl::Status {
                         ASSIGN_OR_RETURN(const GraphInfo info, engine_.Describe(request->name()));
                         v1::DownloadGraphResponse message;
                         message.set_version(info.version);
                         const bool sent = ExportGraph(*info.graph, [&](const v1::Graph& part) {
                           *message.mutable_part() = part;
                           return guarded.grant().CheckCurrent().ok() && writer->Write(message);
                         });
                         if (!sent) RETURN_IF_ERROR(guarded.grant().CheckCurrent());
                         return sent ? absl::OkStatus() : CallerGone();
                       });
}

grpc::Status GraphService::PullGraph(grpc::ServerContext* context,
                                     const v1::PullGraphRequest* request,
                                     grpc::ServerWriter<v1::PullGraphResponse>* writer) {
  return ServeBlocking(
      guard_, __func__, context, request, [&](GuardedCall& guarded) -> absl::Status {
        ASSIGN_OR_RETURN(const PullRequest pull, FromProto(*request));
        ASSIGN_OR_RETURN(const GraphCopy copy, engine_.Pull(pull, guarded.grant().prefix()));
        return SendCopy(copy, [&](const v1::PullGraphResponse& message) {
          RETURN_IF_ERROR(guarded.grant().CheckCurrent());
          return writer->Write(message) ? absl::OkStatus() : CallerGone();
        });
      });
}

grpc::Status GraphService::ListGraphs(grpc::ServerContext* context,
                                      const v1::ListGraphsRequest* request,
                                      v1::ListGraphsResponse* reply) {
  return ServeBlocking(
      guard_, __func__, context, request, [&](GuardedCall& guarded) -> absl::Status {
        ASSIGN_OR_RETURN(const std::string prefix, guarded.grant().Narrow(request->prefix()));
        const size_t asked = request->page_size();
        const size_t page_size = asked == 0 || asked > kMaxPageSize ? kMaxPageSize : asked;
        engine_.CatchUp();
        // One graph more shows whether another page follows.
        std::vector<GraphInfo> graphs = engine_.List(prefix, request->page_token(), page_size + 1);
        if (graphs.size() > page_size) {
          graphs.pop_back();
          reply->set_next_page_token(graphs.back().name);
        }
        for (const GraphInfo& info : graphs) {
          v1::GraphInfo* added = reply->add_graphs();
          ToProto(info, guarded.grant().prefix(), added);
          added->clear_area_types();
        }
        return absl::OkStatus();
      });
}

grpc::Status GraphService::DescribeGraph(grpc::ServerContext* context,
                                         const v1::DescribeGraphRequest* request,
                                         v1::GraphInfo* reply) {
  return ServeBlocking(guard_, __func__, context, request,
                       [&](GuardedCall& guarded) -> absl::Status {
                         ASSIGN_OR_RETURN(const GraphInfo info, engine_.Describe(request->name()));
                         ToProto(info, guarded.grant().prefix(), reply);
                         return absl::OkStatus();
                       });
}

grpc::Status GraphService::DeleteGraph(grpc::ServerContext* context,
                                       const v1::DeleteGraphRequest* request,
                                       v1::DeleteGraphResponse* reply) {
  return ServeBlocking(
      guard_, __func__, context, request, [&](GuardedCall& guarded) -> absl::Status {
        uint64_t version = 0;
        RETURN_IF_ERROR(engine_.Delete(request->name(), ExpectedVersion(*request), &version));
        reply->set_version(version);
        spdlog::info("deleted \"{}\" for {}", request->name(), guarded.who());
        return absl::OkStatus();
      });
}

grpc::Status GraphService::BuildIndex(grpc::ServerContext* context,
                                      const v1::BuildIndexRequest* request, v1::IndexInfo* reply) {
  return ServeBlocking(
      guard_, __func__, context, request, [&](GuardedCall& guarded) -> absl::Status {
        // A server that is shutting down has no use for the index, so it does not wait for it.
        const auto keep_waiting = [&] {
          return context->IsCancelled() ? CallerGone() : guarded.CheckStillWelcome();
        };
        ASSIGN_OR_RETURN(*reply, BuildAskedIndex(engine_, *request, keep_waiting));
        return absl::OkStatus();
      });
}

grpc::Status GraphService::DescribeServer(grpc::ServerContext* context,
                                          const v1::DescribeServerRequest* request,
                                          v1::ServerInfo* reply) {
  return ServeBlocking(guard_, __func__, context, request,
                       [&](GuardedCall& guarded) -> absl::Status {
                         reply->set_version(WAYPOST_VERSION);
                         reply->set_replicated(engine_.replicated());
                         reply->set_updates_tiles(true);
                         v1::ServerLimits& limits = *reply->mutable_limits();
                         limits.set_max_grid_cells(options_.uploads.graph.max_grid_cells);
                         limits.set_max_nodes(options_.uploads.graph.max_nodes);
                         limits.set_max_edges(options_.uploads.graph.max_edges);
                         limits.set_max_upload_bytes(options_.uploads.max_upload_bytes);
                         limits.set_max_batch_size(options_.paths.max_batch_size);
                         limits.set_max_goals(engine_.options().limits.max_goals);
                         limits.set_max_table_cells(engine_.options().limits.max_table_cells);
                         limits.set_max_tree_nodes(engine_.options().limits.max_tree_nodes);
                         limits.set_max_streams(options_.max_streams);
                         limits.set_max_uploads(options_.max_uploads);
                         limits.set_max_agents(engine_.options().plans.max_agents);
                         limits.set_max_client_percent(engine_.options().max_client_percent);
                         limits.set_max_memory_bytes(MemoryLimit());
                         limits.set_max_crowd_agents(engine_.options().limits.max_crowd_agents);
                         limits.set_max_portals(kMaxPortals);
                         DescribeRights(guarded.grant().rights(), reply->mutable_access());
                         if (request->brief()) return absl::OkStatus();
                         for (const PlannerInfo& planner : kPlanners)
                           ToProto(planner, reply->add_planners());
                         if (!guarded.grant().Check(Need::kReadAll).ok()) return absl::OkStatus();
                         ToProto(engine_.cache_stats(), reply->mutable_cache());
                         ToProto(engine_.pool_stats(), reply->mutable_pool());
                         ToProto(engine_.plan_stats(), reply->mutable_plans());
                         if (const StoreStats store = engine_.store_stats(); !store.kind.empty()) {
                           ToProto(store, reply->mutable_store());
                         }
                         return absl::OkStatus();
                       });
}

}  // namespace waypost
