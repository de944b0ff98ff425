#include <chrono>
#include <csignal>
#include <cstdlib>
#include <optional>
#include <string>
#include <thread>
#include <utility>

#include "absl/synchronization/mutex.h"
#include "server/flags.h"
#include "server/rpc/logging.h"
#include "server/rpc/server.h"
#include "server/runtime/engine.h"
#include "spdlog/spdlog.h"

namespace waypost {
namespace {

// METIS installs its own handler for SIGTERM while it runs, so ours cannot be a handler. Instead
// every thread inherits a mask that blocks these signals, and the main thread waits for them.
sigset_t BlockStopSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

// Leaves without destroying the engine, which would wait for an index build inside METIS.
[[noreturn]] void Exit(const char* how) {
  spdlog::info(how);
  std::quick_exit(EXIT_SUCCESS);
}

int Serve(Settings settings) {
  const sigset_t stop_signals = BlockStopSignals();
  // Losing the reader of the log is no reason to stop.
  std::signal(SIGPIPE, SIG_IGN);
  // Debian's Abseil tracks the order of all locks by default, which slows every gRPC call.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  StartLogging(settings.log_level);

  settings.engine.index.on_built = LogIndexBuilt;
  settings.engine.store.on_notice = LogStoreNotice;
  Engine engine(settings.engine);
  if (const absl::Status opened = OpenStorage(settings.storage, engine); !opened.ok()) {
    LogStoreNotice(true, std::string(opened.message()));
    return absl::IsInvalidArgument(opened) ? 2 : EXIT_FAILURE;
  }
  const absl::StatusOr<Server*> server = Server::Start(engine, settings.rpc);
  if (!server.ok()) {
    spdlog::error(std::string(server.status().message()));
    return EXIT_FAILURE;
  }
  spdlog::info("waypost-server " WAYPOST_VERSION " listening on {}", (*server)->address());

  int signal = 0;
  sigwait(&stop_signals, &signal);
  const std::jthread drain([&] {
    (*server)->Drain(Clock::now() + std::chrono::seconds(settings.drain_seconds));
    Exit("stopped");
  });
  sigwait(&stop_signals, &signal);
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
