#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>

#include "server/plans/agent/kept_state.h"
#include "server/plans/agent/replan.h"
#include "server/plans/agent/sent_path.h"
#include "server/plans/agent/sent_schedule.h"
#include "server/plans/plan_session.h"

namespace waypost {

// What all the commands for an agent so far come to.
struct Orders {
  Location start;
  Location goal;
  uint64_t sequence = 0;
  // Of the last move that had one.
  std::optional<double> time = {};
};

// One agent's plan: it knows what the agent was last sent, and decides when that no longer serves.
// For one thread at a time.
class AgentPlan {
 public:
  // `query` is for its fresh searches, and has been checked.
  AgentPlan(uint64_t id, PlannerKind planner, PathQuery query, PlanServices& services);

  // Review, Conclude and Fail give the update to send, if the agent needs one.

  // Catches up with the orders and the graph, or its absence. It does not search.
  std::optional<PlanUpdate> Review(const Orders& orders, const absl::StatusOr<Pinned>& latest);
  bool needs_search() const { return owed_.has_value() || doubted_; }

  // Call this right after a Review of the same version. Until Conclude or Fail, call nothing else.
  std::unique_ptr<Replan> BeginSearch(const Pinned& pinned);
  std::optional<PlanUpdate> Conclude(SearchResult result, const Replan& search,
                                     std::chrono::nanoseconds time);
  std::optional<PlanUpdate> Fail(absl::Status status);

 private:
  void Owe(PlanReason reason);
  void Forget();
  // Gives whether that is news to a timed plan.
  bool SetTime(std::optional<double> time);
  // The version with the plan's own zones and open doors.
  absl::StatusOr<Pinned> OwnView(const Pinned& pinned);
  // Places the ends on `versioned_`.
  absl::StatusOr<EndPoints> LocateOwnEnds(const Pinned& pinned) const;
  // Owes an update if what a search has found is to replace what was sent.
  void JudgePath(const PathReply& reply, double cost);
  void JudgeSchedule(const PathReply& reply);
  // How far short of its goal, or of the range round that, a path ends.
  double ShortfallOf(const PathReply& reply) const;
  // For a version of a continuous graph in which nodes have given way to others. Gives what the
  // rest of the path cost before.
  double FollowCuts(const VersionedView& before, const EndPoints& ends, bool moved);
  void ReviewEnds(const VersionedView* before, EndPoints ends, bool moved, bool goal_moved);
  void ReviewChange(const ViewChange& change, const VersionedView& before,
                    std::optional<double> cost_before_cuts);
  bool on_leg() const {
    return !query_.partial && !sent_path_.empty() && sent_.ok() && *sent_ == Outcome::kPartial;
  }
  // Whether it is sent its way in parts, which are not worth bettering.
  bool goes_by_legs() const {
    return real_time_ || (query_.clusters && query_.clusters->leg_by_leg);
  }
  // Whether its path may end elsewhere than on the goal's node.
  bool has_loose_end() const { return query_.partial || query_.goal_range > 0; }
  NodeId goal() const { return ends_.goals.empty() ? kNoNode : ends_.goals.front().node; }
  PlanUpdate Send(absl::StatusOr<PathReply> result);

  uint64_t id_;
  PlannerKind planner_;
  PathQuery query_;
  // As the caller gave it, whereas that of `query_` may be more exact.
  Location reported_start_ = query_.start;
  PlanServices& services_;
  uint64_t sequence_ = 0;

  // For a plan with zones or open doors: the last view without them, and with them.
  std::shared_ptr<IndexedView> shared_view_;
  std::shared_ptr<IndexedView> own_view_;

  // What `ends_`, `sent_path_` and `kept_` are right for. Null after an error.
  std::shared_ptr<const VersionedView> versioned_;
  EndPoints ends_;
  SentPath sent_path_;
  double shortfall_ = 0;
  // For a timed plan, in place of `sent_path_`; and why it would be sent another.
  SentSchedule sent_schedule_;
  std::optional<PlanReason> cause_of_change_;
  KeptState kept_;
  // Null unless the planner is a real-time one.
  std::unique_ptr<RealTimeAgent> real_time_;
  // What follows `sent_path_`, if that is a leg of a coarse route which still holds.
  std::shared_ptr<CoarseRoute> coarse_route_;

  // The gist of the last update.
  absl::StatusOr<Outcome> sent_;
  // Why the agent must be sent an update.
  std::optional<PlanReason> owed_ = PlanReason::kStarted;
  // Whether a search might find something better to send.
  bool doubted_ = false;
};

}  // namespace waypost
