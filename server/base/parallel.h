#pragma once

#include <cstddef>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"

namespace waypost {

// Runs `task` for each number below `count`, on this thread and on one for each further core that
// no other such call has taken. Those threads are as nice as this one, and count as BulkWork. The
// first failure or exception is passed on, and tasks that have not begun by then are dropped.
absl::Status ParallelFor(size_t count, absl::FunctionRef<absl::Status(size_t)> task);

}  // namespace waypost
