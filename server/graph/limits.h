#pragma once

#include <cstdint>
#include <string_view>

#include "absl/status/status.h"
#include "server/graph/types.h"

namespace waypost {

// The largest graphs accepted. Builders check these before they take memory.
struct GraphLimits {
  uint64_t max_grid_cells = uint64_t{16384} * 16384;
  uint64_t max_nodes = 20'000'000;
  uint64_t max_edges = 200'000'000;
};

// Fixed bounds, which keep ids in 32 bits and every sum of costs finite.
inline constexpr uint64_t kMaxElements = uint64_t{1} << 31;
inline constexpr uint32_t kMaxGridSide = uint32_t{1} << 20;
inline constexpr double kMaxMagnitude = 1e15;
inline constexpr double kMinFactor = 1e-6;
inline constexpr double kMaxFactor = 1e6;

// Each of these fails with INVALID_ARGUMENT and a message that starts with `field`.
absl::Status CheckRange(std::string_view field, double value, double min, double max);
absl::Status CheckPoint(std::string_view field, const Point& point);
absl::Status CheckBox(std::string_view field, const Box& box);
absl::Status CheckArea(std::string_view field, uint64_t area);
inline absl::Status CheckCost(std::string_view field, double cost) {
  return CheckRange(field, cost, 0, kMaxMagnitude);
}
inline absl::Status CheckFactor(std::string_view field, double factor) {
  return CheckRange(field, factor, kMinFactor, kMaxFactor);
}

// Fails with RESOURCE_EXHAUSTED if there are more `things` than the server's `flag` allows.
absl::Status CheckCount(std::string_view things, uint64_t count, uint64_t limit,
                        std::string_view flag);

}  // namespace waypost
