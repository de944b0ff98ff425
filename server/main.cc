#include <chrono>
#include <csignal>
#include <cstdlib>
#include <optional>
#include <string>
#include <thread>
#include <utility>

#include "absl/synchronization/mutex.h"
#include "server/engine/engine.h"
#include "server/flags.h"
#include "server/front_end.h"
#include "server/monitor/engine_metrics.h"
#include "server/monitor/logging.h"
#include "server/rpc/server.h"
#include "spdlog/spdlog.h"

namespace waypost {
namespace {

// METIS installs its own handler for SIGTERM while it runs, so ours cannot be a handler. Instead
// every thread inherits a mask that blocks these signals, and the main thread waits for them.
sigset_t BlockSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGHUP);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

// Leaves without destroying the engine, which would wait for an index build inside METIS.
[[noreturn]] void Exit(const char* how) {
  spdlog::info(how);
  std::quick_exit(EXIT_SUCCESS);
}

void AwaitStopSignal(const sigset_t& signals, FrontEnd& front_end, Server& server) {
  for (int signal = 0; sigwait(&signals, &signal) == 0 && signal == SIGHUP;) {
    front_end.Reload(server);
  }
}

// Leaves without destroying anything, since the HTTP port may be serving.
[[noreturn]] void FailToStart(const absl::Status& status) {
  constexpr int kBadSetting = 2;
  spdlog::error(std::string(status.message()));
  std::quick_exit(absl::IsInvalidArgument(status) ? kBadSetting : EXIT_FAILURE);
}

int Serve(Settings settings) {
  const sigset_t signals = BlockSignals();
  // Losing the reader of the log is no reason to stop.
  std::signal(SIGPIPE, SIG_IGN);
  // Debian's Abseil tracks the order of all locks by default, which slows every gRPC call.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  StartLogging(settings.log_level, settings.log_format);
  const absl::StatusOr<FrontEnd*> started = FrontEnd::Start(settings);
  if (!started.ok()) FailToStart(started.status());
  FrontEnd& front_end = **started;

  settings.engine.index.on_built = LogIndexBuilt;
  settings.engine.index.on_loaded = [](const std::string& graph) {
    spdlog::info("read the index of \"{}\" from its file", graph);
  };
  settings.engine.index.cache_dir =
      IndexCacheDir(settings.storage, settings.engine.index.cache_dir);
  settings.engine.store.on_notice = LogStoreNotice;
  Engine engine(settings.engine);
  const auto store = OpenStorage(settings.storage, engine, front_end.monitor);
  if (!store.ok()) FailToStart(store.status());
  AddEngineMetrics(engine, front_end.monitor.metrics);
  const absl::StatusOr<Server*> server =
      Server::Start(engine, settings.rpc, *front_end.access, front_end.monitor);
  if (!server.ok()) FailToStart(server.status());
  front_end.gateway.Open((*server)->LocalChannel());
  spdlog::info("waypost-server " WAYPOST_VERSION " listening on {}", (*server)->address());

  AwaitStopSignal(signals, front_end, **server);
  const std::jthread drain([&] {
    (*server)->Drain(Clock::now() + std::chrono::seconds(settings.drain_seconds));
    // If this fails, the log beside the database still holds every write.
    if (*store != nullptr) (*store)->Checkpoint().IgnoreError();
    Exit("stopped");
  });
  AwaitStopSignal(signals, front_end, **server);
  Exit("stopped at once by a second signal");
}

}  // namespace
}  // namespace waypost

int main(int argc, char** argv) {
  waypost::Settings settings;
  if (const std::optional<int> exit_status = waypost::ReadSettings(argc, argv, settings)) {
    return *exit_status;
  }
  return waypost::Serve(std::move(settings));
}
