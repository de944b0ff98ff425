#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "grpcpp/channel.h"
#include "server/access/access_control.h"
#include "server/engine/engine.h"
#include "server/monitor/monitor.h"
#include "server/rpc/rpc_options.h"

namespace waypost {

// Serves an engine over gRPC, with the standard health and reflection services.
class Server {
 public:
  // Returns once calls are being served. The server lives until the process exits, and so must
  // the engine, `access` and `monitor`.
  static absl::StatusOr<Server*> Start(Engine& engine, const RpcOptions& options,
                                       const AccessControl& access, Monitor& monitor);

  // Drain, then exit. gRPC's own shutdown fails late calls as CANCELLED, whereas a closed
  // connection fails them as UNAVAILABLE, which clients retry.
  ~Server() = delete;

  // HOST:PORT, with the port that was taken if 0 was asked for.
  const std::string& address() const;

  // Reaches the same services, past the same guard, without a socket.
  std::shared_ptr<grpc::Channel> LocalChannel();

  // Ends the streams whose tokens have gone or changed.
  void RecheckStreams();

  // Reports NOT_SERVING, refuses new calls and ends streams. Returns once the calls under way are
  // answered or the deadline passes, and their replies have had a moment to leave.
  void Drain(Clock::time_point deadline);

 private:
  struct Parts;
  explicit Server(std::unique_ptr<Parts> parts);

  std::unique_ptr<Parts> parts_;
};

}  // namespace waypost
