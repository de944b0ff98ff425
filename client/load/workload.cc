#include "client/load/workload.h"

namespace waypost::load {

Workload::Workload(const Places& places, const Mix& mix, uint64_t seed,
                   std::optional<RangedTrips> short_trips, std::optional<RangedTrips> long_trips)
    : places_(places),
      mix_(mix),
      short_trips_(std::move(short_trips)),
      long_trips_(std::move(long_trips)),
      repeated_(kRepeatedTrips) {
  Random random(seed);
  for (Trip& trip : repeated_) trip = LongTrip(random);
}

void Workload::Fill(v1::PathQuery& query, Random& random) const {
  const auto [start, goal] = NextTrip(random);
  places_.Locate(start, *query.mutable_start());
  places_.Locate(goal, query.goals().empty() ? *query.add_goals() : *query.mutable_goals(0));
}

Workload::Trip Workload::NextTrip(Random& random) const {
  const uint64_t fresh = uint64_t{mix_.short_trips} + mix_.long_trips;
  const uint64_t draw = Below(fresh + mix_.repeats, random);
  if (draw >= fresh) return repeated_[Below(repeated_.size(), random)];
  if (draw >= mix_.short_trips) return LongTrip(random);
  if (short_trips_) return short_trips_->Pick(random);
  const Places::Place start = places_.Any(random);
  return {start, places_.Near(start, random)};
}

Workload::Trip Workload::LongTrip(Random& random) const {
  if (long_trips_) return long_trips_->Pick(random);
  return {places_.Any(random), places_.Any(random)};
}

}  // namespace waypost::load
