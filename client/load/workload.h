#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "client/load/places.h"
#include "client/load/ranged_trips.h"
#include "waypost/v1/path.pb.h"

namespace waypost::load {

// The relative shares of the kinds of query. They must not all be 0.
struct Mix {
  uint32_t short_trips = 60;  // To a place a short walk away.
  uint32_t long_trips = 30;   // Between any two places.
  uint32_t repeats = 10;      // One of a few long trips that all clients ask for.
};

// An endless source of end points. Thread-safe; `places` must outlive it.
class Workload {
 public:
  static constexpr size_t kRepeatedTrips = 64;

  // The last two, if given, pick the short and the long trips.
  Workload(const Places& places, const Mix& mix, uint64_t seed,
           std::optional<RangedTrips> short_trips = {}, std::optional<RangedTrips> long_trips = {});

  // Gives the query its next start and goal, reusing the memory of the last.
  void Fill(v1::PathQuery& query, Random& random) const;

 private:
  using Trip = std::pair<Places::Place, Places::Place>;

  Trip NextTrip(Random& random) const;
  Trip LongTrip(Random& random) const;

  const Places& places_;
  const Mix mix_;
  const std::optional<RangedTrips> short_trips_;
  const std::optional<RangedTrips> long_trips_;
  std::vector<Trip> repeated_;
};

}  // namespace waypost::load
