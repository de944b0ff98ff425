#pragma once

#include <cstdint>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "client/load/places.h"

namespace waypost::load {

// How far apart the ends of a trip are, in a straight line as seen from above.
struct DistanceRange {
  double least = 0;
  double most = 0;
};

// Picks trips whose ends are joined, and lie within a range of each other. Thread-safe.
class RangedTrips {
 public:
  // Fails with FAILED_PRECONDITION unless the graph is a navmesh that has enough such trips.
  static absl::StatusOr<RangedTrips> Create(const Places& places, const DistanceRange& range);

  std::pair<Places::Place, Places::Place> Pick(Random& random) const;

 private:
  // An island, and a square of it.
  using Cell = std::tuple<uint32_t, int64_t, int64_t>;

  RangedTrips(std::vector<Places::Site> sites, const DistanceRange& range);

  Cell CellAt(uint32_t island, double x, double y) const;
  std::optional<std::pair<Places::Place, Places::Place>> Try(Random& random) const;

  std::vector<Places::Site> sites_;  // Cell by cell.
  DistanceRange range_;
  double cell_size_ = 1;
  // Where a cell's sites start, and how many there are.
  absl::flat_hash_map<Cell, std::pair<uint32_t, uint32_t>> runs_;
};

}  // namespace waypost::load
