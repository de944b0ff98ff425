#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "server/graph/route.h"
#include "server/search/best_first/best_first.h"

namespace waypost {

// A point that the agent can stand on, and the cell, waypoint or polygon that holds it.
struct Footing {
  NodeId node = kNoNode;
  Point position;
};

struct Finding {
  Footing end;
  // For a straight walk.
  bool blocked = false;
  std::optional<Point> normal;
  // For a flight.
  std::vector<PathPoint> points;
  double cost = 0;
};

// What a probe may use. It counts its work in `scratch.expanded`.
struct Allowance {
  Scratch& scratch;
  uint64_t max_nodes = 0;
};

// The search for the answer to one question about space, in slices. Its view and its scratch must
// outlive it, and nothing else may use the scratch until it ends.
class Probe {
 public:
  explicit Probe(const Allowance& allowance) : allowance_(allowance) { scratch().expanded = 0; }
  virtual ~Probe() = default;

  // Gives kFound once finding() is whole, kOverBudget or kPaused.
  virtual SearchStatus Continue(Clock::time_point pause_at) = 0;
  Finding& finding() { return finding_; }

 protected:
  Scratch& scratch() const { return allowance_.scratch; }
  bool spent() const { return scratch().expanded >= allowance_.max_nodes; }

  // Calls `step()` until it gives false.
  template <typename Work>
  static SearchStatus Repeat(Clock::time_point pause_at, Work step) {
    constexpr int kClockInterval = 8;
    do {
      for (int i = 0; i < kClockInterval; ++i) {
        if (!step()) return SearchStatus::kFound;
      }
    } while (Clock::now() < pause_at);
    return SearchStatus::kPaused;
  }

  // The same, where each step counts as a node.
  template <typename Work>
  SearchStatus RepeatCounted(Clock::time_point pause_at, Work step) {
    bool more = true;
    const SearchStatus status = Repeat(pause_at, [&] {
      if (spent()) return false;
      ++scratch().expanded;
      more = step();
      return more;
    });
    return status == SearchStatus::kFound && more ? SearchStatus::kOverBudget : status;
  }

  // After BeginSearch, calls `visit(node)` once for each node within `max_cost`, cheapest first.
  template <SearchSpace Space, typename Visit>
  SearchStatus Flood(const Space& space, double max_cost, Clock::time_point pause_at, Visit visit) {
    const auto is_one_too_many = [&](NodeId node) {
      if (spent()) return true;
      visit(node);
      return false;
    };
    const SearchStatus status = ContinueSearch(space, ZeroHeuristic(), {{.max_cost = max_cost}},
                                               is_one_too_many, pause_at, scratch());
    if (status == SearchStatus::kPaused) return status;
    return status == SearchStatus::kFound ? SearchStatus::kOverBudget : SearchStatus::kFound;
  }

 private:
  Allowance allowance_;
  Finding finding_;
};

}  // namespace waypost
