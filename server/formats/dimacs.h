// The files of the 9th DIMACS Challenge: arcs in a .gr, and optionally positions in a .co.
#pragma once

#include <string_view>

#include "server/formats/upload.h"

namespace waypost::formats {

bool IsDimacsArcs(std::string_view text);
bool IsDimacsCoordinates(std::string_view text);
absl::StatusOr<Graph> ReadDimacs(const Upload& upload);

}  // namespace waypost::formats
