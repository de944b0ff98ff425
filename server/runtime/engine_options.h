#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <string>

#include "server/graph/limits.h"
#include "server/runtime/reports.h"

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

struct IndexOptions {
  uint32_t threads = 1;
  // The most memory that one index may take, while it is built and after.
  uint64_t budget_bytes = uint64_t{2} << 30;
  // The kinds of agent per graph that keep a view and a hierarchy; the least used gives way.
  uint32_t agents_per_graph = 16;
  // Called on a building thread when an index is done. May be empty.
  std::function<void(const std::string& graph, uint64_t version, const IndexInfo&)> on_built;
};

struct QueryLimits {
  uint32_t max_goals = 1024;
  uint64_t max_table_cells = 250'000;
  uint64_t max_tree_nodes = 4'000'000;
  // Nodes in the boxes round the zones of one query.
  uint64_t max_zone_nodes = 262'144;
  // For the planners that keep within a number of nodes, and could otherwise search for ever. Both
  // are also the defaults of a query.
  uint64_t max_held_nodes = 1'000'000;
  uint64_t runaway_expansions = 10'000'000;
};

struct PlanOptions {
  // Search state and flow fields, for all sessions together.
  uint64_t budget_bytes = uint64_t{512} << 20;
  uint32_t max_agents_per_session = 100'000;
  uint64_t max_agents = 2'000'000;
};

struct StoreOptions {
  // Memory for loaded graphs and their indexes. With 0 every graph is loaded, and stays so.
  uint64_t budget_bytes = 0;
  // How often to look for other servers' writes when no notification comes.
  std::chrono::milliseconds poll_interval{1000};
  // Told, on any thread, of a damaged graph, and when the store fails or recovers. May be empty.
  std::function<void(bool trouble, const std::string& message)> on_notice;
};

struct EngineOptions {
  PoolOptions pool;
  IndexOptions index;
  PlanOptions plans;
  QueryLimits limits;
  // Edits may not take a graph past these.
  GraphLimits graph_limits;
  // 0 turns the plan cache off.
  uint64_t cache_bytes = uint64_t{256} << 20;
  // The most that one client may hold of anything that a Quota limits.
  uint32_t max_client_percent = 75;
  StoreOptions store = {};
};

}  // namespace waypost
