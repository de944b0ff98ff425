#include "client/sdk/streams/batch_calls.h"

#include <chrono>
#include <utility>

#include "client/sdk/clock.h"

namespace waypost::sdk {

struct BatchCalls::Call {
  uint64_t id = 0;
  grpc::ClientContext context;
  std::unique_ptr<grpc::ClientAsyncResponseReader<v1::PathBatchReply>> reader;
  v1::PathBatchReply reply;
  grpc::Status status;
};

BatchCalls::BatchCalls(Connection& connection, Callback done)
    : connection_(connection), done_(std::move(done)), thread_([this] { Finish(); }) {}

BatchCalls::~BatchCalls() {
  {
    const MutexLock lock(mutex_);
    for (const auto& [tag, call] : calls_) call->context.TryCancel();
  }
  queue_.Shutdown();
  thread_.join();
}

void BatchCalls::Start(const v1::PathBatch& batch, const std::string& graph) {
  // The server enforces the batch's timeout. The call's own is for a server that has frozen.
  constexpr std::chrono::seconds kGrace{1};
  auto owned = std::make_unique<Call>();
  Call& call = *owned;
  call.id = batch.id();
  call.context.set_wait_for_ready(true);
  call.context.set_deadline(std::chrono::system_clock::now() + kGrace +
                            Bounded(Timeout(static_cast<int64_t>(batch.timeout_micros()))));
  NameGraph(graph, call.context);
  const MutexLock lock(mutex_);
  calls_.emplace(&call, std::move(owned));
  call.reader = connection_.paths().AsyncFindPaths(&call.context, batch, &queue_);
  call.reader->Finish(&call.reply, &call.status, &call);
}

void BatchCalls::Finish() {
  void* tag = nullptr;
  for (bool ok = false; queue_.Next(&tag, &ok);) {
    MutexLock lock(mutex_);
    const std::unique_ptr<Call> call = std::move(calls_.extract(tag).mapped());
    lock.Unlock();
    call->reply.set_id(call->id);
    done_(FromGrpc(call->status), call->reply);
  }
}

}  // namespace waypost::sdk
