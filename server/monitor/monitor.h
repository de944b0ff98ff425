#pragma once

#include "server/monitor/liveness.h"
#include "server/monitor/metrics.h"
#include "server/monitor/readiness.h"
#include "server/monitor/slow_query_log.h"

namespace waypost {

// All that the server tells its operator, but for the log. Any part of the server adds to it:
//
//   monitor.metrics.AddGauge("waypost_lag_seconds", "How far behind.", [&] { return Lag(); });
//   monitor.readiness.AddCheck("store", [&] { return store.Health(); });
struct Monitor {
  Metrics metrics;
  Liveness liveness;
  Readiness readiness;
  SlowQueryLog slow_queries;
};

}  // namespace waypost
