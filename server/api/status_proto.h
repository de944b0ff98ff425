#pragma once

#include <string>

#include "absl/status/status.h"
#include "waypost/v1/common.pb.h"

namespace waypost {

// The message of `status`, printable and short enough for gRPC's limit on metadata.
std::string MessageOf(const absl::Status& status);

void ToProto(const absl::Status& status, v1::Error* out);

}  // namespace waypost
