// The least that a gRPC server can do for FindPath: one thread on a completion queue, which parses
// the query and answers with the same short path. No server with these messages can be much faster.

#include <iostream>
#include <memory>

#include "absl/synchronization/mutex.h"
#include "grpcpp/grpcpp.h"
#include "waypost/v1/path_service.grpc.pb.h"

namespace waypost::bench {
namespace {

v1::PathReply FixedReply() {
  v1::PathReply reply;
  reply.set_outcome(v1::OUTCOME_FOUND);
  reply.set_cost(8);
  for (int i = 1; i <= 3; ++i) {
    v1::PathPoint* point = reply.add_points();
    point->set_x(4 * i);
    point->set_y(1);
  }
  return reply;
}

struct FloorCall {
  FloorCall(v1::PathService::AsyncService& service, grpc::ServerCompletionQueue& queue) {
    service.RequestFindPath(&context, &query, &writer, &queue, &queue, this);
  }

  grpc::ServerContext context;
  v1::PathQuery query;
  grpc::ServerAsyncResponseWriter<v1::PathReply> writer{&context};
  bool answered = false;
};

void ServeFloor() {
  constexpr int kReadyCalls = 64;
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  v1::PathService::AsyncService service;
  grpc::ServerBuilder builder;
  int port = 0;
  builder.AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(), &port);
  const auto queue = builder.RegisterService(&service).AddCompletionQueue();
  const auto server = builder.BuildAndStart();
  std::cerr << "listening on 127.0.0.1:" << port << '\n';

  const v1::PathReply reply = FixedReply();
  // A call is its own tag, and is deleted when its last operation completes.
  const auto await_call = [&] {
    std::ignore = std::make_unique<FloorCall>(service, *queue).release();
  };
  for (int i = 0; i < kReadyCalls; ++i) await_call();
  void* tag = nullptr;
  for (bool ok = false; queue->Next(&tag, &ok);) {
    std::unique_ptr<FloorCall> call(static_cast<FloorCall*>(tag));
    if (!ok || std::exchange(call->answered, true)) continue;
    await_call();
    FloorCall* finishing = call.release();
    finishing->writer.Finish(reply, grpc::Status::OK, finishing);
  }
}

}  // namespace
}  // namespace waypost::bench

int main() { waypost::bench::ServeFloor(); }
