#pragma once

#include <cstdint>
#include <string>

#include "server/catalog/reports.h"

namespace waypost {

// Sends the log, with gRPC's and protobuf's own messages, to standard error. `level` is one of
// spdlog's names, such as "info", and `format` is "text" or "json".
void StartLogging(const std::string& level, const std::string& format);

// Fits IndexOptions::on_built.
void LogIndexBuilt(const std::string& graph, uint64_t version, const IndexInfo& index);

}  // namespace waypost
