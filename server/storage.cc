#include "server/storage.h"

#include <csignal>
#include <filesystem>
#include <memory>
#include <utility>

#include "common/printable.h"
#include "common/status_macros.h"
#include "server/base/memory_limit.h"
#include "server/monitor/engine_metrics.h"
#include "server/rpc/transport/status.h"
#include "spdlog/spdlog.h"

namespace waypost {

absl::StatusOr<std::shared_ptr<store::Store>> OpenStorage(const StorageSettings& settings,
                                                          Engine& engine, Monitor& monitor) {
  // A limit on the size of files is then one more full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  if (settings.in_memory) {
    if (!settings.url.empty()) {
      return absl::InvalidArgumentError("--in-memory and --store are both set; choose one");
    }
    spdlog::warn("graphs live in memory only and are lost when the server stops");
    return nullptr;
  }
  if (MemoryLimit() != 0 && engine.options().store.budget_bytes >= MemoryLimit()) {
    return absl::InvalidArgumentError("--graph-budget-bytes must be under --max-memory-bytes");
  }
  ASSIGN_OR_RETURN(auto database, settings.url.empty() ? store::OpenSqlite(settings.data_dir)
                                                       : store::OpenPostgres(settings.url));
  ASSIGN_OR_RETURN(auto opened, store::Store::Open(std::move(database), LogStoreNotice));
  if (const absl::Status attached = engine.Attach(opened); !attached.ok()) {
    return store::CannotOpen(opened->database().location(), attached);
  }
  const StoreStats stats = engine.store_stats();
  spdlog::info("opened the store at {}: {} graphs, {} loaded, {} damaged",
               opened->database().location(), stats.graphs, stats.loaded_graphs,
               stats.damaged_graphs);
  AddStoreMetrics(engine, monitor.metrics);
  monitor.readiness.AddCheck("store", [&engine, limit = settings.max_lag_seconds] {
    return limit == 0 || engine.lag_seconds() <= limit
               ? absl::OkStatus()
               : absl::UnavailableError("this replica is more than --max-lag-seconds behind");
  });
  return opened;
}

std::string IndexCacheDir(const StorageSettings& settings, const std::string& chosen) {
  if (!chosen.empty() || settings.in_memory || !settings.url.empty()) return chosen;
  return std::filesystem::path(settings.data_dir) / "indexes";
}

void LogStoreNotice(bool trouble, const std::string& message) {
  constexpr size_t kMaxNoticeBytes = 2048;
  spdlog::log(trouble ? spdlog::level::err : spdlog::level::info, "{}",
              Printable(message, kMaxNoticeBytes));
}

}  // namespace waypost
