#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "server/access/access_control.h"
#include "server/engine/engine_options.h"
#include "server/monitor/slow_query_log.h"
#include "server/rpc/rpc_options.h"
#include "server/storage.h"

namespace waypost {

// All that an operator can set.
struct Settings {
  RpcOptions rpc;
  EngineOptions engine;
  StorageSettings storage;
  std::string log_level = "info";
  std::string log_format = "text";
  uint32_t drain_seconds = 10;
  uint32_t max_stall_seconds = 30;
  AccessOptions access;
  std::string http;  // Empty for no HTTP port.
  SlowQueryOptions slow_queries;
  uint64_t max_memory_bytes = 0;
};

// Reads each setting from its flag, or else its WAYPOST_* variable, or else the config file. If the
// server is not to run, prints the help, the version or the mistake, and returns the exit status.
std::optional<int> ReadSettings(int argc, const char* const* argv, Settings& settings);

}  // namespace waypost
