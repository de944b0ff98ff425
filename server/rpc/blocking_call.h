#pragma once

#include "grpcpp/support/status.h"
#include "server/rpc/call_gate.h"
#include "server/rpc/status.h"

namespace waypost {

// Runs the body of a synchronous method, which returns an absl::Status, as a call under way.
template <typename Body>
grpc::Status ServeBlocking(CallGate& gate, Body body) {
  const absl::StatusOr<CallGate::Pass> pass = gate.Enter();
  return ToGrpc(pass.ok() ? body() : pass.status());
}

}  // namespace waypost
