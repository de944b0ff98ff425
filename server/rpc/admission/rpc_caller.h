#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <memory>

#include "grpcpp/server_context.h"
#include "server/pool/caller.h"

namespace waypost {

// A gRPC call as the engine sees it: its share of the pool, its deadline, and a way to stop.
class RpcCaller {
 public:
  RpcCaller(const grpc::ServerContext& context, uint64_t share) {
    caller_.share = share;
    caller_.cancelled = cancelled_;
    using WallClock = std::chrono::system_clock;
    if (const auto deadline = context.deadline(); deadline != WallClock::time_point::max()) {
      caller_.deadline = Clock::now() + (deadline - WallClock::now());
    }
  }

  const Caller& get() const { return caller_; }
  // Stops the call's searches. Any thread may call this.
  void Cancel() { cancelled_->store(true, std::memory_order_relaxed); }

 private:
  std::shared_ptr<std::atomic<bool>> cancelled_ = std::make_shared<std::atomic<bool>>(false);
  Caller caller_;
};

}  // namespace waypost
