#pragma once

#include <string_view>
#include <type_traits>

#include "grpcpp/support/status.h"
#include "server/base/status_macros.h"
#include "server/rpc/guard.h"

namespace waypost {

// Runs the body of a synchronous method if the guard lets the call in. `method` is the handler's
// __func__. The body returns an absl::Status, and may take the Visit.
template <typename Body>
grpc::Status ServeBlocking(Guard& guard, std::string_view method,
                           const grpc::ServerContext* context,
                           const google::protobuf::Message* request, Body body) {
  Visit visit(guard);
  const auto serve = [&]() -> absl::Status {
    RETURN_IF_ERROR(visit.Admit(*context, method));
    RETURN_IF_ERROR(visit.CheckGraphs(*request));
    if constexpr (std::is_invocable_v<Body, Visit&>) {
      return body(visit);
    } else {
      return body();
    }
  };
  return visit.End(serve());
}

}  // namespace waypost
