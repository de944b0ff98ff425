#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "absl/container/inlined_vector.h"
#include "server/graph/navmesh/mesh.h"

namespace waypost {

// A point of a navmesh where a search may end, and which of the query's goals it stands for.
struct Arrival {
  MeshPoint point;
  uint32_t goal = 0;
  // What a path to it is heading for: itself, or the middle of the goal's range. Such a path ends
  // where it comes within range, so arrivals are compared as if it went on for `length_left`.
  Flat aim = point.spot.at;
  double length_left = 0;
};

// A set of arrivals, ordered by polygon.
class Arrivals {
 public:
  void Clear() { arrivals_.clear(); }
  void Add(const Arrival& arrival) { arrivals_.push_back(arrival); }
  template <typename Predicate>
  void RemoveIf(Predicate matches) {
    arrivals_.erase(std::remove_if(arrivals_.begin(), arrivals_.end(), matches), arrivals_.end());
  }
  // Call once after the last Add.
  void Sort() {
    std::ranges::sort(arrivals_, {},
                      [](const Arrival& a) { return std::pair(PolygonOf(a), a.goal); });
  }

  std::span<const Arrival> all() const { return arrivals_; }
  std::span<const Arrival> On(PolygonId polygon) const {
    if (arrivals_.size() == 1) return all().first(PolygonOf(arrivals_[0]) == polygon ? 1 : 0);
    return std::ranges::equal_range(arrivals_, polygon, {}, PolygonOf);
  }

 private:
  static PolygonId PolygonOf(const Arrival& arrival) { return arrival.point.polygon; }

  absl::InlinedVector<Arrival, 1> arrivals_;
};

}  // namespace waypost
