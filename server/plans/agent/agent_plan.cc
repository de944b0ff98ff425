#include "server/plans/agent/agent_plan.h"

#include <algorithm>
#include <utility>

#include "common/status_macros.h"
#include "server/planners/adapters/coarse_route.h"
#include "server/planners/path_reply.h"
#include "server/queries/options_check.h"
#include "server/queries/query_check.h"

namespace waypost {
namespace {

// Two versions may sum the moves of one long route in different ways.
constexpr double kRouteTolerance = 100 * kCostTolerance;

bool ClearlyCheaper(double cost, double than) { return cost < than * (1 - kRouteTolerance); }

Flat FromAbove(const View& view, const Point& point) {
  return ToSpot(point, std::visit([](const auto& kind) { return kind.graph().up_axis(); }, view))
      .at;
}

double CheapestNewPathBetween(const ViewChange& change, const View& view, const EndPoints& ends,
                              NodeId goal) {
  const NodeId start = ends.start.node;
  if (!change.delta.lowered || start == kNoNode || goal == kNoNode) return kInfinity;
  if (change.unknown) return 0;
  return std::visit(
      [&](const auto& kind) {
        const auto box = [&](NodeId node, const Point& at) {
          if (!kind.graph().kTraits.continuous) return BoxAt(kind, node);
          const Flat flat = FromAbove(view, at);
          return Box{{flat.x, flat.y}, {flat.x, flat.y}};
        };
        return CheapestThrough(change.delta, kind, box(start, ends.start.at),
                               box(goal, ends.goals.front().at));
      },
      view);
}

// A caller cannot name a piece of a polygon. If it names the one in which its leg ends, it has got
// to that piece, whose position this gives.
std::optional<Point> PieceNamed(const View& view, const Location& reported, NodeId end) {
  const auto* id = std::get_if<uint64_t>(&reported);
  return std::visit(
      [&](const auto& kind) {
        const auto& graph = kind.graph();
        const bool piece = id != nullptr && graph.id(end) == *id && graph.Find(*id) != end;
        return piece ? std::optional(graph.position(end)) : std::nullopt;
      },
      view);
}

}  // namespace

AgentPlan::AgentPlan(uint64_t id, PlannerKind planner, PathQuery query, PlanServices& services)
    : id_(id), planner_(planner), query_(std::move(query)), services_(services), kept_(services) {
  if (!InfoOf(planner_).takes(kRealTime)) return;
  real_time_ = std::make_unique<RealTimeAgent>(
      planner_, query_.real_time.value_or(RealTimeOptions()), services);
}

// Of several reasons, the agent is told the first in their order.
void AgentPlan::Owe(PlanReason reason) { owed_ = std::min(owed_.value_or(reason), reason); }

void AgentPlan::Forget() {
  sent_path_ = {};
  sent_schedule_ = {};
  coarse_route_ = nullptr;
  kept_.LeaveField();
  kept_.GiveUpRepairs();
}

bool AgentPlan::SetTime(std::optional<double> time) {
  if (!time || query_.timing == nullptr || query_.timing->departure == *time) return false;
  auto timing = std::make_shared<Timing>(*query_.timing);
  timing->departure = *time;
  query_.timing = std::move(timing);
  return true;
}

absl::StatusOr<Pinned> AgentPlan::OwnView(const Pinned& pinned) {
  if (!query_.changes_graph()) return pinned;
  if (shared_view_ != pinned.indexed) {
    ASSIGN_OR_RETURN(own_view_, WithZones(pinned, query_, services_.limits));
    shared_view_ = pinned.indexed;
  }
  return Pinned{pinned.snapshot, own_view_};
}

absl::StatusOr<EndPoints> AgentPlan::LocateOwnEnds(const Pinned& pinned) const {
  const uint64_t most = services_.limits.max_tree_nodes;
  EndPoints ends;
  ContinueLocating(versioned_->view, query_, most, Clock::time_point::max(), ends);
  RETURN_IF_ERROR(
      CheckCount("nodes within goal_range", ends.nodes_in_range, most, "--max-tree-nodes"));
  if (query_.prefer_connected && ends.start.node != kNoNode) {
    ConnectEnds(versioned_->view, query_, {services_.indexer.ExactHierarchy(pinned)}, ends);
  }
  return ends;
}

std::optional<PlanUpdate> AgentPlan::Review(const Orders& orders,
                                            const absl::StatusOr<Pinned>& latest) {
  const absl::StatusOr<Pinned> pinned = latest.ok() ? OwnView(*latest) : latest;
  const bool commanded = std::exchange(sequence_, orders.sequence) != orders.sequence;
  const bool goal_moved = std::exchange(query_.goals.front(), orders.goal) != orders.goal;
  bool moved = std::exchange(reported_start_, orders.start) != orders.start;
  if (moved) query_.start = orders.start;
  moved = SetTime(orders.time) || moved;
  if (on_leg() && (moved || (commanded && !goal_moved))) {
    if (const std::optional<Point> end =
            PieceNamed(versioned_->view, orders.start, sent_path_.end())) {
      query_.start = *end;
      moved = true;
    }
  }
  absl::Status status = pinned.status();
  if (status.ok()) {
    if (!moved && !goal_moved && pinned->indexed->versioned_view() == versioned_)
      return std::nullopt;
    // An edit may have removed a waypoint that they name.
    status = CheckLocation("start", orders.start, *pinned->snapshot);
    status.Update(CheckLocation("goal", orders.goal, *pinned->snapshot));
  }
  if (!status.ok()) {
    if (moved || goal_moved) Owe(moved ? PlanReason::kMoved : PlanReason::kGoalMoved);
    return Fail(std::move(status));
  }

  const std::shared_ptr<const VersionedView> before =
      std::exchange(versioned_, pinned->indexed->versioned_view());
  std::shared_ptr<const ViewChange> change;
  if (before != nullptr && before != versioned_) {
    change = services_.changes.Between(*before, *versioned_);
    if (change == nullptr) {
      Forget();
      Owe(PlanReason::kBroken);
    }
  }
  absl::StatusOr<EndPoints> ends = LocateOwnEnds(*pinned);
  if (!ends.ok()) return Fail(ends.status());
  if (query_.timing != nullptr) {
    ends_ = *std::move(ends);
    if (moved || goal_moved) cause_of_change_ = moved ? PlanReason::kMoved : PlanReason::kGoalMoved;
    doubted_ = true;
    return std::nullopt;
  }
  std::optional<double> cost_before_cuts;
  if (change != nullptr && change->delta.nodes_changed && TraitsOf(versioned_->view).continuous) {
    cost_before_cuts = FollowCuts(*before, *ends, moved);
  }
  ReviewEnds(before.get(), *std::move(ends), moved, goal_moved);
  if (before == nullptr) doubted_ = true;
  if (change != nullptr) ReviewChange(*change, *before, cost_before_cuts);

  const bool shares_field = planner_ == PlannerKind::kAuto || planner_ == PlannerKind::kFlowField;
  if (needs_search() && shares_field && !has_loose_end() && goal() != kNoNode)
    kept_.StartWaiting(*versioned_, goal());
  return std::nullopt;
}

double AgentPlan::FollowCuts(const VersionedView& before, const EndPoints& ends, bool moved) {
  const auto lose_path = [this](PlanReason reason) {
    sent_path_ = {};
    Owe(reason);
  };
  if (moved && !sent_path_.empty()) {
    const Place start = Locate(before.view, query_.start, query_.snap_distance);
    if (!sent_path_.Advance(before.view, start.node)) lose_path(PlanReason::kMoved);
    sent_path_.SetPosition(FromAbove(before.view, start.at));
  }
  const double cost = sent_path_.Cost(before.view);
  if (!sent_path_.empty() && !sent_path_.Retrace(before.view, versioned_->view, ends.start)) {
    lose_path(PlanReason::kBroken);
  }
  // An end that is where it was stays on the same node, whatever that is now called.
  const auto rename = [](const Place& now, bool stays, Place& old) {
    constexpr NodeId kSomeOtherNode = kNoNode - 1;
    stays = stays || Distance(now.at, old.at) <= 100 * Hair({now.at.x, now.at.y + now.at.z});
    if (old.node != kNoNode) old.node = stays && now.node != kNoNode ? now.node : kSomeOtherNode;
  };
  rename(ends.start, !sent_path_.empty(), ends_.start);
  rename(ends.goals.front(), false, ends_.goals.front());
  kept_.LeaveField();
  return cost;
}

// An end may also come to another node because an edit changed where it snaps to.
void AgentPlan::ReviewEnds(const VersionedView* before, EndPoints ends, bool moved,
                           bool goal_moved) {
  const NodeId old_start = ends_.start.node;
  const NodeId old_goal = goal();
  const bool had_path = !sent_path_.empty();
  const auto displace = [&](bool commanded, PlanReason reason) {
    if (commanded || had_path) Owe(commanded ? reason : PlanReason::kBroken);
    doubted_ = true;
  };
  ends_ = std::move(ends);
  if (ends_.start.node != old_start &&
      !(had_path && sent_path_.Advance(before->view, ends_.start.node))) {
    sent_path_ = {};
    displace(moved, PlanReason::kMoved);
  }
  if (on_leg() && ends_.start.node == sent_path_.end()) Owe(PlanReason::kMoved);
  // A path that a limit has cut short may go on from its end.
  if (moved && query_.partial && !sent_path_.empty() && sent_.ok() && *sent_ == Outcome::kPartial &&
      ends_.start.node == sent_path_.end()) {
    doubted_ = true;
  }
  if (!on_leg() || goal_moved || goal() != old_goal) coarse_route_ = nullptr;
  if (TraitsOf(versioned_->view).continuous) {
    sent_path_.SetPosition(FromAbove(versioned_->view, ends_.start.at));
    // A polygon may be large, so a goal that stays on its own has moved all the same.
    if (goal_moved && goal() != kNoNode) Owe(PlanReason::kGoalMoved);
  }
  if (goal_moved && has_loose_end()) Owe(PlanReason::kGoalMoved);
  if (goal() != old_goal) {
    kept_.LeaveField();
    if (planner_ != PlannerKind::kLpa) kept_.GiveUpRepairs();  // Its root is the start.
    displace(goal_moved, PlanReason::kGoalMoved);
  }
}

void AgentPlan::ReviewChange(const ViewChange& change, const VersionedView& before,
                             std::optional<double> cost_before_cuts) {
  kept_.Notice(change, *versioned_);
  const Delta& delta = change.delta;
  if (delta.empty()) return;
  const View& view = versioned_->view;
  if (coarse_route_ != nullptr &&
      (change.unknown || change.sweeping || delta.nodes_changed ||
       coarse_route_->Crosses(change.nodes) ||
       ClearlyCheaper(CheapestNewPathBetween(change, view, ends_, goal()),
                      sent_path_.Cost(before.view) + coarse_route_->remaining_cost()))) {
    coarse_route_ = nullptr;
  }
  const double cheapest_new =
      CheapestNewPathBetween(change, view, ends_, sent_path_.empty() ? goal() : sent_path_.end());
  // A new way may lead to another end.
  if (has_loose_end() && delta.lowered) doubted_ = true;
  if (sent_path_.empty()) {
    const SearchLimits limits{.max_cost = query_.max_cost.value_or(kInfinity)};
    // A new way that is too dear still makes "unreachable" untrue.
    const bool matters =
        limits.Affords(cheapest_new) || !sent_.ok() || *sent_ != Outcome::kBudgetExhausted;
    if ((cheapest_new != kInfinity && matters) || delta.nodes_changed) doubted_ = true;
    return;
  }

  const double old_cost = cost_before_cuts ? *cost_before_cuts : sent_path_.Cost(before.view);
  sent_path_.Carry(before.view, view, delta.nodes_changed, cheapest_new);
  const double cost = sent_path_.Cost(view);
  if (ClearlyCheaper(old_cost, cost)) {
    sent_path_ = {};
    Owe(PlanReason::kBroken);
  } else if (goes_by_legs()) {
    return;
  } else if (ClearlyCheaper(cost, old_cost)) {
    Owe(PlanReason::kBettered);
  } else if (ClearlyCheaper(cheapest_new, cost * sent_path_.slack())) {
    doubted_ = true;
  }
}

std::unique_ptr<Replan> AgentPlan::BeginSearch(const Pinned& pinned) {
  const Corridor* corridor = nullptr;
  if (planner_ == PlannerKind::kChase && owed_ == PlanReason::kGoalMoved) {
    corridor = &sent_path_.corridor(versioned_->view);
    if (corridor->route.empty()) corridor = nullptr;
  }
  if (sent_path_.empty() || ends_.start.node != sent_path_.end()) coarse_route_ = nullptr;
  return std::make_unique<Replan>(
      Replan::Task{planner_, query_, ends_, kept_, corridor, real_time_.get(), coarse_route_},
      own_view_ != nullptr ? Pinned{pinned.snapshot, own_view_} : pinned, services_.indexer);
}

double AgentPlan::ShortfallOf(const PathReply& reply) const {
  if (!has_loose_end() || reply.points.empty()) return 0;
  return std::max(
      Distance(reply.points.back().position, ends_.goals.front().asked) - query_.goal_range, 0.0);
}

void AgentPlan::JudgePath(const PathReply& reply, double cost) {
  // On a navmesh the end of a path moves a little with the way that it is come to.
  const double shortfall = ShortfallOf(reply);
  const double rounding = 1e-6 * (1 + shortfall_);
  const bool completed = reply.outcome == Outcome::kFound && query_.partial && sent_.ok() &&
                         *sent_ == Outcome::kPartial;
  if (completed || shortfall < shortfall_ - rounding ||
      (shortfall <= shortfall_ + rounding &&
       ClearlyCheaper(cost, sent_path_.Cost(versioned_->view))) ||
      sent_path_.empty()) {
    Owe(PlanReason::kBettered);
  }
}

void AgentPlan::JudgeSchedule(const PathReply& reply) {
  const std::optional<PlanReason> cause = std::exchange(cause_of_change_, std::nullopt);
  const bool same =
      reply.arrival ? sent_schedule_.Covers(reply) : sent_.ok() && *sent_ == reply.outcome;
  if (same) return;
  const bool sooner = reply.arrival.value_or(kInfinity) < sent_schedule_.arrival();
  Owe(cause.value_or(sooner ? PlanReason::kBettered : PlanReason::kBroken));
}

std::optional<PlanUpdate> AgentPlan::Conclude(SearchResult result, const Replan& search,
                                              std::chrono::nanoseconds time) {
  kept_.StopWaiting();
  doubted_ = false;
  if (real_time_ != nullptr && !result.has_path()) real_time_->Halt();
  const View& view = versioned_->view;
  PathReply reply;
  Shaping shaping{result, {}, {}, 0, query_.agent.radius};
  shaping.saving = DescribeResult(view, query_, ends_, result, reply, &shaping.legs);
  shaping.points = reply.points;
  SentPath fresh;
  if (query_.timing != nullptr) {
    JudgeSchedule(reply);
  } else if (result.has_path()) {
    std::unique_ptr<SentLine> line =
        std::visit([&](const auto& kind) { return MakeSentLine(kind, shaping); }, view);
    // A corridor's costs are those of its moves.
    const double moves = result.turns.empty() ? result.cost : WalkCost(view, result.route);
    fresh = SentPath({std::move(result.route), moves, result.bound > 0 ? moves / result.bound : 0},
                     std::move(line));
    const double cost = result.turns.empty() ? result.cost - shaping.saving : fresh.Cost(view);
    JudgePath(reply, cost);
  } else if (!sent_.ok() || *sent_ != result.outcome) {
    // Smoothing may keep a path within `max_cost` that no planner's route is.
    if (owed_ || sent_path_.empty()) Owe(PlanReason::kBroken);
  }
  if (!owed_) return std::nullopt;

  reply.graph_version = search.pinned().snapshot->version();
  reply.stats.expanded = search.expanded();
  reply.trace = search.trace();
  reply.stats.search_nanos = static_cast<uint64_t>(time.count()) - reply.stats.build_nanos;
  reply.index_missing =
      search.index_missing() || (result.index_too_old && planner_ == PlannerKind::kHierarchical);

  sent_path_ = std::move(fresh);
  shortfall_ = ShortfallOf(reply);
  if (query_.timing != nullptr) sent_schedule_ = SentSchedule(reply);
  coarse_route_ = std::move(result.coarse_route);

  return Send(std::move(reply));
}

std::optional<PlanUpdate> AgentPlan::Fail(absl::Status status) {
  Forget();
  versioned_ = nullptr;
  shared_view_ = own_view_ = nullptr;
  ends_.start = {};
  ends_.goals.clear();
  doubted_ = false;
  if (status != sent_.status()) Owe(PlanReason::kBroken);
  if (!owed_) return std::nullopt;
  return Send(std::move(status));
}

PlanUpdate AgentPlan::Send(absl::StatusOr<PathReply> result) {
  if (result.ok()) {
    sent_ = result->outcome;
  } else {
    sent_ = result.status();
  }
  return {id_, sequence_, *std::exchange(owed_, std::nullopt), std::move(result)};
}

}  // namespace waypost
