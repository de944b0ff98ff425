// The .map files of the Moving AI benchmarks: a short header, then one character for each cell.
#pragma once

#include <string_view>

#include "server/formats/upload.h"

namespace waypost::formats {

bool IsMovingAiMap(std::string_view text);
absl::StatusOr<Graph> ReadMovingAiMap(const Upload& upload);

}  // namespace waypost::formats
