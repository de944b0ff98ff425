#pragma once

#include <grpcpp/completion_queue.h>

#include <functional>
#include <memory>
#include <string>
#include <thread>

#include "absl/container/flat_hash_map.h"
#include "client/sdk/connection.h"
#include "common/mutex.h"

namespace waypost::sdk {

// Sends each batch as a call of its own, many at a time. A balancer places every call afresh, where
// a stream would stay on one replica for ever. Thread-safe.
class BatchCalls {
 public:
  // Runs on this object's thread. The reply has the batch's id even if the call failed.
  using Callback = std::function<void(const absl::Status&, v1::PathBatchReply&)>;

  BatchCalls(Connection& connection, Callback done);
  // Cancels the calls under way, and waits for their callbacks.
  ~BatchCalls();
  BatchCalls(const BatchCalls&) = delete;
  BatchCalls& operator=(const BatchCalls&) = delete;

  // `graph` is for the balancer, and may be empty.
  void Start(const v1::PathBatch& batch, const std::string& graph);

 private:
  struct Call;

  void Finish();

  Connection& connection_;
  const Callback done_;
  grpc::CompletionQueue queue_;
  Mutex mutex_;
  absl::flat_hash_map<void*, std::unique_ptr<Call>> calls_ ABSL_GUARDED_BY(mutex_);
  std::thread thread_;
};

}  // namespace waypost::sdk
