#pragma once

#include <cstdint>
#include <string>

#include "absl/status/status.h"
#include "server/monitor/monitor.h"
#include "server/runtime/engine.h"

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
absl::Status OpenStorage(const StorageSettings& settings, Engine& engine, Monitor& monitor);

// Fits StoreOptions::on_notice.
void LogStoreNotice(bool trouble, const std::string& message);

}  // namespace waypost
