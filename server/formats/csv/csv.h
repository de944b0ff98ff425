// A table of edges, and optionally one of nodes, as a spreadsheet or script saves them.
#pragma once

#include <string_view>

#include "server/formats/upload.h"

namespace waypost::formats {

bool IsEdgeCsv(std::string_view text);
bool IsNodeCsv(std::string_view text);
absl::StatusOr<Graph> ReadCsv(const Upload& upload);

}  // namespace waypost::formats
