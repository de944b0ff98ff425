#include <google/protobuf/wrappers.pb.h>
#include <grpcpp/generic/generic_stub.h>

#include "client/sdk/connection.h"
#include "common/status_macros.h"
#include "waypost/client.h"

namespace waypost {

absl::Status Client::CheckHealth(std::optional<Timeout> timeout) {
  // These have the wire form of grpc.health.v1's messages. Generating those here would clash with
  // a program that has its own.
  using Request = google::protobuf::StringValue;
  using Reply = google::protobuf::Int32Value;
  constexpr int kServing = 1;

  Reply reply;
  RETURN_IF_ERROR(connection_->Read(timeout, [&](grpc::ClientContext& context) {
    grpc::CompletionQueue queue;
    grpc::Status status;
    grpc::TemplatedGenericStub<Request, Reply> stub(connection_->channel());
    const auto call = stub.PrepareUnaryCall(&context, "/grpc.health.v1.Health/Check", {}, &queue);
    call->StartCall();
    call->Finish(&reply, &status, &reply);
    void* tag = nullptr;
    bool ok = false;
    queue.Next(&tag, &ok);
    return status;
  }));
  if (reply.value() == kServing) return absl::OkStatus();
  return absl::UnavailableError("the server is running, but is stopping or not ready");
}

}  // namespace waypost
