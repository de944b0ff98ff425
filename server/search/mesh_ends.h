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
};

// A set of arrivals, ordered by polygon.
class Arrivals {
 public:
  void Clear() { arrivals_.clear(); }
  void Add(const Arrival& arrival) { arrivals_.push_back(arrival); }
  // Call once after the last Add.
  void Sort() {
    std::ranges::sort(arrivals_, {},
                      [](const Arrival& a) { return std::pair(PolygonOf(a), a.goal); });
  }

  std::span<const Arrival> all() const { return arrivals_; }
  std::span<const Arrival> On(PolygonId polygon) const {
    return std::ranges::equal_range(arrivals_, polygon, {}, PolygonOf);
  }

  // The one on a polygon that is nearest `from`; null if it has none.
  const Arrival* NearestOn(PolygonId polygon, const Spot& from) const {
    const std::span<const Arrival> on = On(polygon);
    if (on.empty()) return nullptr;
    return &*std::ranges::min_element(
        on, {}, [&](const Arrival& a) { return Distance(a.point.spot, from); });
  }

 private:
  static PolygonId PolygonOf(const Arrival& arrival) { return arrival.point.polygon; }

  absl::InlinedVector<Arrival, 1> arrivals_;
};

}  // namespace waypost
