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

struct SlowLog {
  std::vector<SlowLogEntry> entries;
  // The number of a last line that was left out because its writer had not finished it, or 0.
  size_t torn_line = 0;
};

// Reads a server's slow-query log, or lines taken from one. Errors name the file and the line.
absl::StatusOr<SlowLog> ReadSlowLog(const std::string& path);

}  // namespace waypost::cli
