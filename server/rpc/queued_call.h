#pragma once

#include <memory>

#include "grpcpp/completion_queue.h"
#include "grpcpp/server_context.h"
#include "server/rpc/graph_service.h"
#include "server/rpc/guard.h"
#include "server/rpc/operation.h"
#include "server/rpc/path_answerer.h"
#include "server/rpc/path_service.h"
#include "server/rpc/plan_service.h"
#include "server/runtime/task_queue.h"

namespace waypost {

// What the calls on one completion queue share. It outlives them.
struct Lane {
  const RpcOptions& options;
  Engine& engine;
  GraphService& graphs;
  PathService& paths;
  PlanService& plans;
  const PathAnswerer& answerer;
  Guard& guard;
  // One thread, to begin and end watches: that waits for a write, which no query should.
  TaskQueue& subscriber;
  grpc::ServerCompletionQueue& queue;
};

// Each of these waits on the lane for one call of a method, and on its arrival for the next.
void AwaitFindPath(const Lane& lane);
void AwaitFindPaths(const Lane& lane);
void AwaitQuerySpace(const Lane& lane);
void AwaitStreamPaths(const Lane& lane);
void AwaitStreamPlans(const Lane& lane);
void AwaitUploadGraph(const Lane& lane);
void AwaitUploadGraphWithProgress(const Lane& lane);
void AwaitWatchGraphs(const Lane& lane);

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
  explicit QueuedCall(const Lane& lane) : lane_(lane) {}

  static void Await(const Lane& lane) {
    const auto call = std::make_shared<Call>(lane);
    const std::shared_ptr<QueuedCall> base = call;
    base->context_.AsyncNotifyWhenDone(base->end_.template Start<&QueuedCall::OnEnd>(base));
    call->Request(base->step_.template Start<&QueuedCall::OnArrival>(base));
  }

  void OnEnded() {}

 protected:
  const Lane& lane() const { return lane_; }
  grpc::ServerContext* context() { return &context_; }
  const Visit& visit() const { return visit_; }
  const Caller& caller() const { return visit_.caller(); }
  // These two are the Visit's.
  void LeaveGate() { visit_.LeaveGate(); }
  grpc::Status End(const absl::Status& status) { return visit_.End(status); }
  void* FinishTag() {
    return step_.Start<&QueuedCall::OnFinished, QueuedCall>(this->shared_from_this());
  }

 private:
  void OnArrival(bool ok) {
    // The server has shut down. gRPC reports no end for a call that never began.
    if (!ok) return end_.Abandon();
    Await(lane_);
    auto& call = static_cast<Call&>(*this);
    const absl::Status admitted = visit_.Admit(context_, Call::kMethod);
    if (!admitted.ok()) return call.Fail(admitted);
    call.Serve();
  }

  void OnEnd(bool /*ok*/) {
    // However the call ended, nobody waits for its searches any more.
    visit_.Cancel();
    static_cast<Call&>(*this).OnEnded();
  }
  void OnFinished(bool /*ok*/) { LeaveGate(); }

  const Lane& lane_;
  grpc::ServerContext context_;
  Visit visit_{lane_.guard};
  Operation step_;
  Operation end_;
};

}  // namespace waypost
