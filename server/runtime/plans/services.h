#pragma once

#include "server/runtime/catalog.h"
#include "server/runtime/engine_options.h"
#include "server/runtime/indexer.h"
#include "server/runtime/planner_pool.h"
#include "server/runtime/plans/crowd.h"
#include "server/runtime/plans/plan_memory.h"
#include "server/runtime/plans/scene_changes.h"
#include "server/runtime/plans/school.h"
#include "server/runtime/quota.h"
#include "server/runtime/task_queue.h"

namespace waypost {

// The parts of the engine that plans use, and what all sessions share. It outlives every plan.
struct PlanServices {
  const EngineOptions& options;
  Catalog& catalog;
  Indexer& indexer;
  PlannerPool& pool;
  TaskQueue& view_makers;

  PlanMemory memory{options.plans.budget_bytes};
  Crowds crowds{memory};
  Schools schools{memory};
  SceneChanges changes{};
  Quota agents{"agents", "--max-agents", options.plans.max_agents, options.max_client_percent};
};

}  // namespace waypost
