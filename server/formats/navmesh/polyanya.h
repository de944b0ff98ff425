// The text meshes of the Polyanya benchmarks, formats 2 and 3.
#pragma once

#include <string_view>

#include "server/formats/upload.h"

namespace waypost::formats {

bool IsPolyanyaMesh(std::string_view text);
absl::StatusOr<Graph> ReadPolyanyaMesh(const Upload& upload);

}  // namespace waypost::formats
