#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "server/search/steering/body.h"

namespace waypost {

struct Neighbour {
  uint32_t body = 0;
  // Between the two discs; negative if they overlap.
  float gap = 0;
};

// Finds who is near whom. It sorts the bodies by rows of square cells and sweeps along those, so it
// needs no table of cells, however far apart they stand.
class NeighbourFinder {
 public:
  static constexpr size_t kMost = 16;

  // The arguments must outlive it.
  NeighbourFinder(std::span<const Body> bodies, const CrowdSettings& settings);

  bool done() const { return next_ == order_.size(); }
  // Finds those of one more body.
  void FindNext();

  // The bodies, with those that are near each other close together.
  uint32_t body_at(size_t place) const { return order_[place].second; }
  // Nearest first: the few that it looks ahead for, and all that it could touch in this step.
  std::span<const Neighbour> Of(uint32_t body) const {
    return std::span(neighbours_).subspan(lists_[body].first, lists_[body].second);
  }

 private:
  // In cells, with the row in the high half.
  using Key = uint64_t;

  std::span<const Body> bodies_;
  const CrowdSettings& settings_;
  std::vector<std::pair<Key, uint32_t>> order_;
  // These are in that order.
  std::vector<Flat> places_;
  std::vector<double> sights_;
  // For the row before, its own and the next: the bodies in the three cells there.
  std::array<std::pair<size_t, size_t>, 3> windows_{};
  size_t next_ = 0;
  std::vector<uint32_t> in_sight_;
  std::vector<Neighbour> neighbours_;
  std::vector<std::pair<uint32_t, uint32_t>> lists_;
};

}  // namespace waypost
