#pragma once

#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "grpcpp/channel.h"
#include "grpcpp/client_context.h"
#include "grpcpp/support/channel_arguments.h"
#include "waypost/v1/graph_service.grpc.pb.h"
#include "waypost/v1/path_service.grpc.pb.h"
#include "waypost/v1/plan_service.grpc.pb.h"

namespace waypost::testing {

// The status of a call, and what it returned.
template <typename Reply>
struct Answer : grpc::Status {
  Reply reply;
};

template <typename Reply, typename Reader>
Answer<std::vector<Reply>> ReadAll(Reader& reader) {
  std::vector<Reply> replies;
  for (Reply reply; reader.Read(&reply);) replies.push_back(reply);
  return {reader.Finish(), replies};
}

// A client on a connection of its own. It uses the generated stubs and not the SDK, so that tests
// see what a client in any language sees, and can send what the SDK never would.
class Connection {
 public:
  explicit Connection(const std::string& address, grpc::ChannelArguments arguments = {});

  v1::GraphService::Stub& graphs() { return graphs_; }
  v1::PathService::Stub& paths() { return paths_; }
  v1::PlanService::Stub& plans() { return plans_; }

  // These send a header and then the content.
  Answer<v1::GraphInfo> Upload(const std::string& name, const std::vector<v1::Graph>& parts);
  Answer<v1::GraphInfo> UploadFile(const std::string& name, const std::string& file_name,
                                   const std::string& bytes);
  Answer<v1::GraphInfo> UploadMessages(const std::vector<v1::UploadGraphRequest>& messages);

  Answer<std::vector<v1::DownloadGraphResponse>> Download(const std::string& name);
  Answer<v1::EditGraphResponse> Edit(const v1::EditGraphRequest& request);
  Answer<v1::GraphInfo> Fork(const v1::ForkGraphRequest& request);
  Answer<v1::ListGraphsResponse> List(const v1::ListGraphsRequest& request = {});
  Answer<v1::GraphInfo> Describe(const std::string& name);
  grpc::Status Delete(const v1::DeleteGraphRequest& request);
  Answer<v1::IndexInfo> BuildIndex(const v1::BuildIndexRequest& request);
  Answer<v1::ServerInfo> DescribeServer(const v1::DescribeServerRequest& request = {});

  Answer<v1::PathReply> FindPath(const v1::PathQuery& query);
  Answer<v1::PathBatchReply> FindPaths(const v1::PathBatch& batch);
  Answer<std::vector<v1::CostTreeReply>> GetCostTree(const v1::CostTreeQuery& query);
  Answer<v1::CostTableReply> GetCostTable(const v1::CostTableQuery& query);
  Answer<std::vector<v1::FlowFieldReply>> GetFlowField(const v1::FlowFieldQuery& query);

  // Sends any bytes as the messages of any method, then reads all its replies.
  Answer<std::vector<std::string>> CallRaw(const std::string& method,
                                           const std::vector<std::string>& requests,
                                           const std::function<void()>& on_reply = {});

 private:
  std::shared_ptr<grpc::Channel> channel_;
  v1::GraphService::Stub graphs_{channel_};
  v1::PathService::Stub paths_{channel_};
  v1::PlanService::Stub plans_{channel_};
};

// An open call that streams replies.
template <typename Reply, typename Stream>
class OpenCall {
 public:
  // Throws if the stream has ended.
  Reply Receive() {
    Reply reply;
    if (stream_->Read(&reply)) return reply;
    throw std::runtime_error("the stream ended: " + stream_->Finish().error_message());
  }
  void Cancel() { context_.TryCancel(); }
  // Waits for the server to end the call. Returns the replies not yet received.
  Answer<std::vector<Reply>> Finish() { return ReadAll<Reply>(*stream_); }

 protected:
  grpc::ClientContext context_;
  std::unique_ptr<Stream> stream_;
};

template <typename Request, typename Reply>
class TwoWayCall : public OpenCall<Reply, grpc::ClientReaderWriter<Request, Reply>> {
 public:
  bool Send(const Request& request) { return this->stream_->Write(request); }
  void Close() { this->stream_->WritesDone(); }
};

class PathStream : public TwoWayCall<v1::PathBatch, v1::PathBatchReply> {
 public:
  explicit PathStream(Connection& client) { stream_ = client.paths().StreamPaths(&context_); }
};

class PlanStream : public TwoWayCall<v1::PlanRequest, v1::PlanReply> {
 public:
  explicit PlanStream(Connection& client) { stream_ = client.plans().StreamPlans(&context_); }
};

class GraphWatch
    : public OpenCall<v1::WatchGraphsResponse, grpc::ClientReader<v1::WatchGraphsResponse>> {
 public:
  explicit GraphWatch(Connection& client, const v1::WatchGraphsRequest& request = {}) {
    stream_ = client.graphs().WatchGraphs(&context_, request);
  }
};

}  // namespace waypost::testing
