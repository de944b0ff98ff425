#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "client/load/places.h"
#include "client/load/tally.h"
#include "client/load/workload.h"
#include "waypost/options.h"
#include "waypost/v1/path.pb.h"

namespace waypost::load {

enum class Mode {
  kUnary,   // FindPath
  kBatch,   // FindPaths
  kStream,  // StreamPaths
};

// The server holds at most clients * in_flight * batch_size queries of a test at once. With the
// defaults, 256 clients fill half of its default queue.
struct LoadOptions {
  std::string address = kDefaultAddress;
  // Every query is this one, with its own start and goal.
  v1::PathQuery query;
  Mix mix;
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

  uint32_t queries_per_call() const { return mode == Mode::kUnary ? 1 : batch_size; }
};

struct LoadReport {
  Tally tally;
  // Includes the wait for the last answers.
  double seconds = 0;
  // At a fixed rate, queries that fell due but were never sent because the clients were behind.
  uint64_t unsent = 0;
};

// Given the figures so far, a few times a second. Returns false to end the test early.
using LoadProgress = std::function<bool(const LoadReport&)>;

// Connects every client, then runs the test. Fails only if the clients cannot connect.
absl::StatusOr<LoadReport> RunLoad(const LoadOptions& options, const Places& places,
                                   const LoadProgress& progress);

}  // namespace waypost::load
