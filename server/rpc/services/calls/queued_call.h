#pragma once

#include <memory>

#include "grpcpp/completion_queue.h"
#include "grpcpp/server_context.h"
#include "server/base/task_queue.h"
#include "server/rpc/admission/guard.h"
#include "server/rpc/services/graph_service.h"
#include "server/rpc/services/path_answerer.h"
#include "server/rpc/services/path_service.h"
#include "server/rpc/services/plan_service.h"
#include "server/rpc/transport/operation.h"

namespace waypost {

// What the calls on one completion queue share. It outlives them.
struct QueueContext {
  const RpcOptions& options;
  Engine& engine;
  GraphService& graphs;
  PathService& paths;
  PlanService& plans;
  const PathAnswerer& answerer;
  Guard& guard;
  // One thread, to begin and end watches: that waits for a write, which no query should.
  TaskQueue& subscriber;
  // A thread for each upload under way.
  TaskQueue& uploaders;
  grpc::ServerCompletionQueue& queue;
};

// Each of these waits on the queue for one call of a method, and on its arrival for the next.
void AwaitFindPath(const QueueContext& io);
void AwaitFindPaths(const QueueContext& io);
void AwaitQuerySpace(const QueueContext& io);
void AwaitStreamPaths(const QueueContext& io);
void AwaitStreamPlans(const QueueContext& io);
void AwaitUploadGraph(const QueueContext& io);
void AwaitUploadGraphWithProgress(const QueueContext& io);
void AwaitWatchGraphs(const QueueContext& io);

// The life that all calls on a completion queue have in common: arrival, admission, cancellation
// and end. `Call` derives from this and provides:
//
//   static constexpr auto kMethod;      the RPC's name, as in kRpcRules
//   void Request(void* tag);            asks gRPC for a call of its method
//   void Serve();                       starts to answer
//   void Fail(const absl::Status&);     ends the call, with End() and FinishTag()
//   void OnEnded();                     optional: hears that the call is over, however that came
template <typename Call>
class QueuedCall : public std::enable_shared_from_this<Call> {
 public:
  explicit QueuedCall(const QueueContext& io) : io_(io) {}

  static void Await(const QueueContext& io) {
    const auto call = std::make_shared<Call>(io);
    const std::shared_ptr<QueuedCall> base = call;
    base->context_.AsyncNotifyWhenDone(base->end_.template Start<&QueuedCall::OnEnd>(base));
    call->Request(base->step_.template Start<&QueuedCall::OnArrival>(base));
  }

  void OnEnded() {}

 protected:
  const QueueContext& io() const { return io_; }
  grpc::ServerContext* context() { return &context_; }
  const GuardedCall& guarded() const { return guarded_; }
  const Caller& caller() const { return guarded_.caller(); }
  // As GuardedCall's methods of the same name.
  void LeaveGate() { guarded_.LeaveGate(); }
  grpc::Status End(const absl::Status& status) { return guarded_.End(status); }
  void* FinishTag() {
    return step_.Start<&QueuedCall::OnFinished, QueuedCall>(this->shared_from_this());
  }

 private:
  void OnArrival(bool ok) {
    // The server has shut down. gRPC reports no end for a call that never began.
    if (!ok) return end_.Abandon();
    Await(io_);
    auto& call = static_cast<Call&>(*this);
    const absl::Status admitted = guarded_.Admit(context_, Call::kMethod);
    if (!admitted.ok()) return call.Fail(admitted);
    call.Serve();
  }

  void OnEnd(bool /*ok*/) {
    // However the call ended, nobody waits for its searches any more.
    guarded_.Cancel();
    static_cast<Call&>(*this).OnEnded();
  }
  void OnFinished(bool /*ok*/) { LeaveGate(); }

  const QueueContext& io_;
  grpc::ServerContext context_;
  GuardedCall guarded_{io_.guard};
  Operation step_;
  Operation end_;
};

}  // namespace waypost
