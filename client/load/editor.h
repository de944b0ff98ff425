#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "client/load/worker.h"

namespace waypost::load {

// Edits the graph at LoadOptions::edit_rate, on a connection of its own. It shuts small doors at
// random places and later removes them, so paths grow longer and shorter and the graph never
// silts up. The arguments must outlive it.
absl::StatusOr<std::unique_ptr<Worker>> MakeEditor(const LoadOptions& options,
                                                   const Places& places);

}  // namespace waypost::load
