#pragma once

#include <cstdint>

namespace waypost {

// As ClusterCost in proto/waypost/v1/path.proto.
enum class ClusterCost : uint8_t { kExact, kMinimum, kMaximum, kAverageMinimum };

}  // namespace waypost
