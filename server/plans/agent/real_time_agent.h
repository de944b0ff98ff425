#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "server/planners/end_points.h"
#include "server/planners/search_result.h"
#include "server/plans/plan_services.h"

namespace waypost {

// Gives one real-time agent its next moves. Such an agent cannot tell by itself that it has no
// route, so now and then this has an exact search look.
class RealTimeAgent {
 public:
  RealTimeAgent(PlannerKind planner, RealTimeOptions options, PlanServices& services)
      : planner_(planner), options_(options), services_(services) {}

  // The ends have a target. Gives nothing if an exact search is due.
  std::optional<SearchResult> Step(const Pinned& pinned, const EndPoints& ends, double max_cost,
                                   Scratch& scratch, uint64_t& expanded);
  // Takes that search's plan, and gives the one to send.
  SearchResult AfterSearch(SearchResult exact, const Pinned& pinned, const EndPoints& ends,
                           Scratch& scratch, uint64_t& expanded);
  // The agent was told that it has no route, and must not set out again unless it has one.
  void Halt() { next_search_ = steps_; }

 private:
  static constexpr uint64_t kStepsBeforeSearch = 256;

  std::optional<SearchResult> Decide(const Pinned& pinned, const EndPoints& ends, Scratch& scratch,
                                     uint64_t& expanded);
  bool lost() const;

  const PlannerKind planner_;
  const RealTimeOptions options_;
  PlanServices& services_;
  // Null for LRTA*, which shares one.
  std::shared_ptr<SharedLearnedCosts> own_costs_;
  // Moves whose estimate passes the cap, which the agent gets if the exact search finds a route.
  std::unique_ptr<SearchResult> doubted_;
  NodeId goal_ = kNoNode;
  uint64_t upload_id_ = 0;
  // Since the agent last arrived.
  uint64_t steps_ = 0;
  uint64_t next_search_ = kStepsBeforeSearch;
  uint64_t free_steps_in_a_row_ = 0;
};

}  // namespace waypost
