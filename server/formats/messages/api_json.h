// A waypost.v1.Graph in protobuf's JSON mapping.
#pragma once

#include <string_view>

#include "server/formats/upload.h"

namespace waypost::formats {

bool IsApiJson(std::string_view text);
absl::StatusOr<Graph> ReadApiJson(const Upload& upload);

}  // namespace waypost::formats
