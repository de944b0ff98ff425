#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/engine/engine.h"
#include "server/monitor/monitor.h"
#include "server/store/store.h"

namespace waypost {

// Where graphs are kept. The first that is set wins.
struct StorageSettings {
  bool in_memory = false;
  std::string url;
  std::string data_dir = "waypost-data";
  // 0 keeps a replica ready however long the database is down.
  uint32_t max_lag_seconds = 0;
};

// Opens the store, gives it to the engine, logs what was found, and has `monitor` watch it.
// Gives null if nothing is to be stored.
absl::StatusOr<std::shared_ptr<store::Store>> OpenStorage(const StorageSettings& settings,
                                                          Engine& engine, Monitor& monitor);

// Fits StoreOptions::on_notice.
void LogStoreNotice(bool trouble, const std::string& message);

// The folder that was chosen for indexes, or else one beside a SQLite store. Empty for none.
std::string IndexCacheDir(const StorageSettings& settings, const std::string& chosen);

}  // namespace waypost
