#include "waypost/client.h"

#include <algorithm>
#include <utility>

#include "client/sdk/connection.h"
#include "client/sdk/graph_parts.h"
#include "client/sdk/reads.h"
#include "client/sdk/sendable.h"
#include "client/sdk/streams/path_stream.h"
#include "client/sdk/streams/plan_stream.h"
#include "client/sdk/streams/watch_stream.h"
#include "client/sdk/upload_files.h"
#include "common/status_macros.h"

namespace waypost {
namespace {

using sdk::Ask;
using sdk::ReadAll;
using sdk::ReadOne;

// Forgets each version that the SDK put in `sent` and the server lacks. Gives whether there was
// one.
template <typename Queries, typename Results>
bool ForgetLostVersions(const Queries& asked, const Queries& sent, const Results& results,
                        sdk::WrittenVersions& written) {
  bool any = false;
  for (int i = 0; i < std::min(sent.size(), results.size()); ++i) {
    if (sent[i].min_version() == asked[i].min_version() ||
        results[i].error().code() != grpc::StatusCode::OUT_OF_RANGE) {
      continue;
    }
    written.Forget(sent[i].graph(), sent[i].min_version());
    any = true;
  }
  return any;
}

template <typename Results>
bool AnyUnavailable(const Results& results) {
  return std::any_of(results.begin(), results.end(), [](const auto& result) {
    return result.error().code() == grpc::StatusCode::UNAVAILABLE;
  });
}

// Sends a header, and then all that `produce` gives its sink. If that fails, nothing is stored.
absl::StatusOr<v1::GraphInfo> Upload(sdk::Connection& connection, const std::string& name,
                                     const UploadOptions& options, uint64_t total_bytes,
                                     absl::FunctionRef<absl::Status(sdk::UploadSink)> produce) {
  const v1::UploadGraphRequest first = sdk::FirstMessage(name, options);
  if (options.update) {
    // An older server would skip the field, and replace the whole graph with these tiles.
    ASSIGN_OR_RETURN(const v1::ServerInfo server,
                     ReadOne(connection, connection.graphs(),
                             &v1::GraphService::Stub::DescribeServer, v1::DescribeServerRequest()));
    if (!server.updates_tiles()) {
      return absl::UnimplementedError("the server is too old to update tiles; nothing was sent");
    }
  }

  v1::GraphInfo info;
  absl::Status produced;
  const auto send = [&](grpc::ClientContext& context, auto& writer) {
    uint64_t bytes = 0;
    if (writer.Write(first)) {
      produced = produce([&](const v1::UploadGraphRequest& request, uint64_t content_bytes) {
        if (!writer.Write(request)) return false;
        if (options.progress) options.progress(bytes += content_bytes, total_bytes);
        return true;
      });
    }
    if (produced.ok()) {
      writer.WritesDone();
    } else {
      context.TryCancel();
    }
  };
  const auto call = [&](grpc::ClientContext& context) {
    if (!options.bake_progress) {
      const auto writer = connection.graphs().UploadGraph(&context, &info);
      send(context, *writer);
      return writer->Finish();
    }
    const auto stream = connection.graphs().UploadGraphWithProgress(&context);
    send(context, *stream);
    for (v1::UploadProgress news; stream->Read(&news);) {
      if (news.has_graph()) {
        info = news.graph();
      } else {
        options.bake_progress(news.done(), news.total());
      }
    }
    return stream->Finish();
  };
  const absl::Status sent = connection.Write(options.timeout, call, name);
  RETURN_IF_ERROR(produced);
  RETURN_IF_ERROR(sent);
  connection.written().Note(name, info.version());
  return info;
}

}  // namespace

Client::Client(const ClientOptions& options)
    : connection_(std::make_shared<sdk::Connection>(options)),
      stream_(std::make_unique<sdk::PathStream>(*connection_)) {}

Client::~Client() = default;

absl::StatusOr<Ticket> Client::Submit(v1::PathQuery query, std::optional<Timeout> timeout) {
  return stream_->Submit(std::move(query), timeout.value_or(connection_->options().timeout));
}

absl::StatusOr<Ticket> Client::Submit(v1::SpatialQuery query, std::optional<Timeout> timeout) {
  return stream_->Submit(std::move(query), timeout.value_or(connection_->options().timeout));
}

std::vector<Answer> Client::Collect() { return stream_->Collect(Timeout::zero()); }

std::vector<Answer> Client::WaitAndCollect(Timeout limit) { return stream_->Collect(limit); }

bool Client::Cancel(Ticket ticket) { return stream_->Cancel(ticket); }

size_t Client::outstanding() const { return stream_->outstanding(); }

std::unique_ptr<Plans> Client::OpenPlans() { return sdk::OpenPlanStream(connection_); }

absl::StatusOr<v1::PathReply> Client::FindPath(const v1::PathQuery& query,
                                               std::optional<Timeout> timeout) {
  return Ask<v1::PathReply>(*connection_, query, timeout, [&](auto& call, auto& sent, auto& reply) {
    return connection_->paths().FindPath(&call, sent, &reply);
  });
}

absl::StatusOr<v1::SpatialReply> Client::QuerySpace(const v1::SpatialQuery& query,
                                                    std::optional<Timeout> timeout) {
  return Ask<v1::SpatialReply>(*connection_, query, timeout,
                               [&](auto& call, auto& sent, auto& reply) {
                                 return connection_->paths().QuerySpace(&call, sent, &reply);
                               });
}

absl::StatusOr<v1::PathBatchReply> Client::FindPaths(const v1::PathBatch& batch,
                                                     std::optional<Timeout> timeout) {
  sdk::WrittenVersions& written = connection_->written();
  std::optional<v1::PathBatchReply> last;
  const auto attempt = [&](grpc::ClientContext& context) {
    v1::PathBatch sent = batch;
    for (v1::PathQuery& query : *sent.mutable_queries()) written.Stamp(query);
    for (v1::SpatialQuery& query : *sent.mutable_spatial_queries()) written.Stamp(query);
    v1::PathBatchReply reply;
    grpc::Status status = connection_->paths().FindPaths(&context, sent, &reply);
    if (!status.ok()) return status;
    bool again = AnyUnavailable(reply.results()) || AnyUnavailable(reply.spatial_results());
    again |= ForgetLostVersions(batch.queries(), sent.queries(), reply.results(), written);
    again |= ForgetLostVersions(batch.spatial_queries(), sent.spatial_queries(),
                                reply.spatial_results(), written);
    last = std::move(reply);
    return again ? grpc::Status(grpc::StatusCode::UNAVAILABLE, "") : status;
  };
  absl::Status status = connection_->Read(timeout, attempt, sdk::FirstGraphOf(batch));
  // A query that no attempt could answer fails alone.
  if (last) return *std::move(last);
  return status;
}

absl::StatusOr<v1::CostTreeReply> Client::GetCostTree(const v1::CostTreeQuery& query,
                                                      std::optional<Timeout> timeout) {
  return Ask<v1::CostTreeReply>(
      *connection_, query, timeout, [&](auto& call, auto& sent, auto& reply) {
        return ReadAll(*connection_->paths().GetCostTree(&call, sent), reply);
      });
}

absl::StatusOr<v1::CostTableReply> Client::GetCostTable(const v1::CostTableQuery& query,
                                                        std::optional<Timeout> timeout) {
  return Ask<v1::CostTableReply>(*connection_, query, timeout,
                                 [&](auto& call, auto& sent, auto& reply) {
                                   return connection_->paths().GetCostTable(&call, sent, &reply);
                                 });
}

absl::StatusOr<v1::SteerReply> Client::Steer(const v1::SteerQuery& query,
                                             std::optional<Timeout> timeout) {
  return Ask<v1::SteerReply>(*connection_, query, timeout,
                             [&](auto& call, auto& sent, auto& reply) {
                               return connection_->paths().Steer(&call, sent, &reply);
                             });
}

absl::StatusOr<v1::FlowFieldReply> Client::GetFlowField(const v1::FlowFieldQuery& query,
                                                        std::optional<Timeout> timeout) {
  return Ask<v1::FlowFieldReply>(
      *connection_, query, timeout, [&](auto& call, auto& sent, auto& reply) {
        return ReadAll(*connection_->plans().GetFlowField(&call, sent), reply);
      });
}

absl::StatusOr<v1::ComponentsReply> Client::GetComponents(const v1::ComponentsQuery& query,
                                                          std::optional<Timeout> timeout) {
  return Ask<v1::ComponentsReply>(
      *connection_, query, timeout, [&](auto& call, auto& sent, auto& reply) {
        return ReadAll(*connection_->paths().GetComponents(&call, sent), reply);
      });
}

absl::StatusOr<v1::GraphInfo> Client::UploadGraph(const std::string& name, const v1::Graph& graph,
                                                  const UploadOptions& options) {
  const sdk::GraphParts parts(graph);
  return Upload(*connection_, name, options, parts.total_bytes(), [&](sdk::UploadSink sink) {
    parts.Send(sink);
    return absl::OkStatus();
  });
}

absl::StatusOr<v1::GraphInfo> Client::UploadFiles(const std::string& name,
                                                  const std::vector<std::filesystem::path>& files,
                                                  const UploadOptions& options) {
  ASSIGN_OR_RETURN(const uint64_t total_bytes, sdk::MeasureFiles(files));
  return Upload(*connection_, name, options, total_bytes,
                [&](sdk::UploadSink sink) { return sdk::SendFiles(files, sink); });
}

absl::StatusOr<v1::EditGraphResponse> Client::Edit(const std::string& name,
                                                   std::vector<v1::Edit> changes,
                                                   const EditOptions& options) {
  v1::EditGraphRequest request;
  request.set_name(name);
  for (v1::Edit& change : changes) *request.add_edits() = std::move(change);
  if (options.expected_version) request.set_expected_version(*options.expected_version);
  request.set_idempotency_key(options.idempotency_key.empty() ? edits::NewKey()
                                                              : options.idempotency_key);
  RETURN_IF_ERROR(sdk::CheckSendable(request));
  v1::EditGraphResponse response;
  const auto call = [&](grpc::ClientContext& context) {
    return connection_->graphs().EditGraph(&context, request, &response);
  };
  RETURN_IF_ERROR(connection_->WriteWithKey(options.timeout, call, name));
  connection_->written().Note(name, response.version());
  return response;
}

absl::StatusOr<v1::GraphInfo> Client::Fork(const std::string& name, const std::string& instance,
                                           const ForkOptions& options) {
  v1::ForkGraphRequest request;
  request.set_name(name);
  request.set_instance(instance);
  if (options.expected_version) request.set_expected_version(*options.expected_version);
  request.set_expire_after_idle_seconds(options.expire_after_idle.count());
  v1::GraphInfo info;
  const auto call = [&](grpc::ClientContext& context) {
    return connection_->graphs().ForkGraph(&context, request, &info);
  };
  RETURN_IF_ERROR(connection_->Write(std::nullopt, call, instance));
  connection_->written().Note(instance, info.version());
  return info;
}

absl::StatusOr<v1::GraphInfo> Client::Rebase(const std::string& instance,
                                             std::optional<uint64_t> expected_version) {
  v1::RebaseGraphRequest request;
  request.set_name(instance);
  if (expected_version) request.set_expected_version(*expected_version);
  v1::GraphInfo info;
  const auto call = [&](grpc::ClientContext& context) {
    return connection_->graphs().RebaseGraph(&context, request, &info);
  };
  RETURN_IF_ERROR(connection_->Write(kNoTimeout, call, instance));
  connection_->written().Note(instance, info.version());
  return info;
}

absl::StatusOr<std::unique_ptr<GraphWatch>> Client::Watch(const WatchOptions& options) {
  v1::WatchGraphsRequest request;
  request.set_prefix(options.prefix);
  request.set_exact(options.exact);
  return sdk::OpenWatchStream(connection_, std::move(request));
}

absl::StatusOr<v1::DownloadGraphResponse> Client::DownloadGraph(const std::string& name,
                                                                const DownloadOptions& options) {
  v1::DownloadGraphRequest request;
  request.set_name(name);
  v1::DownloadGraphResponse whole;
  const auto call = [&](grpc::ClientContext& context) {
    return ReadAll(*connection_->graphs().DownloadGraph(&context, request), whole,
                   options.progress);
  };
  RETURN_IF_ERROR(connection_->Read(options.timeout, call, name));
  return whole;
}

absl::StatusOr<std::vector<v1::GraphInfo>> Client::ListGraphs(const std::string& prefix) {
  v1::ListGraphsRequest request;
  request.set_prefix(prefix);
  std::vector<v1::GraphInfo> graphs;
  do {
    ASSIGN_OR_RETURN(
        v1::ListGraphsResponse page,
        ReadOne(*connection_, connection_->graphs(), &v1::GraphService::Stub::ListGraphs, request));
    for (v1::GraphInfo& graph : *page.mutable_graphs()) graphs.push_back(std::move(graph));
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return graphs;
}

absl::StatusOr<v1::GraphInfo> Client::DescribeGraph(const std::string& name) {
  v1::DescribeGraphRequest request;
  request.set_name(name);
  return ReadOne(*connection_, connection_->graphs(), &v1::GraphService::Stub::DescribeGraph,
                 request, name);
}

absl::Status Client::DeleteGraph(const std::string& name,
                                 std::optional<uint64_t> expected_version) {
  v1::DeleteGraphRequest request;
  request.set_name(name);
  if (expected_version) request.set_expected_version(*expected_version);
  v1::DeleteGraphResponse response;
  const auto call = [&](grpc::ClientContext& context) {
    return connection_->graphs().DeleteGraph(&context, request, &response);
  };
  RETURN_IF_ERROR(connection_->Write(std::nullopt, call, name));
  // A replica that still has the graph then looks again. Any new graph of this name starts higher.
  connection_->written().Note(name, response.version() + 1);
  return absl::OkStatus();
}

absl::StatusOr<v1::IndexInfo> Client::BuildIndex(const v1::BuildIndexRequest& request,
                                                 Timeout timeout) {
  return ReadOne(*connection_, connection_->graphs(), &v1::GraphService::Stub::BuildIndex, request,
                 request.name(), timeout);
}

absl::StatusOr<v1::ServerInfo> Client::DescribeServer() {
  return ReadOne(*connection_, connection_->graphs(), &v1::GraphService::Stub::DescribeServer,
                 v1::DescribeServerRequest());
}

}  // namespace waypost
