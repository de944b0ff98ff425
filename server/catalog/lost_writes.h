#pragma once

#include <optional>

#include "absl/status/statusor.h"
#include "server/catalog/graph_entry.h"
#include "server/store/reader.h"

namespace waypost {

// Whether the store lacks a write that led to `held`, given the head that it has now. That happens
// when a standby that lagged takes over, or the database is put back to an earlier time. Others may
// have written on since. `seen_sequence` is the last commit that this server knows of.
absl::StatusOr<bool> HasLostWrites(store::Reader& reader, const GraphEntry& held,
                                   const std::optional<store::Head>& stored,
                                   uint64_t seen_sequence);

}  // namespace waypost
