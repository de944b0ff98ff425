// The one place where a failure becomes something that a caller is sent.
#pragma once

#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "grpcpp/support/status.h"
#include "waypost/v1/common.pb.h"

namespace waypost {

// Makes any bytes fit for a log line or a status: valid UTF-8 on one line, with \xNN in place of
// control characters and stray bytes. Text longer than `max_bytes` loses its middle.
std::string Printable(absl::string_view text, size_t max_bytes);

// The message of `status`, printable and short enough for gRPC's limit on metadata.
std::string MessageOf(const absl::Status& status);

// For a call that was cancelled or lost its connection.
inline absl::Status CallerGone() { return absl::CancelledError("the caller is gone"); }

grpc::Status ToGrpc(const absl::Status& status);
void ToProto(const absl::Status& status, v1::Error* out);

}  // namespace waypost
