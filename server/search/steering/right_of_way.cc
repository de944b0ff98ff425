#include "server/search/steering/right_of_way.h"

#include <algorithm>
#include <bit>
#include <tuple>

namespace waypost {
namespace {

// Puts a 0 between each two bits.
uint64_t Spread(uint32_t bits) {
  uint64_t wide = bits;
  wide = (wide | wide << 16) & 0x0000ffff0000ffff;
  wide = (wide | wide << 8) & 0x00ff00ff00ff00ff;
  wide = (wide | wide << 4) & 0x0f0f0f0f0f0f0f0f;
  wide = (wide | wide << 2) & 0x3333333333333333;
  return (wide | wide << 1) & 0x5555555555555555;
}

// Morton's order, in sixteenths of a unit. It repeats beyond a hundred million units.
uint64_t PlaceOnCurve(Flat at) {
  const auto cell = [](double x) {
    return static_cast<uint32_t>(static_cast<int64_t>(16 * x)) ^ 0x80000000;
  };
  return Spread(cell(at.x)) << 1 | Spread(cell(at.y));
}

}  // namespace

std::vector<uint32_t> RankByRightOfWay(std::span<const Body> bodies) {
  std::vector<std::tuple<uint64_t, uint64_t, uint32_t>> keys;
  keys.reserve(bodies.size());
  for (const Body& body : bodies) {
    const bool on_its_way = body.near_goal == kInfinity;
    const uint64_t standing =
        uint64_t{body.max_speed == 0} << 33 | uint64_t{body.priority} << 1 | uint64_t{on_its_way};
    // One that is as good as there lets others by, and comes back.
    keys.emplace_back(
        standing, on_its_way ? PlaceOnCurve(body.goal) : std::bit_cast<uint64_t>(body.near_goal),
        keys.size());
  }
  std::ranges::sort(keys);
  std::vector<uint32_t> ranking;
  ranking.reserve(keys.size());
  for (const auto& key : keys) ranking.push_back(std::get<2>(key));
  return ranking;
}

}  // namespace waypost
