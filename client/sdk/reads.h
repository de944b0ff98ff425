// The blocking calls that change nothing, and so may be repeated.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "client/sdk/connection.h"
#include "common/status_macros.h"

namespace waypost::sdk {

template <typename Stub, typename Request, typename Reply>
absl::StatusOr<Reply> ReadOne(Connection& connection, Stub& stub,
                              grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                                           Reply*),
                              const Request& request, const std::string& graph = "",
                              std::optional<Timeout> timeout = {}) {
  Reply reply;
  const auto call = [&](grpc::ClientContext& context) {
    return (stub.*method)(&context, request, &reply);
  };
  RETURN_IF_ERROR(connection.Read(timeout, call, graph));
  return reply;
}

// Replaces `whole` with the merged messages of a stream.
template <typename Reply>
grpc::Status ReadAll(grpc::ClientReader<Reply>& reader, Reply& whole,
                     const TransferProgress& progress = {}) {
  whole.Clear();
  uint64_t bytes = 0;
  for (Reply part; reader.Read(&part);) {
    whole.MergeFrom(part);
    if (progress) progress(bytes += part.ByteSizeLong(), 0);
  }
  return reader.Finish();
}

// Asks a query so that it sees this client's writes. `call` takes a context, a query and a reply.
template <typename Reply, typename Query, typename QueryCall>
absl::StatusOr<Reply> Ask(Connection& connection, const Query& query,
                          std::optional<Timeout> timeout, QueryCall call) {
  Reply reply;
  const auto attempt = [&](grpc::ClientContext& context) {
    if (connection.written().Find(query.graph()) == 0) return call(context, query, reply);
    Query stamped = query;
    const uint64_t stamp = connection.written().Stamp(stamped);
    grpc::Status status = call(context, stamped, reply);
    if (stamp == 0 || status.error_code() != grpc::StatusCode::OUT_OF_RANGE) return status;
    connection.written().Forget(query.graph(), stamp);
    return grpc::Status(grpc::StatusCode::UNAVAILABLE, status.error_message());
  };
  RETURN_IF_ERROR(connection.Read(timeout, attempt, query.graph()));
  return reply;
}

}  // namespace waypost::sdk
