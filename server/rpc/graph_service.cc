#include "server/rpc/graph_service.h"

#include <optional>
#include <utility>
#include <vector>

#include "grpc/grpc.h"
#include "server/nav/status_macros.h"
#include "server/rpc/blocking_call.h"
#include "server/rpc/query_proto.h"
#include "server/rpc/report_proto.h"
#include "server/rpc/upload.h"
#include "spdlog/spdlog.h"

namespace waypost {
namespace {

constexpr size_t kMaxPageSize = 1000;

template <typename Message>
std::optional<uint64_t> ExpectedVersion(const Message& message) {
  if (!message.has_expected_version()) return std::nullopt;
  return message.expected_version();
}

// Feeds `upload` to the end, and succeeds only if the caller closed the stream in good order.
//
// gRPC's Read returns false alike at that end, at a message that does not parse, and when the call
// breaks. Taking one for another would install part of a graph.
absl::Status ReadToEnd(grpc::ServerContext& context,
                       grpc::ServerReader<v1::UploadGraphRequest>& reader, Upload& upload) {
  // Parsing clears the message, so this mark survives only if nothing came.
  constexpr const char* kMark = "(unread)";
  v1::UploadGraphRequest message;
  while (true) {
    message.mutable_header()->set_name(kMark);
    if (!reader.Read(&message)) break;
    RETURN_IF_ERROR(upload.Add(message));
  }
  if (message.header().name() != kMark) {
    return absl::InvalidArgumentError("a message is not a valid waypost.v1.UploadGraphRequest");
  }
  // IsCancelled can lag behind a failed read, but the transport's own verdict cannot. Reading once
  // more makes that verdict cover a message that gRPC itself refused as too large.
  if (reader.Read(&message) || grpc_call_failed_before_recv_message(context.c_call()) != 0) {
    return CallerGone();
  }
  return absl::OkStatus();
}

}  // namespace

grpc::Status GraphService::UploadGraph(grpc::ServerContext* context,
                                       grpc::ServerReader<v1::UploadGraphRequest>* reader,
                                       v1::GraphInfo* reply) {
  Upload upload(options_.uploads);
  const v1::UploadHeader& header = upload.header();
  grpc::Status status = ServeBlocking(gate_, [&]() -> absl::Status {
    RETURN_IF_ERROR(ReadToEnd(*context, *reader, upload));
    ASSIGN_OR_RETURN(Graph graph, upload.Finish());
    // A large graph takes long enough to build that the caller may have given up.
    if (context->IsCancelled()) return CallerGone();
    ASSIGN_OR_RETURN(const GraphInfo info,
                     engine_.Put(header.name(), std::move(graph), ExpectedVersion(header)));
    ToProto(info, reply);
    return absl::OkStatus();
  });
  if (status.ok()) {
    spdlog::info("uploaded \"{}\" version {} from {}: {} nodes, {} edges, {} bytes", reply->name(),
                 reply->version(), context->peer(), reply->node_count(), reply->edge_count(),
                 reply->graph_bytes());
  } else {
    spdlog::warn("upload of \"{}\" from {} failed: {}", header.name(), context->peer(),
                 status.error_message());
  }
  return status;
}

grpc::Status GraphService::DownloadGraph(grpc::ServerContext* /*context*/,
                                         const v1::DownloadGraphRequest* request,
                                         grpc::ServerWriter<v1::DownloadGraphResponse>* writer) {
  return ServeBlocking(gate_, [&]() -> absl::Status {
    ASSIGN_OR_RETURN(const GraphInfo info, engine_.Describe(request->name()));
    v1::DownloadGraphResponse message;
    message.set_version(info.version);
    const bool sent = ExportGraph(*info.graph, [&](const v1::Graph& part) {
      *message.mutable_part() = part;
      return writer->Write(message);
    });
    return sent ? absl::OkStatus() : CallerGone();
  });
}

grpc::Status GraphService::ListGraphs(grpc::ServerContext* /*context*/,
                                      const v1::ListGraphsRequest* request,
                                      v1::ListGraphsResponse* reply) {
  return ServeBlocking(gate_, [&] {
    const size_t asked = request->page_size();
    const size_t page_size = asked == 0 || asked > kMaxPageSize ? kMaxPageSize : asked;
    // One graph more shows whether another page follows.
    std::vector<GraphInfo> graphs =
        engine_.List(request->prefix(), request->page_token(), page_size + 1);
    if (graphs.size() > page_size) {
      graphs.pop_back();
      reply->set_next_page_token(graphs.back().name);
    }
    for (const GraphInfo& info : graphs) {
      v1::GraphInfo* added = reply->add_graphs();
      ToProto(info, added);
      added->clear_area_types();
    }
    return absl::OkStatus();
  });
}

grpc::Status GraphService::DescribeGraph(grpc::ServerContext* /*context*/,
                                         const v1::DescribeGraphRequest* request,
                                         v1::GraphInfo* reply) {
  return ServeBlocking(gate_, [&]() -> absl::Status {
    ASSIGN_OR_RETURN(const GraphInfo info, engine_.Describe(request->name()));
    ToProto(info, reply);
    return absl::OkStatus();
  });
}

grpc::Status GraphService::DeleteGraph(grpc::ServerContext* context,
                                       const v1::DeleteGraphRequest* request,
                                       v1::DeleteGraphResponse* /*reply*/) {
  return ServeBlocking(gate_, [&]() -> absl::Status {
    RETURN_IF_ERROR(engine_.Delete(request->name(), ExpectedVersion(*request)));
    spdlog::info("deleted \"{}\" for {}", request->name(), context->peer());
    return absl::OkStatus();
  });
}

grpc::Status GraphService::BuildIndex(grpc::ServerContext* context,
                                      const v1::BuildIndexRequest* request, v1::IndexInfo* reply) {
  return ServeBlocking(gate_, [&]() -> absl::Status {
    ASSIGN_OR_RETURN(const Agent agent, FromProto(request->agent()));
    // A server that is shutting down has no use for the index, so it does not wait for it.
    const auto keep_waiting = [&] {
      return context->IsCancelled() ? CallerGone() : gate_.CheckOpen();
    };
    ASSIGN_OR_RETURN(const IndexInfo index,
                     request->landmarks()
                         ? engine_.BuildLandmarks(request->name(), keep_waiting)
                         : engine_.BuildHierarchy(request->name(), agent, keep_waiting));
    ToProto(index, reply);
    return absl::OkStatus();
  });
}

grpc::Status GraphService::DescribeServer(grpc::ServerContext* /*context*/,
                                          const v1::DescribeServerRequest* /*request*/,
                                          v1::ServerInfo* reply) {
  return ServeBlocking(gate_, [&] {
    reply->set_version(WAYPOST_VERSION);
    v1::ServerLimits& limits = *reply->mutable_limits();
    limits.set_max_grid_cells(options_.uploads.graph.max_grid_cells);
    limits.set_max_nodes(options_.uploads.graph.max_nodes);
    limits.set_max_edges(options_.uploads.graph.max_edges);
    limits.set_max_upload_bytes(options_.uploads.max_upload_bytes);
    limits.set_max_batch_size(options_.paths.max_batch_size);
    limits.set_max_goals(engine_.options().limits.max_goals);
    limits.set_max_table_cells(engine_.options().limits.max_table_cells);
    limits.set_max_tree_nodes(engine_.options().limits.max_tree_nodes);
    ToProto(engine_.cache_stats(), reply->mutable_cache());
    ToProto(engine_.pool_stats(), reply->mutable_pool());
    return absl::OkStatus();
  });
}

}  // namespace waypost
