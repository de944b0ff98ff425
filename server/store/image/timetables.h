#pragma once

// The stored layout of a graph's timetables. Those that have changed follow an image, a difference
// or an update. If none has, nothing does.

#include "absl/status/status.h"
#include "server/graph/graph.h"
#include "server/store/bytes.h"

namespace waypost::store {

void WriteTimetables(const Doors& before, const Doors& after, ByteWriter& out);
// Reads to the end. Fails with DATA_LOSS, also if an earlier read has failed.
absl::Status ReadTimetables(ByteReader& in, Graph& graph);

}  // namespace waypost::store
