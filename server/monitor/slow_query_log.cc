#include "server/monitor/slow_query_log.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "common/status_macros.h"
#include "google/protobuf/util/json_util.h"
#include "spdlog/spdlog.h"

namespace waypost {
namespace {

constexpr uint32_t kEntriesPerSecond = 20;
constexpr size_t kMaxEntryBytes = 256 << 10;
constexpr size_t kMaxUnwrittenEntries = 64;

}  // namespace

SlowQueryLog::~SlowQueryLog() {
  writer_.reset();
  if (file_ >= 0) close(file_);
}

absl::Status SlowQueryLog::Open(const SlowQueryOptions& options) {
  options_ = options;
  if (!enabled()) return absl::OkStatus();
  RETURN_IF_ERROR(OpenFile());
  writer_.emplace("waypost-log");
  return absl::OkStatus();
}

void SlowQueryLog::Reopen() {
  if (!writer_) return;
  writer_->Post([this] {
    if (const absl::Status opened = OpenFile(); opened.ok()) {
      spdlog::info("reopened the slow-query log");
    } else {
      spdlog::error("{}; the old file stays in use", std::string(opened.message()));
    }
  });
}

bool SlowQueryLog::Wants(double seconds) {
  if (seconds * 1000 < options_.millis) return false;
  ++slow_;
  if (!enabled()) return false;
  const Clock::time_point now = Clock::now();
  const MutexLock lock(mutex_);
  if (now >= window_end_) {
    window_end_ = now + std::chrono::seconds(1);
    taken_in_window_ = 0;
  }
  return ++taken_in_window_ <= kEntriesPerSecond;
}

void SlowQueryLog::Add(v1::SlowQuery entry) {
  if (!writer_ || entry.ByteSizeLong() > kMaxEntryBytes) return;
  entry.set_time(absl::FormatTime("%Y-%m-%d%ET%H:%M:%E3SZ", absl::Now(), absl::UTCTimeZone()));
  writer_->Post([this, entry = std::move(entry)] { Write(entry); }, kMaxUnwrittenEntries);
}

absl::Status SlowQueryLog::OpenFile() {
  // Queries name graphs and places, so the file is its owner's alone.
  const int file = open(options_.file.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
  if (file < 0) {
    return absl::InvalidArgumentError(absl::StrCat("--slow-query-log ", options_.file, ": ",
                                                   std::generic_category().message(errno)));
  }
  if (file_ >= 0) close(file_);
  file_ = file;
  return absl::OkStatus();
}

void SlowQueryLog::Write(const v1::SlowQuery& entry) {
  google::protobuf::util::JsonPrintOptions format;
  format.preserve_proto_field_names = true;
  std::string line;
  if (!google::protobuf::util::MessageToJsonString(entry, &line, format).ok()) return;
  line += '\n';
  const ssize_t sent = write(file_, line.data(), line.size());
  if (std::cmp_equal(sent, line.size())) {
    failing_ = false;
    ++written_;
    return;
  }
  int error = sent < 0 ? errno : ENOSPC;
  // Part of a line would spoil the next one too.
  if (sent > 0 && ftruncate(file_, lseek(file_, 0, SEEK_END) - sent) != 0) error = errno;
  if (!std::exchange(failing_, true)) {
    spdlog::error("cannot write to --slow-query-log {}: {}", options_.file,
                  std::generic_category().message(error));
  }
}

}  // namespace waypost
