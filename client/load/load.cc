#include "client/load/load.h"

#include <sys/resource.h>

#include <algorithm>
#include <memory>
#include <thread>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/load/driver.h"
#include "client/load/editor.h"
#include "client/load/shard.h"
#include "common/status_macros.h"

namespace waypost::load {
namespace {

using Workers = std::vector<std::unique_ptr<Worker>>;

// A short test is looked at more often, so that its plots have enough points.
Clock::duration ProgressInterval(const LoadOptions& options) {
  return std::chrono::milliseconds(options.duration.count() < 8 ? 100 : 200);
}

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

absl::StatusOr<Workers> ConnectClients(const LoadOptions& options, const Places& places,
                                       const Workload& workload) {
  Workers workers;
  if (options.mode == Mode::kShard) {
    for (uint32_t i = 0; i < options.clients; ++i) {
      ASSIGN_OR_RETURN(workers.emplace_back(), MakeShard(options, places, i));
    }
    return workers;
  }
  const uint32_t threads = ThreadCount(options);
  for (uint32_t i = 0; i < threads; ++i) {
    auto driver = std::make_unique<Driver>(options, workload, i);
    for (uint32_t client = i; client < options.clients; client += threads) {
      RETURN_IF_ERROR(driver->AddClient());
    }
    workers.push_back(std::move(driver));
  }
  return workers;
}

absl::StatusOr<std::optional<RangedTrips>> TripsWithin(const std::optional<DistanceRange>& range,
                                                       const Places& places) {
  if (!range) return std::nullopt;
  return RangedTrips::Create(places, *range);
}

LoadReport Report(const Workers& workers, Clock::time_point start) {
  LoadReport report;
  for (const auto& worker : workers) worker->AddTo(report);
  report.seconds = std::chrono::duration<double>(Clock::now() - start).count();
  return report;
}

}  // namespace

void LoadReport::Merge(const LoadReport& other) {
  tally.Merge(other.tally);
  unsent += other.unsent;
  edit_nanos.Merge(other.edit_nanos);
  commands += other.commands;
  for (size_t i = 0; i < updates.size(); ++i) updates[i] += other.updates[i];
}

absl::StatusOr<LoadReport> RunLoad(const LoadOptions& options, const Places& places,
                                   const LoadProgress& progress) {
  RETURN_IF_ERROR(AllowSockets(options.clients));
  ASSIGN_OR_RETURN(auto short_trips, TripsWithin(options.short_range, places));
  ASSIGN_OR_RETURN(auto long_trips, TripsWithin(options.long_range, places));
  const Workload workload(places, options.mix, options.seed, std::move(short_trips),
                          std::move(long_trips));
  ASSIGN_OR_RETURN(Workers workers, ConnectClients(options, places, workload));
  if (options.edit_rate > 0) {
    ASSIGN_OR_RETURN(workers.emplace_back(), MakeEditor(options, places));
  }

  const Clock::time_point start = Clock::now();
  const Clock::time_point end = start + std::chrono::round<Clock::duration>(options.duration);
  for (const auto& worker : workers) worker->Start(start, end);
  for (const auto& worker : workers) {
    while (!worker->AwaitEnd(ProgressInterval(options))) {
      if (progress(Report(workers, start))) continue;
      for (const auto& each : workers) each->StopSending();
    }
  }
  return Report(workers, start);
}

}  // namespace waypost::load
