#include "server/search/steering/neighbours.h"

#include <algorithm>
#include <cmath>

namespace waypost {
namespace {

// Two bodies heed each other within the sum of their sights.
double SightOf(const Body& body, const CrowdSettings& settings) {
  const double ahead = std::min(body.max_speed * settings.time_horizon, 2 * body.radius);
  return body.radius + std::max(ahead, body.max_speed * settings.time_step);
}

}  // namespace

NeighbourFinder::NeighbourFinder(std::span<const Body> bodies, const CrowdSettings& settings)
    : bodies_(bodies), settings_(settings), in_sight_(bodies.size() + 1), lists_(bodies.size()) {
  double cell = 0;
  Flat least{kInfinity, kInfinity};
  for (const Body& body : bodies) {
    cell = std::max(cell, 2 * SightOf(body, settings));
    least = {std::min(least.x, body.spot.at.x), std::min(least.y, body.spot.at.y)};
  }
  // Cells past the last count as that one, and the first has one before it.
  const auto index = [per_cell = 1 / cell](double offset) {
    return static_cast<Key>(std::min(offset * per_cell, 0x1p31)) + 1;
  };
  order_.reserve(bodies.size());
  for (const Body& body : bodies) {
    const Flat offset = body.spot.at - least;
    order_.emplace_back(index(offset.y) << 32 | index(offset.x), order_.size());
  }
  std::ranges::sort(order_);
  places_.reserve(bodies.size());
  sights_.reserve(bodies.size());
  for (const auto& [key, body] : order_) {
    places_.push_back(bodies[body].spot.at);
    sights_.push_back(SightOf(bodies[body], settings));
  }
  neighbours_.reserve(bodies.size() * settings.max_neighbours);
}

void NeighbourFinder::FindNext() {
  const size_t own = next_++;
  const Body& body = bodies_[body_at(own)];
  size_t count = 0;
  Key middle = order_[own].first - (Key{1} << 32);
  for (auto& [first, end] : windows_) {
    while (first < order_.size() && order_[first].first < middle - 1) ++first;
    while (end < order_.size() && order_[end].first <= middle + 1) ++end;
    for (size_t other = first; other < end; ++other) {
      const double sight = sights_[own] + sights_[other];
      in_sight_[count] = static_cast<uint32_t>(other);
      count += static_cast<size_t>(Squared(places_[other] - places_[own]) < sight * sight);
    }
    middle += Key{1} << 32;
  }

  std::array<Neighbour, kMost + 1> nearest;
  size_t kept = 0;
  for (const uint32_t place : std::span(in_sight_).first(count)) {
    const Body& other = bodies_[body_at(place)];
    if (place == own || std::abs(other.spot.height - body.spot.height) > settings_.agent_height)
      continue;
    const auto gap =
        static_cast<float>(Distance(places_[place], places_[own]) - body.radius - other.radius);
    const bool may_touch = gap < (body.max_speed + other.max_speed) * settings_.time_step;
    if (kept >= settings_.max_neighbours && gap >= nearest[settings_.max_neighbours - 1].gap &&
        !may_touch)
      continue;
    size_t slot = kept;
    for (; slot > 0 && nearest[slot - 1].gap > gap; --slot) nearest[slot] = nearest[slot - 1];
    nearest[slot] = {body_at(place), gap};
    kept = std::min(kept + 1, kMost);
  }
  const auto is_spare = [&](const Neighbour& neighbour) {
    return neighbour.gap >=
           (body.max_speed + bodies_[neighbour.body].max_speed) * settings_.time_step;
  };
  while (kept > settings_.max_neighbours && is_spare(nearest[kept - 1])) --kept;
  lists_[body_at(own)] = {neighbours_.size(), kept};
  neighbours_.insert(neighbours_.end(), nearest.begin(), nearest.begin() + kept);
}

}  // namespace waypost
