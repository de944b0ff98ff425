#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/rpc/rpc_options.h"
#include "server/runtime/engine.h"

namespace waypost {

// Serves an engine over gRPC, with the standard health and reflection services.
class Server {
 public:
  // Returns once calls are being served. `engine` must outlive the server.
  static absl::StatusOr<std::unique_ptr<Server>> Start(Engine& engine, const RpcOptions& options);

  // Cancels the calls that are left, and waits for their handlers and searches to stop.
  ~Server();

  // HOST:PORT, with the port that was taken if 0 was asked for.
  const std::string& address() const;

  // Reports NOT_SERVING, refuses new calls and ends idle streams. Returns once the calls under way
  // are answered, or at the deadline.
  void Drain(Clock::time_point deadline);

 private:
  struct Parts;
  explicit Server(std::unique_ptr<Parts> parts);

  std::unique_ptr<Parts> parts_;
};

}  // namespace waypost
