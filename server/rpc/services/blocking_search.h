// The engine's searches, for methods that hold a thread of gRPC's own while they wait.
#pragma once

#include <chrono>
#include <functional>
#include <future>
#include <memory>
#include <utility>

#include "common/status_macros.h"
#include "grpcpp/support/sync_stream.h"
#include "server/api/query_proto.h"
#include "server/api/reply_proto.h"
#include "server/api/spatial_proto.h"
#include "server/engine/engine.h"
#include "server/rpc/admission/guard.h"
#include "server/rpc/services/query_record.h"
#include "server/rpc/transport/status.h"

namespace waypost {

// Runs one of the engine's searches, as `search(engine, query, caller, done)`, and waits for it.
template <typename Reply, typename Search, typename Request>
absl::StatusOr<Reply> RunSearch(Engine& engine, Search search, GuardedCall& guarded,
                                const grpc::ServerContext& context, const Request& request) {
  // A synchronous call learns of its cancellation only by asking.
  constexpr std::chrono::milliseconds kCancellationPoll{10};
  ASSIGN_OR_RETURN(auto query, FromProto(request));
  const Clock::time_point arrival = Clock::now();
  const auto promise = std::make_shared<std::promise<absl::StatusOr<Reply>>>();
  auto future = promise->get_future();
  std::invoke(search, engine, std::move(query), guarded.caller(),
              [promise](absl::StatusOr<Reply> reply) { promise->set_value(std::move(reply)); });
  while (future.wait_for(kCancellationPoll) != std::future_status::ready) {
    if (context.IsCancelled()) guarded.Cancel();
  }
  absl::StatusOr<Reply> reply = future.get();
  RecordQuery<Request>(guarded, arrival, reply, [&] { return request; });
  return reply;
}

// Sends a reply of `count` items in as many messages as it takes.
template <typename Reply, typename Message>
absl::Status SendInParts(const Reply& reply, size_t count, grpc::ServerWriter<Message>& writer) {
  // At most about 1 MiB, well within the 4 MiB that clients accept by default.
  constexpr size_t kItemsPerMessage = 16384;
  Message message;
  // Even a reply without items takes one message, for its other fields.
  for (size_t first = 0; first == 0 || first < count; first += kItemsPerMessage) {
    message.Clear();
    ToProto(reply, first, kItemsPerMessage, &message);
    if (!writer.Write(message)) return CallerGone();
  }
  return absl::OkStatus();
}

}  // namespace waypost
