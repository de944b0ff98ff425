#include "server/plans/agent/real_time_agent.h"

#include <algorithm>
#include <utility>

#include "server/planners/query_graph.h"
#include "server/search/real_time/decision.h"
#include "server/search/tracer.h"

namespace waypost {

// Moves that cost nothing teach nothing, so an agent could go round them for ever.
bool RealTimeAgent::lost() const {
  constexpr uint64_t kMostFreeSteps = 32;
  constexpr uint64_t kMostSteps = 1 << 20;
  return free_steps_in_a_row_ >= kMostFreeSteps || steps_ >= kMostSteps;
}

std::optional<SearchResult> RealTimeAgent::Step(const Pinned& pinned, const EndPoints& ends,
                                                double max_cost, Scratch& scratch,
                                                uint64_t& expanded) {
  doubted_.reset();
  if (lost() || steps_ >= next_search_) return std::nullopt;
  std::optional<SearchResult> result = Decide(pinned, ends, scratch, expanded);
  if (!result) return result;
  const double whole = result->cost + (result->detail ? result->detail->remaining_cost : 0);
  if (SearchLimits{max_cost}.Affords(whole)) return result;
  doubted_ = std::make_unique<SearchResult>(*std::move(result));
  return std::nullopt;
}

SearchResult RealTimeAgent::AfterSearch(SearchResult exact, const Pinned& pinned,
                                        const EndPoints& ends, Scratch& scratch,
                                        uint64_t& expanded) {
  if (!exact.has_path()) return exact;
  next_search_ = std::max(2 * steps_, kStepsBeforeSearch);
  if (doubted_ != nullptr && !lost()) return std::move(*std::exchange(doubted_, nullptr));
  std::optional<SearchResult> result =
      lost() ? std::nullopt : Decide(pinned, ends, scratch, expanded);
  if (result) return *std::move(result);
  if (planner_ == PlannerKind::kLrta && exact.optimal() && !exact.arrival) {
    // Otherwise later trips would be drawn to the same free moves.
    services_.learned_costs.Find(*pinned.indexed->index_cache(), exact.end)
        ->Lend(pinned, [&](LearnedCosts& learned) {
          learned.Raise(ends.start.node, exact.end, exact.cost);
        });
  }
  // RTA* may have written off the only way that an edit has left.
  own_costs_ = nullptr;
  steps_ = free_steps_in_a_row_ = 0;
  next_search_ = kStepsBeforeSearch;
  return exact;
}

std::optional<SearchResult> RealTimeAgent::Decide(const Pinned& pinned, const EndPoints& ends,
                                                  Scratch& scratch, uint64_t& expanded) {
  const std::unique_ptr<QueryGraph> query_graph = MakeQueryGraph(pinned.indexed->view(), ends);
  const NodeId goal = ends.targets.all().front().node;
  NodeId old_goal = std::exchange(goal_, goal);
  const uint64_t upload = pinned.indexed->versioned_view()->upload_id;
  if (std::exchange(upload_id_, upload) != upload) old_goal = goal;
  if (planner_ == PlannerKind::kRta && old_goal != goal) own_costs_ = nullptr;
  if (planner_ != PlannerKind::kLrta && own_costs_ == nullptr) {
    own_costs_ = std::make_shared<SharedLearnedCosts>(services_.memory);
  }
  const std::shared_ptr<SharedLearnedCosts> shared_costs =
      own_costs_ ? own_costs_ : services_.learned_costs.Find(*pinned.indexed->index_cache(), goal);

  Decision decision{{goal}};
  Footprint footprint;
  const auto decide = [&](LearnedCosts& learned) {
    const Learner learner{*query_graph, learned, query_graph->start(), goal};
    if (planner_ == PlannerKind::kMts && old_goal != goal) learner.FollowGoalFrom(old_goal);
    const auto notes =
        planner_ == PlannerKind::kRta ? Learner::Notes::kSecondBest : Learner::Notes::kBest;
    decision = options_.escape_region > 0
                   ? learner.Escape(options_.escape_region, query_graph->node_count(), scratch)
                   : learner.LookAhead(std::max(options_.look_ahead, 1U), notes);
    footprint = {learned.size(), learned.bytes()};
    if (Tracer* tracer = Tracer::current()) {
      learned.ForEachAbout(goal, [&](NodeId node, double cost) { tracer->AddLesson(node, cost); });
    }
  };
  const bool kept = query_graph->start() == goal || shared_costs->Lend(pinned, decide);
  expanded += decision.expanded;
  if (!kept || decision.nodes.empty()) return std::nullopt;

  SearchResult result = query_graph->ResultAlong(decision.nodes);
  result.planner = planner_;
  result.footprint = footprint;
  ++steps_;
  free_steps_in_a_row_ = result.cost == 0 ? free_steps_in_a_row_ + 1 : 0;
  if (result.outcome == Outcome::kFound) {
    steps_ = free_steps_in_a_row_ = 0;
    next_search_ = kStepsBeforeSearch;
    return result;
  }
  result.partial_reason = Outcome::kBudgetExhausted;
  result.detail =
      std::make_shared<ResultDetail>(ResultDetail{.remaining_cost = decision.remaining});
  return result;
}

}  // namespace waypost
