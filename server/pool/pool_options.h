#pragma once

#include <chrono>
#include <cstdint>

namespace waypost {

struct PoolOptions {
  uint32_t workers = 2;
  // Searches that may be paused between slices at once. Each worker has one more planner, so that
  // a short search never waits for a long one to end.
  uint32_t long_searches = 4;
  // Threads that may search at once outside the pool, with Engine::FindPath.
  uint32_t inline_searches = 2;
  // Searches that may be waiting or under way.
  uint64_t queue_capacity = 16384;
  std::chrono::microseconds slice{500};
};

struct PoolStats {
  uint32_t workers = 0;
  uint32_t planners = 0;
  uint64_t pending = 0;
  uint64_t capacity = 0;
  uint64_t refused = 0;
};

}  // namespace waypost
