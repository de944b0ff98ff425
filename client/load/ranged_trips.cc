#include "client/load/ranged_trips.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "absl/strings/str_cat.h"

namespace waypost::load {
namespace {

// From 0 up to 1.
double Fraction(Random& random) { return std::ldexp(static_cast<double>(random() >> 11), -53); }

}  // namespace

absl::StatusOr<RangedTrips> RangedTrips::Create(const Places& places, const DistanceRange& range) {
  std::vector<Places::Site> sites = places.Sites();
  if (sites.empty()) {
    return absl::FailedPreconditionError("a range of distances needs a navmesh; leave it out");
  }
  RangedTrips trips(std::move(sites), range);
  // With fewer hits than this, the clients would spend their time looking for trips.
  constexpr int kTries = 100'000;
  constexpr int kLeastHits = 100;
  Random random;
  for (int tries = 0, hits = 0; tries < kTries; ++tries) {
    if (trips.Try(random) && ++hits == kLeastHits) return trips;
  }
  return absl::FailedPreconditionError(absl::StrCat(
      "too few joined polygons lie ", range.least, " to ", range.most, " apart; change the range"));
}

RangedTrips::RangedTrips(std::vector<Places::Site> sites, const DistanceRange& range)
    : sites_(std::move(sites)), range_(range) {
  // A range that reaches beyond the world would mostly aim at nothing.
  const auto [left, right] = std::ranges::minmax(sites_, {}, &Places::Site::x);
  const auto [bottom, top] = std::ranges::minmax(sites_, {}, &Places::Site::y);
  const double diagonal = std::hypot(right.x - left.x, top.y - bottom.y);
  range_.most = std::max(range.least, std::min(range.most, diagonal));
  cell_size_ = std::max(range_.most / 4, 1e-3);

  const auto cell_of = [this](const Places::Site& site) {
    return CellAt(site.island, site.x, site.y);
  };
  std::ranges::stable_sort(sites_, {}, cell_of);
  for (uint32_t i = 0; i < sites_.size(); ++i) {
    ++runs_.try_emplace(cell_of(sites_[i]), i, 0).first->second.second;
  }
}

std::pair<Places::Place, Places::Place> RangedTrips::Pick(Random& random) const {
  while (true) {
    if (const auto trip = Try(random)) return *trip;
  }
}

RangedTrips::Cell RangedTrips::CellAt(uint32_t island, double x, double y) const {
  return {island, std::llround(x / cell_size_), std::llround(y / cell_size_)};
}

std::optional<std::pair<Places::Place, Places::Place>> RangedTrips::Try(Random& random) const {
  const Places::Site& start = sites_[Below(sites_.size(), random)];
  const double angle = 2 * std::numbers::pi * Fraction(random);
  const double reach = std::lerp(range_.least, range_.most, Fraction(random));
  const auto run = runs_.find(
      CellAt(start.island, start.x + reach * std::cos(angle), start.y + reach * std::sin(angle)));
  if (run == runs_.end()) return std::nullopt;
  const Places::Site& goal = sites_[run->second.first + Below(run->second.second, random)];
  const double apart = std::hypot(goal.x - start.x, goal.y - start.y);
  if (apart < range_.least || apart > range_.most) return std::nullopt;
  return std::pair(start.place, goal.place);
}

}  // namespace waypost::load
