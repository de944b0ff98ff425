#pragma once

// PNG files of the parts of a picture that an SVG file embeds.

#include <string>

#include "absl/status/statusor.h"
#include "client/cli/picture/picture.h"

namespace waypost::cli {

// Without its zoom.
absl::StatusOr<std::string> BitmapToPng(const Bitmap& bitmap);
// The backdrop, the cells and the world, `scale` times as large.
absl::StatusOr<std::string> WorldToPng(const Picture& picture, double scale);

}  // namespace waypost::cli
