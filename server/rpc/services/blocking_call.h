#pragma once

#include <string_view>
#include <type_traits>

#include "common/status_macros.h"
#include "grpcpp/support/status.h"
#include "server/rpc/admission/guard.h"

namespace waypost {

// Runs the body of a synchronous method if the guard lets the call in. `method` is the handler's
// __func__. The body returns an absl::Status, and may take the GuardedCall.
template <typename Body>
grpc::Status ServeBlocking(Guard& guard, std::string_view method,
                           const grpc::ServerContext* context,
                           const google::protobuf::Message* request, Body body) {
  GuardedCall guarded(guard);
  const auto serve = [&]() -> absl::Status {
    RETURN_IF_ERROR(guarded.Admit(*context, method));
    RETURN_IF_ERROR(guarded.CheckGraphs(*request));
    if constexpr (std::is_invocable_v<Body, GuardedCall&>) {
      return body(guarded);
    } else {
      return body();
    }
  };
  return guarded.End(serve());
}

}  // namespace waypost
