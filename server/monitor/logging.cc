#include "server/monitor/logging.h"

#include <memory>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "common/printable.h"
#include "google/protobuf/stubs/logging.h"
#include "grpc/support/log.h"
#include "spdlog/pattern_formatter.h"
#include "spdlog/sinks/stdout_color_sinks.h"
#include "spdlog/spdlog.h"

namespace waypost {
namespace {

constexpr size_t kMaxLibraryMessageBytes = 2048;

// Writes a message as the inside of a JSON string.
class JsonMessage final : public spdlog::custom_flag_formatter {
 public:
  void format(const spdlog::details::log_msg& entry, const std::tm& /*time*/,
              spdlog::memory_buf_t& out) override {
    const std::string_view message(entry.payload.data(), entry.payload.size());
    const std::string json =
        absl::StrReplaceAll(Printable(message, message.size()), {{"\\", "\\\\"}, {"\"", "\\\""}});
    out.append(json.data(), json.data() + json.size());
  }

  std::unique_ptr<custom_flag_formatter> clone() const override {
    return std::make_unique<JsonMessage>();
  }
};

void LogForGrpc(gpr_log_func_args* entry) {
  // GRPC_TRACE makes it log the headers of calls.
  const std::string lowered = absl::AsciiStrToLower(entry->message);
  if (absl::StrContains(lowered, "authorization") || absl::StrContains(lowered, "bearer")) return;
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

void StartLogging(const std::string& level, const std::string& format) {
  spdlog::set_default_logger(spdlog::stderr_color_mt("waypost"));
  auto formatter = std::make_unique<spdlog::pattern_formatter>(spdlog::pattern_time_type::utc);
  formatter->add_flag<JsonMessage>('*').set_pattern(
      format == "json" ? R"({"time":"%Y-%m-%dT%H:%M:%S.%eZ","level":"%l","message":"%*"})"
                       : "%Y-%m-%dT%H:%M:%S.%eZ %^%-7l%$ %v");
  spdlog::set_formatter(std::move(formatter));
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
