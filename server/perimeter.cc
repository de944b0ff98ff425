#include "server/perimeter.h"

#include <algorithm>
#include <iterator>
#include <string>
#include <vector>

#include "server/base/status_macros.h"
#include "server/rpc/status.h"
#include "server/runtime/memory_limit.h"
#include "server/web/api_routes.h"
#include "server/web/inspector_routes.h"
#include "server/web/monitor_routes.h"
#include "server/web/web_server.h"
#include "spdlog/spdlog.h"

namespace waypost {

absl::StatusOr<Perimeter*> Perimeter::Start(const Settings& settings) {
  SetMemoryLimit(settings.max_memory_bytes);
  // Never freed; see the header.
  static Perimeter* const self = new Perimeter;
  ASSIGN_OR_RETURN(self->access, AccessControl::Load(settings.access));
  RETURN_IF_ERROR(self->monitor.slow_queries.Open(settings.slow_queries));

  Metrics& metrics = self->monitor.metrics;
  metrics.AddGauge("waypost_tokens_current", "0 if the last reload of the tokens failed.",
                   [] { return self->tokens_are_current.load(); });
  metrics.AddCounter("waypost_slow_queries_total", "Queries that took --slow-query-millis or more.",
                     [] { return self->monitor.slow_queries.slow(); });
  metrics.AddCounter("waypost_slow_queries_logged_total", "Entries written to the slow-query log.",
                     [] { return self->monitor.slow_queries.written(); });
  if (!settings.http.empty()) {
    std::vector<WebRoute> routes = InspectorRoutes();
    std::ranges::move(MonitorRoutes(self->monitor), std::back_inserter(routes));
    std::ranges::move(ApiRoutes(self->gateway, settings.rpc), std::back_inserter(routes));
    ASSIGN_OR_RETURN(const std::string address,
                     StartWebServer(settings.http, routes, *self->access));
    spdlog::info("serving HTTP on {}", address);
  }
  return self;
}

void Perimeter::Reload(Server& server) {
  monitor.slow_queries.Reopen();
  if (!access->takes_tokens()) return;
  const absl::StatusOr<size_t> tokens = access->ReloadTokens();
  tokens_are_current = tokens.ok();
  if (!tokens.ok()) return spdlog::error("kept the old tokens: {}", MessageOf(tokens.status()));
  server.RecheckStreams();
  spdlog::info("reloaded the tokens: there are {}", *tokens);
}

}  // namespace waypost
