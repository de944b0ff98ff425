#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "client/load/places.h"
#include "client/load/tally.h"
#include "client/load/workload.h"
#include "waypost/options.h"
#include "waypost/v1/path.pb.h"
#include "waypost/v1/plan_service.pb.h"

namespace waypost::load {

enum class Mode {
  kUnary,   // FindPath
  kBatch,   // FindPaths
  kStream,  // StreamPaths
  kShard,   // StreamPlans
};

// The relative shares of what a shard's agents do. They must not all be 0.
struct Roles {
  uint32_t wander = 50;  // From one near place to the next.
  uint32_t chase = 25;   // After a player who moves every tick.
  uint32_t crowd = 25;   // To a goal that many share.
};

// The server holds at most clients * in_flight * batch_size queries of a test at once. With the
// defaults, 256 clients fill half of its default queue.
struct LoadOptions {
  std::string address = kDefaultAddress;
  Credentials credentials;
  // Every query is this one, with its own start and goal.
  v1::PathQuery query;
  Mix mix;
  // With one of these, trips of that kind are that long, between joined places.
  std::optional<DistanceRange> short_range;
  std::optional<DistanceRange> long_range;
  uint64_t seed = 1;

  Mode mode = Mode::kStream;
  uint32_t clients = 16;
  // Calls or streamed batches that each client may have unanswered.
  uint32_t in_flight = 1;
  uint32_t batch_size = 32;
  // Queries a second from all clients together; 0 means as fast as they are answered.
  double rate = 0;
  std::chrono::duration<double> duration{10};
  Timeout timeout = std::chrono::seconds(30);
  // Threads that drive the clients; 0 means one for every two cores, and at most 4.
  uint32_t threads = 0;

  // Edits a second. They change the graph, so the caller should name an instance.
  double edit_rate = 0;
  // For Mode::kShard, where each client is a shard. There must be an agent for each.
  uint32_t agents = 1000;
  Roles roles;
  double tick_rate = 10;

  uint32_t queries_per_call() const { return mode == Mode::kUnary ? 1 : batch_size; }
};

struct LoadReport {
  // Adds all but `seconds`.
  void Merge(const LoadReport& other);

  // A shard's queries are the commands that must be answered. The errors include those of edits.
  Tally tally;
  // Includes the wait for the last answers.
  double seconds = 0;
  // At a fixed rate, queries that fell due but were never sent because the clients were behind.
  uint64_t unsent = 0;
  // Of the edits that were applied, from when each was due.
  Histogram edit_nanos;
  // All that the shards sent, and what they were sent, by reason.
  uint64_t commands = 0;
  std::array<uint64_t, v1::PlanReason_ARRAYSIZE> updates = {};
};

// Given the figures so far, a few times a second. Returns false to end the test early.
using LoadProgress = std::function<bool(const LoadReport&)>;

// Connects every client, then runs the test. Fails only if the clients cannot connect, or the
// graph has no trips in a range.
absl::StatusOr<LoadReport> RunLoad(const LoadOptions& options, const Places& places,
                                   const LoadProgress& progress);

}  // namespace waypost::load
