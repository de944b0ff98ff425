#pragma once

#include <chrono>
#include <cmath>
#include <functional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/graph/types.h"
#include "tests/bench/figure.h"

namespace waypost::bench {

struct Trip {
  NodeId start = 0;
  NodeId goal = 0;
  double cost = 0;
};

// Finds a path, and gives its cost.
using Contender = std::function<double(const Trip&)>;
// One contender's turn. It gives what it measured, which is mostly microseconds per trip.
using Lap = std::function<double()>;

inline double SecondsFor(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// The contenders take turns, so that a drift in the machine's speed touches them alike.
inline std::vector<Figure> TakeTurns(const std::vector<Lap>& laps, size_t rounds = 5) {
  std::vector<Figure> figures(laps.size());
  for (size_t turn = 0; turn < rounds * laps.size(); ++turn) {
    figures[turn % laps.size()].rounds.push_back(laps[turn % laps.size()]());
  }
  return figures;
}

inline void CheckCost(double cost, const Trip& trip) {
  // Scenario files round their lengths.
  if (std::abs(cost - trip.cost) <= 1e-5 * trip.cost) return;
  throw std::runtime_error(absl::StrCat("a contender gave ", cost, " for ", trip.cost,
                                        " from node ", trip.start, " to ", trip.goal));
}

inline Lap Timed(size_t trips, std::function<void()> run_trips) {
  return [trips, run = std::move(run_trips)] {
    return 1e6 * SecondsFor(run) / static_cast<double>(trips);
  };
}

// For an exact planner. Throws at a wrong cost.
inline Lap Timed(Contender contender, const std::vector<Trip>& trips) {
  return Timed(trips.size(), [contender = std::move(contender), trips] {
    for (const Trip& trip : trips) CheckCost(contender(trip), trip);
  });
}

// A server answers query after query, whereas here the contender before has emptied the processor's
// caches. That matters to laps of a few milliseconds, so those run once untimed.
inline Lap Warmed(Lap lap) {
  return [lap = std::move(lap)] {
    lap();
    return lap();
  };
}

}  // namespace waypost::bench
