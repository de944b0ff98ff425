#pragma once

#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "server/search/timed/encounter.h"

namespace waypost {

// The obstacles and timetables of one query, on a clock that reads 0 at its departure.
class Forecast {
 public:
  // What the timetables say of one move.
  struct Rule {
    Hazards closed;
    std::optional<double> ride;
  };

  explicit Forecast(double departure) : departure_(departure) {}

  // Its radius includes the agent's.
  void Add(MovingObstacle obstacle);
  void Add(NodeId from, NodeId to, const Openings& openings);

  bool empty() const { return patrols_.empty() && rules_.empty(); }
  // Null if the move has no timetable.
  const Rule* RuleOf(NodeId from, NodeId to) const;
  // Adds the times at which to begin the passage meets an obstacle.
  void AddEncounters(const Passage& passage, Hazards& hazards) const;

 private:
  struct Patrol {
    MovingObstacle obstacle;
    double period;
    Box bounds;
  };

  void FindEncounters(const Passage& passage, Hazards& hazards) const;

  double departure_;
  std::vector<Patrol> patrols_;
  // What repeats brings a search back to the same passages, so their encounters are kept.
  bool repeats_ = false;
  mutable absl::flat_hash_map<std::array<double, 7>, Hazards> encounters_;
  mutable size_t kept_spans_ = 0;
  absl::flat_hash_map<std::pair<NodeId, NodeId>, Rule> rules_;
};

}  // namespace waypost
