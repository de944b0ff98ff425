#pragma once

#include <cstdint>

#include "server/catalog/store_options.h"
#include "server/graph/limits.h"
#include "server/indexing/index_options.h"
#include "server/planners/query_limits.h"
#include "server/plans/plan_options.h"
#include "server/pool/pool_options.h"

namespace waypost {

struct EngineOptions {
  PoolOptions pool;
  IndexOptions index;
  PlanOptions plans;
  QueryLimits limits;
  // Edits may not take a graph past these.
  GraphLimits graph_limits;
  // 0 turns the route cache off.
  uint64_t cache_bytes = uint64_t{256} << 20;
  // The most that one client may hold of anything that a Quota limits.
  uint32_t max_client_percent = 75;
  StoreOptions store = {};
};

}  // namespace waypost
