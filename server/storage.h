#pragma once

#include <string>

#include "absl/status/status.h"
#include "server/runtime/engine.h"

namespace waypost {

// Where graphs are kept. The first that is set wins.
struct StorageSettings {
  bool in_memory = false;
  std::string url;
  std::string data_dir = "waypost-data";
};

// Opens the store, gives it to the engine, and logs what was found.
absl::Status OpenStorage(const StorageSettings& settings, Engine& engine);

// Fits StoreOptions::on_notice.
void LogStoreNotice(bool trouble, const std::string& message);

}  // namespace waypost
