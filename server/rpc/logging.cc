#include "server/rpc/logging.h"

#include "google/protobuf/stubs/logging.h"
#include "grpc/support/log.h"
#include "server/rpc/status.h"
#include "spdlog/sinks/stdout_color_sinks.h"
#include "spdlog/spdlog.h"

namespace waypost {
namespace {

constexpr size_t kMaxLibraryMessageBytes = 2048;

void LogForGrpc(gpr_log_func_args* entry) {
  // gRPC passes on its lower levels only when GRPC_VERBOSITY asks for them.
  spdlog::log(entry->severity == GPR_LOG_SEVERITY_ERROR ? spdlog::level::err : spdlog::level::info,
              "grpc: {}", Printable(entry->message, kMaxLibraryMessageBytes));
}

void LogForProtobuf(google::protobuf::LogLevel level, const char* /*file*/, int /*line*/,
                    const std::string& message) {
  // Its errors are about malformed requests, which their callers are told of.
  spdlog::log(
      level == google::protobuf::LOGLEVEL_FATAL ? spdlog::level::critical : spdlog::level::debug,
      "protobuf: {}", Printable(message, kMaxLibraryMessageBytes));
}

}  // namespace

void StartLogging(const std::string& level) {
  spdlog::set_default_logger(spdlog::stderr_color_mt("waypost"));
  spdlog::set_pattern("%Y-%m-%dT%H:%M:%S.%eZ %^%-7l%$ %v", spdlog::pattern_time_type::utc);
  spdlog::set_level(spdlog::level::from_str(level));
  gpr_set_log_function(LogForGrpc);
  google::protobuf::SetLogHandler(LogForProtobuf);
}

void LogIndexBuilt(const std::string& graph, uint64_t version, const IndexInfo& index) {
  if (index.state == IndexState::kReady) {
    spdlog::info("indexed \"{}\" version {} in {:.3f} s: {}, {} bytes", graph, version,
                 index.build_seconds, index.detail, index.bytes);
  } else {
    spdlog::warn("did not index \"{}\" version {}: {}", graph, version, index.detail);
  }
}

}  // namespace waypost
