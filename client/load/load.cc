#include "client/load/load.h"

#include <sys/resource.h>

#include <algorithm>
#include <memory>
#include <thread>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/load/driver.h"
#include "client/sdk/status_macros.h"

namespace waypost::load {
namespace {

using Drivers = std::vector<std::unique_ptr<Driver>>;

constexpr std::chrono::milliseconds kProgressInterval{200};

// Each client needs a socket, and the usual soft limit is only 1,024 open files.
absl::Status AllowSockets(uint32_t clients) {
  constexpr rlim_t kOtherFiles = 64;
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= clients + kOtherFiles) {
    return absl::OkStatus();
  }
  limit.rlim_cur = clients + kOtherFiles;
  if (setrlimit(RLIMIT_NOFILE, &limit) == 0) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrCat(clients, " clients need ", limit.rlim_cur,
                                                   " open files, but the limit is ", limit.rlim_max,
                                                   "; raise it with ulimit -n"));
}

uint32_t ThreadCount(const LoadOptions& options) {
  const uint32_t automatic = std::clamp(std::thread::hardware_concurrency() / 2, 1U, 4U);
  return std::min(options.clients, options.threads > 0 ? options.threads : automatic);
}

LoadReport Report(const Drivers& drivers, Clock::time_point start) {
  LoadReport report;
  for (const auto& driver : drivers) driver->AddTo(report);
  report.seconds = std::chrono::duration<double>(Clock::now() - start).count();
  return report;
}

}  // namespace

absl::StatusOr<LoadReport> RunLoad(const LoadOptions& options, const Places& places,
                                   const LoadProgress& progress) {
  RETURN_IF_ERROR(AllowSockets(options.clients));
  const Workload workload(places, options.mix, options.seed);
  Drivers drivers(ThreadCount(options));
  for (uint32_t i = 0; i < drivers.size(); ++i) {
    drivers[i] = std::make_unique<Driver>(options, workload, i);
  }
  for (uint32_t client = 0; client < options.clients; ++client) {
    RETURN_IF_ERROR(drivers[client % drivers.size()]->AddClient());
  }

  const Clock::time_point start = Clock::now();
  const Clock::time_point end = start + std::chrono::round<Clock::duration>(options.duration);
  for (const auto& driver : drivers) driver->Start(start, end);
  for (const auto& driver : drivers) {
    while (!driver->AwaitEnd(kProgressInterval)) {
      if (progress(Report(drivers, start))) continue;
      for (const auto& each : drivers) each->StopSending();
    }
  }
  return Report(drivers, start);
}

}  // namespace waypost::load
