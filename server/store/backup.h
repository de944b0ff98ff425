#pragma once

// A whole store as one stream of bytes, which fits either kind of database.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/graph/limits.h"
#include "server/store/reader.h"
#include "server/store/records.h"

namespace waypost::store {

struct BackupReport {
  uint64_t graph_count = 0;
  // These were left out.
  std::vector<std::string> damaged;
};

// Gives `sink` the backup piece by piece, holding one graph's stored form at a time.
absl::StatusOr<BackupReport> WriteBackup(Reader& reader,
                                         absl::FunctionRef<absl::Status(std::string_view)> sink);

// Gives the writes that create a backup's graphs and portals, with new ids and in this release's
// format, after checking that each can be loaded. They are to be committed together. A backup that
// is damaged or cut short is INVALID_ARGUMENT, and one with an upload past `limits` is
// RESOURCE_EXHAUSTED.
absl::StatusOr<std::vector<Write>> ReadBackup(std::string_view backup, const GraphLimits& limits);

}  // namespace waypost::store
