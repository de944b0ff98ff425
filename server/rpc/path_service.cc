#include "server/rpc/path_service.h"

#include <chrono>
#include <future>
#include <memory>
#include <utility>

#include "server/nav/status_macros.h"
#include "server/rpc/blocking_call.h"
#include "server/rpc/query_proto.h"
#include "server/rpc/rpc_caller.h"

namespace waypost {
namespace {

// At most about 1 MiB, well within the 4 MiB that clients accept by default.
constexpr size_t kTreeNodesPerMessage = 16384;

// A synchronous call learns of its cancellation only by asking.
constexpr std::chrono::milliseconds kCancellationPoll{10};

// Runs one of the engine's searches and waits for it.
template <typename Query, typename Reply, typename Request>
absl::StatusOr<Reply> RunSearch(Engine& engine,
                                void (Engine::*search)(Query, const Caller&, Done<Reply>),
                                const grpc::ServerContext& context, const Request& request) {
  ASSIGN_OR_RETURN(Query query, FromProto(request));
  RpcCaller caller(context);
  const auto promise = std::make_shared<std::promise<absl::StatusOr<Reply>>>();
  auto future = promise->get_future();
  (engine.*search)(std::move(query), caller.get(), [promise](absl::StatusOr<Reply> reply) {
    promise->set_value(std::move(reply));
  });
  while (future.wait_for(kCancellationPoll) != std::future_status::ready) {
    if (context.IsCancelled()) caller.Cancel();
  }
  return future.get();
}

}  // namespace

grpc::Status PathService::GetCostTree(grpc::ServerContext* context,
                                      const v1::CostTreeQuery* request,
                                      grpc::ServerWriter<v1::CostTreeReply>* writer) {
  return ServeBlocking(gate_, [&]() -> absl::Status {
    ASSIGN_OR_RETURN(const CostTreeReply tree,
                     RunSearch(engine_, &Engine::GetCostTree, *context, *request));
    v1::CostTreeReply message;
    // Even a tree without nodes takes one message, for its outcome.
    for (size_t first = 0; first == 0 || first < tree.nodes.size(); first += kTreeNodesPerMessage) {
      message.Clear();
      ToProto(tree, first, kTreeNodesPerMessage, &message);
      if (!writer->Write(message)) return CallerGone();
    }
    return absl::OkStatus();
  });
}

grpc::Status PathService::GetCostTable(grpc::ServerContext* context,
                                       const v1::CostTableQuery* request,
                                       v1::CostTableReply* reply) {
  return ServeBlocking(gate_, [&]() -> absl::Status {
    ASSIGN_OR_RETURN(const CostTableReply table,
                     RunSearch(engine_, &Engine::GetCostTable, *context, *request));
    ToProto(table, reply);
    return absl::OkStatus();
  });
}

}  // namespace waypost
