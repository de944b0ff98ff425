#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "server/planners/path_search.h"
#include "server/plans/agent/kept_state.h"
#include "server/plans/agent/real_time_agent.h"
#include "server/search/incremental/chase.h"

namespace waypost {

// One search for an agent's route, in slices. It tries the ways that the plan's planner allows, the
// cheapest first. The last is always a fresh search, which needs no plan memory.
class Replan {
 public:
  // What these refer to must outlive the search, and be left alone until it ends.
  struct Task {
    PlannerKind planner;
    // For the fresh search.
    const PathQuery& query;
    const EndPoints& ends;
    KeptState& kept;
    // A route to an earlier goal that a chase may start from, or null.
    const Corridor* corridor;
    // Null but for a real-time agent.
    RealTimeAgent* real_time;
    // A coarse route whose next leg starts where the agent is, or null.
    std::shared_ptr<CoarseRoute> coarse_route;
  };

  Replan(const Task& task, Pinned pinned, Indexer& indexer);

  // Gives nothing if it paused.
  std::optional<absl::StatusOr<SearchResult>> Continue(Scratch& scratch,
                                                       Clock::time_point pause_at);
  // Whether the next slice needs the same scratch, unless it is told to Restart.
  bool holds_scratch() const { return fresh_ != nullptr; }
  void Restart() { fresh_ = nullptr; }

  const Pinned& pinned() const { return pinned_; }
  std::shared_ptr<const SearchTrace> trace() const { return tracer_ ? tracer_->Copy() : nullptr; }
  uint64_t expanded() const { return expanded_; }
  bool index_missing() const { return method_ && method_->index_missing; }

 private:
  enum class Way : uint8_t { kChase, kField, kRepair, kFresh };

  // Each gives nothing if it paused, or if it moved on to the next way.
  std::optional<SearchResult> TryNextLeg(Scratch& scratch);
  std::optional<SearchResult> TryChase(Scratch& scratch);
  std::optional<SearchResult> TryField(Clock::time_point pause_at);
  std::optional<SearchResult> TryRepair(Clock::time_point pause_at);
  std::optional<SearchResult> SearchAfresh(Scratch& scratch, Clock::time_point pause_at);

  std::optional<SearchResult> MoveOnTo(Way way);
  SearchResult Conclude(SearchStatus status, Route route, PlannerKind planner) const;
  absl::Status Choose();
  std::optional<Outcome> KnownFailure() const;
  Problem problem() const { return {*pinned_.indexed, task_.ends, limits_}; }
  const View& view() const { return pinned_.indexed->view(); }

  Task task_;
  Pinned pinned_;
  Indexer& indexer_;
  NodeId start_;
  NodeId goal_;
  SearchLimits limits_;
  // On a continuous graph the cap is on the path, which may cost far less than its moves.
  double move_cap_;
  std::unique_ptr<Tracer> tracer_;
  Way way_ = Way::kChase;
  uint64_t expanded_ = 0;
  // The value of `expanded_` when this way began.
  uint64_t expanded_before_ = 0;
  std::optional<uint64_t> repair_allowance_;
  // Saves the state that this way is growing from eviction.
  std::shared_ptr<const void> pin_;
  // Why no goal is reached, once that is known.
  std::optional<Outcome> failure_;
  std::optional<Method> method_;
  std::unique_ptr<PathSearch> fresh_;
};

}  // namespace waypost
