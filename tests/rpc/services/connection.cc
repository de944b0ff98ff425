#include "tests/rpc/services/connection.h"

#include "grpcpp/create_channel.h"
#include "grpcpp/generic/generic_stub.h"

namespace waypost::testing {
namespace {

std::shared_ptr<grpc::Channel> OpenChannel(const std::string& address,
                                           grpc::ChannelArguments& arguments) {
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return grpc::CreateCustomChannel("ipv4:" + address, grpc::InsecureChannelCredentials(),
                                   arguments);
}

template <typename Stub, typename Request, typename Reply>
Answer<Reply> CallUnary(Stub& stub,
                        grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Reply*),
                        const Request& request) {
  grpc::ClientContext context;
  Reply reply;
  const grpc::Status status = (stub.*method)(&context, request, &reply);
  return {status, reply};
}

}  // namespace

Connection::Connection(const std::string& address, grpc::ChannelArguments arguments)
    : channel_(OpenChannel(address, arguments)) {}

Answer<v1::GraphInfo> Connection::Upload(const std::string& name,
                                         const std::vector<v1::Graph>& parts) {
  std::vector<v1::UploadGraphRequest> messages(1);
  messages[0].mutable_header()->set_name(name);
  for (const v1::Graph& part : parts) *messages.emplace_back().mutable_part() = part;
  return UploadMessages(messages);
}

Answer<v1::GraphInfo> Connection::UploadFile(const std::string& name, const std::string& file_name,
                                             const std::string& bytes) {
  constexpr size_t kChunkBytes = 1 << 20;
  std::vector<v1::UploadGraphRequest> messages(1);
  messages[0].mutable_header()->set_name(name);
  for (size_t first = 0; first < bytes.size(); first += kChunkBytes) {
    v1::FileChunk& chunk = *messages.emplace_back().mutable_chunk();
    if (first == 0) chunk.set_file_name(file_name);
    chunk.set_data(bytes.substr(first, kChunkBytes));
  }
  return UploadMessages(messages);
}

Answer<v1::GraphInfo> Connection::UploadMessages(
    const std::vector<v1::UploadGraphRequest>& messages) {
  grpc::ClientContext context;
  v1::GraphInfo info;
  const auto writer = graphs_.UploadGraph(&context, &info);
  for (const v1::UploadGraphRequest& message : messages) {
    if (!writer->Write(message)) break;
  }
  writer->WritesDone();
  const grpc::Status status = writer->Finish();
  return {status, info};
}

Answer<std::vector<v1::DownloadGraphResponse>> Connection::Download(const std::string& name) {
  grpc::ClientContext context;
  v1::DownloadGraphRequest request;
  request.set_name(name);
  return ReadAll<v1::DownloadGraphResponse>(*graphs_.DownloadGraph(&context, request));
}

Answer<v1::EditGraphResponse> Connection::Edit(const v1::EditGraphRequest& request) {
  return CallUnary(graphs_, &v1::GraphService::Stub::EditGraph, request);
}

Answer<v1::GraphInfo> Connection::Fork(const v1::ForkGraphRequest& request) {
  return CallUnary(graphs_, &v1::GraphService::Stub::ForkGraph, request);
}

Answer<v1::ListGraphsResponse> Connection::List(const v1::ListGraphsRequest& request) {
  return CallUnary(graphs_, &v1::GraphService::Stub::ListGraphs, request);
}

Answer<v1::GraphInfo> Connection::Describe(const std::string& name) {
  v1::DescribeGraphRequest request;
  request.set_name(name);
  return CallUnary(graphs_, &v1::GraphService::Stub::DescribeGraph, request);
}

grpc::Status Connection::Delete(const v1::DeleteGraphRequest& request) {
  return CallUnary(graphs_, &v1::GraphService::Stub::DeleteGraph, request);
}

Answer<v1::IndexInfo> Connection::BuildIndex(const v1::BuildIndexRequest& request) {
  return CallUnary(graphs_, &v1::GraphService::Stub::BuildIndex, request);
}

Answer<v1::ServerInfo> Connection::DescribeServer(const v1::DescribeServerRequest& request) {
  return CallUnary(graphs_, &v1::GraphService::Stub::DescribeServer, request);
}

Answer<v1::PathReply> Connection::FindPath(const v1::PathQuery& query) {
  return CallUnary(paths_, &v1::PathService::Stub::FindPath, query);
}

Answer<v1::PathBatchReply> Connection::FindPaths(const v1::PathBatch& batch) {
  return CallUnary(paths_, &v1::PathService::Stub::FindPaths, batch);
}

Answer<std::vector<v1::CostTreeReply>> Connection::GetCostTree(const v1::CostTreeQuery& query) {
  grpc::ClientContext context;
  return ReadAll<v1::CostTreeReply>(*paths_.GetCostTree(&context, query));
}

Answer<v1::CostTableReply> Connection::GetCostTable(const v1::CostTableQuery& query) {
  return CallUnary(paths_, &v1::PathService::Stub::GetCostTable, query);
}

Answer<std::vector<v1::FlowFieldReply>> Connection::GetFlowField(const v1::FlowFieldQuery& query) {
  grpc::ClientContext context;
  return ReadAll<v1::FlowFieldReply>(*plans_.GetFlowField(&context, query));
}

Answer<std::vector<std::string>> Connection::CallRaw(const std::string& method,
                                                     const std::vector<std::string>& requests,
                                                     const std::function<void()>& on_reply) {
  grpc::CompletionQueue queue;
  const auto step_succeeds = [&] {
    void* tag = nullptr;
    bool ok = false;
    return queue.Next(&tag, &ok) && ok;
  };
  grpc::ClientContext context;
  const auto call = grpc::GenericStub(channel_).PrepareCall(&context, method, &queue);
  call->StartCall(this);
  step_succeeds();
  for (const std::string& request : requests) {
    const grpc::Slice slice(request);
    call->Write(grpc::ByteBuffer(&slice, 1), this);
    if (!step_succeeds()) break;
  }
  call->WritesDone(this);
  step_succeeds();

  Answer<std::vector<std::string>> answer;
  while (true) {
    grpc::ByteBuffer buffer;
    call->Read(&buffer, this);
    grpc::Slice slice;
    if (!step_succeeds() || !buffer.DumpToSingleSlice(&slice).ok()) break;
    answer.reply.emplace_back(slice.begin(), slice.end());
    if (on_reply) on_reply();
  }
  call->Finish(&answer, this);
  step_succeeds();
  return answer;
}

}  // namespace waypost::testing
