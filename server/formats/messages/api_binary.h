// A waypost.v1.Graph in protobuf's binary form, or several parts of one, end to end.
#pragma once

#include <string_view>

#include "server/formats/upload.h"

namespace waypost::formats {

bool IsApiBinary(std::string_view bytes);
absl::StatusOr<Graph> ReadApiBinary(const Upload& upload);

}  // namespace waypost::formats
