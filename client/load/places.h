#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <random>
#include <vector>

#include "absl/status/statusor.h"
#include "waypost/v1/common.pb.h"
#include "waypost/v1/graph.pb.h"
#include "waypost/v1/path.pb.h"

namespace waypost::load {

using Random = std::mt19937_64;

// A number from 0 to `count` - 1. Unlike the standard distributions, it is the same everywhere.
inline uint64_t Below(uint64_t count, Random& random) { return random() % count; }

// Picks end points for queries, among the nodes that an agent with no abilities can use. Each kind
// of graph has its own implementation. Thread-safe.
class Places {
 public:
  // Names a node in a way of the implementation's own.
  using Place = uint64_t;
  // A place as seen from above. Moves join those of one island.
  struct Site {
    Place place = 0;
    double x = 0;
    double y = 0;
    uint32_t island = 0;
  };

  // Fails with FAILED_PRECONDITION if the graph has no usable node.
  static absl::StatusOr<std::unique_ptr<const Places>> Create(v1::Graph graph);
  virtual ~Places() = default;

  virtual Place Any(Random& random) const = 0;
  // The end of a short random walk, and so a place that can be reached.
  virtual Place Near(Place start, Random& random) const = 0;
  // One move away, or `start` if the move drawn is not possible.
  virtual Place Beside(Place start, Random& random) const = 0;
  // A nameless door over a few cells, one edge, or the polygons at one spot.
  virtual v1::Door AnyDoor(Random& random) const = 0;
  // Every place of a navmesh; none for other kinds.
  virtual std::vector<Site> Sites() const { return {}; }

  virtual void Locate(Place place, v1::Location& location) const = 0;
  // The reverse, for a point of a path. It may find none where the path needs an ability.
  virtual std::optional<Place> Find(const v1::PathPoint& point) const = 0;

 private:
  virtual bool empty() const = 0;
};

}  // namespace waypost::load
