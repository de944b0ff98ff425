#pragma once

#include "absl/status/status.h"
#include "grpcpp/support/status.h"
#include "server/api/status_proto.h"

namespace waypost {

// For a call that was cancelled or lost its connection.
inline absl::Status CallerGone() { return absl::CancelledError("the caller is gone"); }

// The one place where a failure becomes a gRPC status. Abseil numbers its codes as gRPC does.
inline grpc::Status ToGrpc(const absl::Status& status) {
  return {static_cast<grpc::StatusCode>(status.code()), MessageOf(status)};
}

}  // namespace waypost
