#pragma once

#include <atomic>
#include <memory>

#include "absl/status/statusor.h"
#include "server/access/access_control.h"
#include "server/flags.h"
#include "server/monitor/monitor.h"
#include "server/rpc/server.h"
#include "server/web/gateway.h"

namespace waypost {

// What stands round the engine: the access rules, the monitor and the HTTP port. It starts first,
// so that a mistake in it is told at once and probes are answered while graphs load.
struct Perimeter {
  // It lives until the process exits, since the HTTP port's threads do.
  static absl::StatusOr<Perimeter*> Start(const Settings& settings);

  // What SIGHUP does: reads the tokens again, and reopens the slow-query log.
  void Reload(Server& server);

  std::unique_ptr<AccessControl> access;
  Monitor monitor;
  Gateway gateway;
  std::atomic<bool> tokens_are_current = true;
};

}  // namespace waypost
