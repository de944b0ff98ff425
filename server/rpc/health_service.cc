#include "server/rpc/health_service.h"

#include <chrono>
#include <memory>
#include <optional>
#include <utility>

#include "google/protobuf/wrappers.pb.h"
#include "grpcpp/alarm.h"
#include "grpcpp/impl/codegen/proto_utils.h"
#include "grpcpp/server_context.h"
#include "grpcpp/support/async_stream.h"
#include "grpcpp/support/async_unary_call.h"
#include "server/rpc/operation.h"
#include "waypost/v1/graph_service.grpc.pb.h"
#include "waypost/v1/path_service.grpc.pb.h"
#include "waypost/v1/plan_service.grpc.pb.h"

namespace waypost {
namespace {

// These have the wire form of grpc.health.v1's messages.
using HealthRequest = google::protobuf::StringValue;
using HealthReply = google::protobuf::Int32Value;

// In the order in which they are added.
constexpr int kCheckMethod = 0;
constexpr int kWatchMethod = 1;

// Shorter than the time that a stopping server leaves for its last replies.
constexpr std::chrono::milliseconds kWatchInterval{200};

}  // namespace

class HealthService::Check : public std::enable_shared_from_this<Check> {
 public:
  Check(HealthService& service, grpc::ServerCompletionQueue& queue)
      : service_(service), queue_(queue) {}

  void Request() {
    service_.RequestAsyncUnary(kCheckMethod, &context_, &request_, &writer_, &queue_, &queue_,
                               step_.Start<&Check::OnArrival>(shared_from_this()));
  }

 private:
  void OnArrival(bool ok) {
    if (!ok) return;
    service_.AwaitCheck(queue_);
    const Status status = service_.StatusOf(request_.value());
    void* tag = step_.Start<&Check::OnFinished>(shared_from_this());
    if (status == Status::kServiceUnknown) {
      return writer_.FinishWithError({grpc::NOT_FOUND, "there is no service of that name"}, tag);
    }
    HealthReply reply;
    reply.set_value(static_cast<int>(status));
    writer_.Finish(reply, grpc::Status::OK, tag);
  }
  void OnFinished(bool /*ok*/) {}

  HealthService& service_;
  grpc::ServerCompletionQueue& queue_;
  grpc::ServerContext context_;
  HealthRequest request_;
  grpc::ServerAsyncResponseWriter<HealthReply> writer_{&context_};
  Operation step_;
};

// Sends the status, and then each change, until the caller goes.
class HealthService::Watch : public std::enable_shared_from_this<Watch> {
 public:
  Watch(HealthService& service, grpc::ServerCompletionQueue& queue)
      : service_(service), queue_(queue) {}

  void Request() {
    context_.AsyncNotifyWhenDone(end_.Start<&Watch::OnEnd>(shared_from_this()));
    service_.RequestAsyncServerStreaming(kWatchMethod, &context_, &request_, &stream_, &queue_,
                                         &queue_,
                                         step_.Start<&Watch::OnArrival>(shared_from_this()));
  }

 private:
  void OnArrival(bool ok) {
    if (!ok) return end_.Abandon();
    service_.AwaitWatch(queue_);
    Look(true);
  }

  void Look(bool ok) {
    if (!ok || ended_) return;
    const Status status = service_.StatusOf(request_.value());
    void* tag = step_.Start<&Watch::Look>(shared_from_this());
    if (std::exchange(sent_, status) == status) {
      return alarm_.Set(&queue_, std::chrono::system_clock::now() + kWatchInterval, tag);
    }
    HealthReply reply;
    reply.set_value(static_cast<int>(status));
    stream_.Write(reply, tag);
  }
  void OnEnd(bool /*ok*/) { ended_ = true; }

  HealthService& service_;
  grpc::ServerCompletionQueue& queue_;
  grpc::ServerContext context_;
  HealthRequest request_;
  grpc::ServerAsyncWriter<HealthReply> stream_{&context_};
  grpc::Alarm alarm_;
  Operation step_;
  Operation end_;
  std::optional<Status> sent_;
  bool ended_ = false;
};

HealthService::HealthService() {
  using grpc::internal::RpcMethod;
  using grpc::internal::RpcServiceMethod;
  // A method without a handler is served on a completion queue.
  AddMethod(new RpcServiceMethod("/grpc.health.v1.Health/Check", RpcMethod::NORMAL_RPC, nullptr));
  AddMethod(
      new RpcServiceMethod("/grpc.health.v1.Health/Watch", RpcMethod::SERVER_STREAMING, nullptr));
}

void HealthService::AwaitCheck(grpc::ServerCompletionQueue& queue) {
  std::make_shared<Check>(*this, queue)->Request();
}

void HealthService::AwaitWatch(grpc::ServerCompletionQueue& queue) {
  std::make_shared<Watch>(*this, queue)->Request();
}

HealthService::Status HealthService::StatusOf(std::string_view service) const {
  const bool known = service.empty() || service == v1::GraphService::service_full_name() ||
                     service == v1::PathService::service_full_name() ||
                     service == v1::PlanService::service_full_name();
  if (!known) return Status::kServiceUnknown;
  return ready_ && !stopped_ ? Status::kServing : Status::kNotServing;
}

}  // namespace waypost
