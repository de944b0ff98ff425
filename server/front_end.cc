#include "server/front_end.h"

#include <algorithm>
#include <iterator>
#include <string>
#include <vector>

#include "common/status_macros.h"
#include "server/base/memory_limit.h"
#include "server/rpc/transport/status.h"
#include "server/web/api_routes.h"
#include "server/web/inspector_routes.h"
#include "server/web/monitor_routes.h"
#include "server/web/web_server.h"
#include "spdlog/spdlog.h"

namespace waypost {

absl::StatusOr<FrontEnd*> FrontEnd::Start(const Settings& settings) {
  SetMemoryLimit(settings.max_memory_bytes);
  // Never freed; see the header.
  static FrontEnd* const self = new FrontEnd;
  ASSIGN_OR_RETURN(self->access, AccessControl::Load(settings.access));
  RETURN_IF_ERROR(self->monitor.slow_queries.Open(settings.slow_queries));

  Metrics& metrics = self->monitor.metrics;
  metrics.AddGauge("waypost_tokens_current", "0 if the last reload of the tokens failed.",
                   [] { return self->tokens_are_current.load(); });
  if (self->access->tls() != nullptr) {
    constexpr std::chrono::seconds kTlsInterval{2};
    metrics.AddGauge("waypost_tls_current", "0 if the last reload of the TLS files failed.",
                     [] { return self->tls_is_current.load(); });
    self->tls_watcher_.emplace("waypost-tls").Repeat(kTlsInterval, [] { self->ReloadTls(); });
  }
  self->monitor.liveness.set_limit(std::chrono::seconds(settings.max_stall_seconds));
  metrics.AddCounter("waypost_slow_queries_total", "Queries that took --slow-query-millis or more.",
                     [] { return self->monitor.slow_queries.slow(); });
  metrics.AddCounter("waypost_slow_queries_logged_total", "Entries written to the slow-query log.",
                     [] { return self->monitor.slow_queries.written(); });
  if (!settings.http.empty()) {
    std::vector<WebRoute> routes = InspectorRoutes();
    std::ranges::move(MonitorRoutes(self->monitor), std::back_inserter(routes));
    std::ranges::move(ApiRoutes(self->gateway, settings.rpc), std::back_inserter(routes));
    ASSIGN_OR_RETURN(self->web, WebServer::Start(settings.http, routes, *self->access));
    spdlog::info("serving HTTP on {}", self->web->address());
  }
  return self;
}

void FrontEnd::ReloadTls() {
  const absl::StatusOr<bool> changed = access->ReloadTls();
  // A renewal writes two files, so one look may well find a pair that does not match.
  if (tls_is_current.exchange(changed.ok()) && !changed.ok()) {
    spdlog::error("kept the old TLS certificate: {}", MessageOf(changed.status()));
  }
  if (changed.value_or(false)) spdlog::info("reloaded the TLS certificate");
}

void FrontEnd::Reload(Server& server) {
  monitor.slow_queries.Reopen();
  if (tls_watcher_) tls_watcher_->Post([this] { ReloadTls(); });
  if (!access->takes_tokens()) return;
  const absl::StatusOr<size_t> tokens = access->ReloadTokens();
  tokens_are_current = tokens.ok();
  if (!tokens.ok()) return spdlog::error("kept the old tokens: {}", MessageOf(tokens.status()));
  server.RecheckStreams();
  spdlog::info("reloaded the tokens: there are {}", *tokens);
}

}  // namespace waypost
