#pragma once

#include <memory>
#include <string>
#include <vector>

#include "grpcpp/channel.h"
#include "grpcpp/client_context.h"
#include "grpcpp/support/channel_arguments.h"
#include "waypost/v1/graph_service.grpc.pb.h"
#include "waypost/v1/path_service.grpc.pb.h"

namespace waypost::testing {

// The status of a call, and what it returned.
template <typename Reply>
struct Answer : grpc::Status {
  Reply reply;
};

// A client on a connection of its own. It uses the generated stubs and not the SDK, so that tests
// see what a client in any language sees, and can send what the SDK never would.
class Connection {
 public:
  explicit Connection(const std::string& address, grpc::ChannelArguments arguments = {});

  v1::GraphService::Stub& graphs() { return graphs_; }
  v1::PathService::Stub& paths() { return paths_; }

  // These send a header and then the content.
  Answer<v1::GraphInfo> Upload(const std::string& name, const std::vector<v1::Graph>& parts);
  Answer<v1::GraphInfo> UploadFile(const std::string& name, const std::string& file_name,
                                   const std::string& bytes);
  Answer<v1::GraphInfo> UploadMessages(const std::vector<v1::UploadGraphRequest>& messages);

  Answer<std::vector<v1::DownloadGraphResponse>> Download(const std::string& name);
  Answer<v1::ListGraphsResponse> List(const v1::ListGraphsRequest& request = {});
  Answer<v1::GraphInfo> Describe(const std::string& name);
  grpc::Status Delete(const v1::DeleteGraphRequest& request);
  Answer<v1::IndexInfo> BuildIndex(const v1::BuildIndexRequest& request);
  Answer<v1::ServerInfo> DescribeServer();

  Answer<v1::PathReply> FindPath(const v1::PathQuery& query);
  Answer<v1::PathBatchReply> FindPaths(const v1::PathBatch& batch);
  Answer<std::vector<v1::CostTreeReply>> GetCostTree(const v1::CostTreeQuery& query);
  Answer<v1::CostTableReply> GetCostTable(const v1::CostTableQuery& query);

  // Sends any bytes as the messages of any method, then reads all its replies.
  Answer<std::vector<std::string>> CallRaw(const std::string& method,
                                           const std::vector<std::string>& requests);

 private:
  std::shared_ptr<grpc::Channel> channel_;
  v1::GraphService::Stub graphs_{channel_};
  v1::PathService::Stub paths_{channel_};
};

// An open call of StreamPaths.
class PathStream {
 public:
  explicit PathStream(Connection& connection)
      : stream_(connection.paths().StreamPaths(&context_)) {}

  bool Send(const v1::PathBatch& batch) { return stream_->Write(batch); }
  // Throws if the stream has ended.
  v1::PathBatchReply Receive();
  void Close() { stream_->WritesDone(); }
  void Cancel() { context_.TryCancel(); }
  // Waits for the server to end the call. Returns the replies not yet received.
  Answer<std::vector<v1::PathBatchReply>> Finish();

 private:
  grpc::ClientContext context_;
  std::unique_ptr<grpc::ClientReaderWriter<v1::PathBatch, v1::PathBatchReply>> stream_;
};

}  // namespace waypost::testing
