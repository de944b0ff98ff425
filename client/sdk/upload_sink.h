#pragma once

#include <cstddef>
#include <cstdint>

#include "absl/functional/function_ref.h"
#include "waypost/v1/graph_service.pb.h"

namespace waypost::sdk {

// The content put in one message; well under gRPC's default limit of 4 MiB.
inline constexpr size_t kMessageBytes = size_t{1} << 20;

// Sends one message of an upload, which carries `content_bytes` of the whole. Returns false if the
// call has ended, and no more should be sent.
using UploadSink = absl::FunctionRef<bool(const v1::UploadGraphRequest&, uint64_t content_bytes)>;

}  // namespace waypost::sdk
