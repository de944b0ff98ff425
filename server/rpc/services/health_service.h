#pragma once

#include <atomic>
#include <cstdint>
#include <string_view>
#include <unordered_set>

#include "common/mutex.h"
#include "grpcpp/alarm.h"
#include "grpcpp/completion_queue.h"
#include "grpcpp/impl/service_type.h"

namespace waypost {

// grpc.health.v1.Health, on our completion queues. gRPC's own starts threads that poll every socket
// beside ours, and the hand-offs from those cost unary queries a tenth of their rate. Thread-safe.
class HealthService final : public grpc::Service {
 public:
  HealthService();

  // Each waits for one call, and on its arrival for the next.
  void AwaitCheck(grpc::ServerCompletionQueue& queue);
  void AwaitWatch(grpc::ServerCompletionQueue& queue);

  void SetReady(bool ready);
  // For good, whatever SetReady says.
  void Stop();

 private:
  class Check;
  class Watch;
  // As in HealthCheckResponse.
  enum class Status : uint8_t { kServing = 1, kNotServing = 2, kServiceUnknown = 3 };

  Status StatusOf(std::string_view service) const;
  void WakeWatches();

  std::atomic<bool> ready_ = false;
  std::atomic<bool> stopped_ = false;
  Mutex mutex_;
  // Of the watches that wait for a change. Cancelling one wakes its watch.
  std::unordered_set<grpc::Alarm*> sleepers_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace waypost
