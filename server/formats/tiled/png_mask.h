// A PNG image as a grid, with one cell for each pixel. Dark pixels block.
#pragma once

#include <string_view>

#include "server/formats/upload.h"

namespace waypost::formats {

inline bool IsPng(std::string_view bytes) { return bytes.starts_with("\x89PNG"); }
absl::StatusOr<Graph> ReadPngMask(const Upload& upload);

}  // namespace waypost::formats
