#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <map>
#include <string>

#include "absl/status/status.h"
#include "client/load/histogram.h"
#include "waypost/v1/path_service.pb.h"

namespace waypost::load {

// What became of the queries of a load test. Every count is of queries, not of calls.
struct Tally {
  struct ErrorKind {
    uint64_t count = 0;
    std::string first_message;
  };

  void Add(const v1::PathReply& reply, std::chrono::nanoseconds latency);
  void Add(const v1::PathBatchReply& batch, std::chrono::nanoseconds latency);
  void AddErrors(const absl::Status& error, uint64_t count);
  void Merge(const Tally& other);

  // Queries answered, whatever the outcome.
  uint64_t paths() const { return latency_nanos.count(); }
  uint64_t error_count() const;

  Histogram latency_nanos;  // Of answered queries.
  std::array<uint64_t, v1::Outcome_ARRAYSIZE> outcomes = {};
  std::array<uint64_t, v1::Planner_ARRAYSIZE> planners = {};
  uint64_t cached = 0;
  uint64_t search_nanos = 0;
  std::map<absl::StatusCode, ErrorKind> errors;
};

}  // namespace waypost::load
