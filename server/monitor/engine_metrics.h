#pragma once

#include "server/engine/engine.h"
#include "server/monitor/metrics.h"

namespace waypost {

// Adds the metrics of the process, the pool, the cache, the plans and the graphs.
void AddEngineMetrics(const Engine& engine, Metrics& metrics);
// The same for the store that it is attached to.
void AddStoreMetrics(const Engine& engine, Metrics& metrics);

}  // namespace waypost
