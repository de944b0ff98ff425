#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "waypost/options.h"
#include "waypost/v1/path.pb.h"

namespace waypost::bench {

// Calls of FindPath from one client.
struct Traffic {
  ClientOptions client;
  std::function<v1::PathQuery()> next_query;
  size_t connections = 1;
  // Calls start at this rate however many are unanswered, up to `most_unanswered`. At 0 they start
  // as soon as there is room.
  double rate = 0;
  size_t most_unanswered = 1'000'000;
  double deadline_seconds = 0;  // 0 for none.
  // What ends in the first part is not counted.
  double warm_seconds = 1;
  double seconds = 4;
};

struct TrafficReport {
  double Percentile(double percent) const;

  // For each second: calls started, and answered with a path within their deadline.
  double sent_rate = 0;
  double good_rate = 0;
  size_t failed = 0;
  // In seconds, of the good replies, from when each call was due. Sorted.
  std::vector<double> latencies;
};

// Cancels the calls that are left at the end.
TrafficReport Send(const Traffic& traffic);

}  // namespace waypost::bench
