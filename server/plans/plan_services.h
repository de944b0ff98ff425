#pragma once

#include <atomic>

#include "server/base/task_queue.h"
#include "server/catalog/catalog.h"
#include "server/indexing/indexer.h"
#include "server/planners/query_limits.h"
#include "server/plans/plan_options.h"
#include "server/plans/shared/plan_memory.h"
#include "server/plans/shared/shared_flow_field.h"
#include "server/plans/shared/shared_learned_costs.h"
#include "server/plans/shared/view_changes.h"
#include "server/pool/planner_pool.h"
#include "server/pool/quota.h"

namespace waypost {

// The parts of the engine that plans use, and what all sessions share. It outlives every plan.
struct PlanServices {
  const PlanOptions& options;
  const QueryLimits& limits;
  const uint32_t max_client_percent;
  Catalog& catalog;
  Indexer& indexer;
  PlannerPool& pool;
  TaskQueue& view_makers;

  PlanMemory memory{options.budget_bytes};
  SharedFlowFields shared_fields{memory};
  LearnedCostsCache learned_costs{memory};
  ViewChangeCache changes{};
  Quota agents{"agents", "--max-agents", options.max_agents, max_client_percent};
  std::atomic<uint64_t> updates_taken = 0;
};

}  // namespace waypost
