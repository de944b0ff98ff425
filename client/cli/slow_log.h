#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "waypost/v1/slow_query.pb.h"

namespace waypost::cli {

struct SlowLogEntry {
  size_t line = 0;
  v1::SlowQuery logged;
};

// Reads a server's slow-query log, or lines taken from one. Errors name the file and the line.
absl::StatusOr<std::vector<SlowLogEntry>> ReadSlowLog(const std::string& path);

}  // namespace waypost::cli
