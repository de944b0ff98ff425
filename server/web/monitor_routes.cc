#include "server/web/monitor_routes.h"

#include "absl/strings/str_cat.h"
#include "server/rpc/transport/status.h"

namespace waypost {
namespace {

WebReply DescribeReadiness(const Readiness& readiness, const Grant* grant) {
  // A cause may name a graph or a database.
  const bool with_causes = grant != nullptr && grant->Check(Need::kReadAll).ok();
  WebReply reply;
  for (const auto& [name, result] : readiness.Run()) {
    absl::StrAppend(&reply.body, name, result.ok() ? ": ok" : ": failed");
    if (!result.ok()) reply.status = 503;
    if (!result.ok() && with_causes) absl::StrAppend(&reply.body, ": ", MessageOf(result));
    reply.body += '\n';
  }
  return reply;
}

}  // namespace

std::vector<WebRoute> MonitorRoutes(const Monitor& monitor) {
  const auto metrics = [&](const WebRequest& /*request*/) {
    return WebReply{monitor.metrics.Scrape(), "text/plain; version=0.0.4; charset=utf-8"};
  };
  const auto ready = [&](const WebRequest& request) {
    return DescribeReadiness(monitor.readiness, request.grant);
  };
  const auto live = [&](const WebRequest& /*request*/) {
    const absl::Status alive = monitor.liveness.Check();
    return alive.ok() ? WebReply{"ok\n"} : WebReply{.body = MessageOf(alive) + "\n", .status = 503};
  };
  // The probes are public because those who make them, such as a kubelet, hold no secrets.
  return {{"GET", "/metrics", Need::kReadAll, metrics},
          {"GET", "/readyz", std::nullopt, ready},
          {"GET", "/livez", std::nullopt, live}};
}

}  // namespace waypost
