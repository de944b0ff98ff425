#pragma once

#include <atomic>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "server/access/access_control.h"
#include "server/base/task_queue.h"
#include "server/flags.h"
#include "server/monitor/monitor.h"
#include "server/rpc/server.h"
#include "server/web/gateway.h"
#include "server/web/web_server.h"

namespace waypost {

// What callers and operators meet before the engine: the access rules, the monitor and the HTTP
// port. It starts first, so that a mistake in it is told at once and probes are answered while
// graphs load.
struct FrontEnd {
  // It lives until the process exits, since the HTTP port's threads do.
  static absl::StatusOr<FrontEnd*> Start(const Settings& settings);

  // What SIGHUP does: reads the tokens and the TLS files again, and reopens the slow-query log.
  void Reload(Server& server);

  std::unique_ptr<AccessControl> access;
  Monitor monitor;
  Gateway gateway;
  std::unique_ptr<WebServer> web;  // Null without an HTTP port.
  std::atomic<bool> tokens_are_current = true;
  std::atomic<bool> tls_is_current = true;

 private:
  void ReloadTls();

  // Looks at the TLS files, since whatever renews them may send no signal.
  std::optional<TaskQueue> tls_watcher_;
};

}  // namespace waypost
