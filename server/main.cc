#include <chrono>
#include <csignal>
#include <cstdlib>
#include <memory>
#include <optional>
#include <thread>

#include "absl/synchronization/mutex.h"
#include "server/flags.h"
#include "server/rpc/logging.h"
#include "server/rpc/server.h"
#include "server/runtime/engine.h"
#include "spdlog/spdlog.h"

namespace waypost {
namespace {

// How long past the drain a handler that cannot be interrupted, such as a parser, may delay exit.
constexpr uint32_t kStopSeconds = 2;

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
  Engine engine(settings.engine);
  absl::StatusOr<std::unique_ptr<Server>> server = Server::Start(engine, settings.rpc);
  if (!server.ok()) {
    spdlog::error(std::string(server.status().message()));
    return EXIT_FAILURE;
  }
  spdlog::warn("graphs live in memory only and are lost when the server stops{}",
               settings.data_dir.empty() ? "" : "; nothing is written to --data-dir");
  spdlog::info("waypost-server " WAYPOST_VERSION " listening on {}", (*server)->address());

  int signal = 0;
  sigwait(&stop_signals, &signal);
  const std::jthread drain([&] {
    (*server)->Drain(Clock::now() + std::chrono::seconds(settings.drain_seconds));
    server->reset();
    Exit("stopped");
  });
  const timespec patience = {.tv_sec = settings.drain_seconds + kStopSeconds, .tv_nsec = 0};
  Exit(sigtimedwait(&stop_signals, nullptr, &patience) > 0
           ? "stopped at once by a second signal"
           : "stopped without waiting for a busy handler");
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
