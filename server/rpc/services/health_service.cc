#include "server/rpc/services/health_service.h"

#include <memory>
#include <optional>
#include <utility>

#include "grpc/health/v1/health.pb.h"
#include "grpc/support/time.h"
#include "grpcpp/alarm.h"
#include "grpcpp/impl/codegen/proto_utils.h"
#include "grpcpp/server_context.h"
#include "grpcpp/support/async_stream.h"
#include "grpcpp/support/async_unary_call.h"
#include "server/rpc/transport/operation.h"
#include "waypost/v1/graph_service.grpc.pb.h"
#include "waypost/v1/path_service.grpc.pb.h"
#include "waypost/v1/plan_service.grpc.pb.h"

namespace waypost {
namespace {

using HealthRequest = grpc::health::v1::HealthCheckRequest;
using HealthReply = grpc::health::v1::HealthCheckResponse;

// In the order in which they are added.
constexpr int kCheckMethod = 0;
constexpr int kWatchMethod = 1;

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
    const Status status = service_.StatusOf(request_.service());
    void* tag = step_.Start<&Check::OnFinished>(shared_from_this());
    if (status == Status::kServiceUnknown) {
      return writer_.FinishWithError({grpc::NOT_FOUND, "there is no service of that name"}, tag);
    }
    HealthReply reply;
    reply.set_status(static_cast<HealthReply::ServingStatus>(status));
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
    Look();
  }
  void OnWritten(bool ok) {
    if (ok) Look();
  }
  void OnWoken(bool /*ok*/) { Look(); }
  void OnEnd(bool /*ok*/) {
    const MutexLock lock(service_.mutex_);
    ended_ = true;
    if (service_.sleepers_.erase(&alarm_) != 0) alarm_.Cancel();
  }

  void Look() {
    const MutexLock lock(service_.mutex_);
    if (ended_) return;
    const Status status = service_.StatusOf(request_.service());
    if (std::exchange(sent_, status) == status) {
      service_.sleepers_.insert(&alarm_);
      return alarm_.Set(&queue_, gpr_inf_future(GPR_CLOCK_MONOTONIC),
                        step_.Start<&Watch::OnWoken>(shared_from_this()));
    }
    HealthReply reply;
    reply.set_status(static_cast<HealthReply::ServingStatus>(status));
    stream_.Write(reply, step_.Start<&Watch::OnWritten>(shared_from_this()));
  }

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

void HealthService::SetReady(bool ready) {
  if (ready_.exchange(ready) != ready) WakeWatches();
}

void HealthService::Stop() {
  stopped_ = true;
  WakeWatches();
}

void HealthService::WakeWatches() {
  const MutexLock lock(mutex_);
  for (grpc::Alarm* alarm : std::exchange(sleepers_, {})) alarm->Cancel();
}

HealthService::Status HealthService::StatusOf(std::string_view service) const {
  const bool known = service.empty() || service == v1::GraphService::service_full_name() ||
                     service == v1::PathService::service_full_name() ||
                     service == v1::PlanService::service_full_name();
  if (!known) return Status::kServiceUnknown;
  return ready_ && !stopped_ ? Status::kServing : Status::kNotServing;
}

}  // namespace waypost
