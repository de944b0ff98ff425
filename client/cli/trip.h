#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "client/cli/command.h"

namespace waypost::cli {

// What it took to get somewhere, by one reply or many.
struct Trip {
  v1::Outcome outcome = v1::OUTCOME_UNSPECIFIED;
  double cost = 0;
  uint64_t legs = 0;
  uint64_t expanded = 0;
  uint64_t search_nanos = 0;
  // The most for any reply.
  uint64_t held_bytes = 0;

  void Add(const v1::PathReply& reply);
};

// Starts a plan for the query, and walks what it is sent until it arrives or has no route. The goal
// is at the first of the query's, and goes on to the next after each leg.
absl::StatusOr<Trip> Walk(Client& client, const CommonOptions& common, const v1::PathQuery& query,
                          const v1::RealTimeOptions& real_time);

}  // namespace waypost::cli
