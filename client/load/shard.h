#pragma once

#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "client/load/worker.h"

namespace waypost::load {

// A simulated game server with its own connection and plan stream, and its share of the agents.
// Each tick, every agent takes one step along its route and reports it. `index` tells it from the
// other shards of the test. The arguments must outlive it.
absl::StatusOr<std::unique_ptr<Worker>> MakeShard(const LoadOptions& options, const Places& places,
                                                  uint32_t index);

}  // namespace waypost::load
