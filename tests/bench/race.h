#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <functional>
#include <stdexcept>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/nav/types.h"

namespace waypost::bench {

struct Trip {
  NodeId start = 0;
  NodeId goal = 0;
  double cost = 0;
};

// Finds a path, and gives its cost.
using Contender = std::function<double(const Trip&)>;

// Gives each contender's mean microseconds per trip, in its middle round of three. The contenders
// take turns, so that a drift in the machine's speed touches them alike.
inline std::vector<double> TimeInTurns(size_t contenders, size_t trips,
                                       const std::function<void(size_t who)>& run_trips) {
  constexpr size_t kRounds = 3;
  std::vector<std::vector<double>> rounds(contenders);
  for (size_t turn = 0; turn < kRounds * contenders; ++turn) {
    const auto start = std::chrono::steady_clock::now();
    run_trips(turn % contenders);
    const std::chrono::duration<double, std::micro> time = std::chrono::steady_clock::now() - start;
    rounds[turn % contenders].push_back(time.count() / static_cast<double>(trips));
  }
  std::vector<double> micros;
  for (std::vector<double>& times : rounds) {
    std::ranges::sort(times);
    micros.push_back(times[kRounds / 2]);
  }
  return micros;
}

// The same for exact planners. Throws at a wrong cost.
inline std::vector<double> Race(const std::vector<Contender>& contenders,
                                const std::vector<Trip>& trips) {
  return TimeInTurns(contenders.size(), trips.size(), [&](size_t who) {
    for (const Trip& trip : trips) {
      // Scenario files round their lengths.
      if (const double cost = contenders[who](trip);
          std::abs(cost - trip.cost) > 1e-5 * trip.cost) {
        throw std::runtime_error(absl::StrCat("contender ", who, " gave ", cost, " for ", trip.cost,
                                              " from node ", trip.start, " to ", trip.goal));
      }
    }
  });
}

}  // namespace waypost::bench
