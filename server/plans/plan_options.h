#pragma once

#include <cstdint>

namespace waypost {

struct PlanOptions {
  // Search state and flow fields, for all sessions together.
  uint64_t budget_bytes = uint64_t{512} << 20;
  uint32_t max_agents_per_session = 100'000;
  uint64_t max_agents = 2'000'000;
};

struct PlanStats {
  uint64_t agents = 0;
  uint64_t bytes = 0;
  uint64_t capacity_bytes = 0;
  uint64_t evictions = 0;
  uint64_t updates = 0;
};

}  // namespace waypost
