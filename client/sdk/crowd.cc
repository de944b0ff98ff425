#include "waypost/crowd.h"

#include <algorithm>
#include <cmath>

#include "common/status_macros.h"
#include "waypost/answer.h"

namespace waypost {
namespace {

constexpr int kShownCorners = 4;
// A push often passes by itself, and a path for each one would cost more than the steps do.
constexpr double kSecondsBetweenPaths = 0.5;
// How long one waits at a link for others to leave its far end.
constexpr double kSecondsAtLink = 3;

// The low bits of the priority that is sent are for lots.
constexpr int kLotBits = 16;
// An agent is stuck if it gets less than two radii on between two checks, and draws a lot after
// several such. Where more than a few are stuck, fewer of them draw.
constexpr double kSecondsBetweenChecks = 3;
constexpr int kChecksBeforeLot = 4;
constexpr double kFewStuck = 15;

double HeightOf(const v1::SteerQuery& query) {
  return query.agent_height() == 0 ? 2 : query.agent_height();
}

double Between(const v1::Point& a, const v1::Point& b) {
  return std::sqrt(std::pow(a.x() - b.x(), 2) + std::pow(a.y() - b.y(), 2) +
                   std::pow(a.z() - b.z(), 2));
}

}  // namespace

void Crowd::Member::SetOut() {
  needs_path = goal.has_value();
  has_arrived = gathered = false;
  state = goal ? State::kWalking : State::kIdle;
}

size_t Crowd::Add(const v1::Point& position, double radius, double max_speed, uint32_t priority) {
  v1::CrowdAgent& agent = *query_.add_agents();
  *agent.mutable_position() = position;
  agent.set_radius(radius);
  agent.set_max_speed(max_speed);
  agent.set_priority(std::min<uint32_t>(priority, UINT16_MAX) << kLotBits);
  members_.emplace_back().priority = agent.priority();
  return members_.size() - 1;
}

void Crowd::Remove(size_t agent) {
  query_.mutable_agents()->SwapElements(static_cast<int>(agent), query_.agents_size() - 1);
  query_.mutable_agents()->RemoveLast();
  std::swap(members_[agent], members_.back());
  members_.pop_back();
}

void Crowd::SetGoal(size_t agent, const v1::Point& goal, double stop_distance) {
  Member& member = members_[agent];
  member.goal = goal;
  member.stop_distance = stop_distance;
  member.SetOut();
}

void Crowd::ClearGoal(size_t agent) {
  Member idle;
  idle.priority = members_[agent].priority;
  members_[agent] = std::move(idle);
  At(agent).set_priority(members_[agent].priority);
  ShowCorners(agent);
}

void Crowd::SetPosition(size_t agent, const v1::Point& position) {
  Member& member = members_[agent];
  // A game's physics may correct each place on each tick, above all its height, which must not
  // break up a gathering.
  const double slack = At(agent).radius() + HeightOf(query_) / 2;
  if (member.has_arrived && Between(At(agent).position(), position) > slack) member.SetOut();
  *At(agent).mutable_position() = position;
  At(agent).clear_node();
}

void Crowd::SetMaxSpeed(size_t agent, double max_speed) { At(agent).set_max_speed(max_speed); }

absl::Status Crowd::Step() {
  RETURN_IF_ERROR(FindPaths());
  ASSIGN_OR_RETURN(const v1::SteerReply reply, steer_(query_));
  if (reply.agents_size() != query_.agents_size()) {
    return absl::InternalError("the reply lacks some of the agents");
  }
  stuck_ = static_cast<size_t>(
      std::ranges::count_if(members_, [](const Member& member) { return member.stuck > 0; }));
  for (size_t agent = 0; const v1::Steering& step : reply.agents()) {
    TakeStep(agent++, step, reply.graph_version());
  }
  arrivals_.reset();
  for (size_t agent = 0; agent < size(); ++agent) {
    if (members_[agent].unchecked >= kSecondsBetweenChecks) CheckProgress(agent);
  }
  return absl::OkStatus();
}

absl::Status Crowd::FindPaths() {
  constexpr size_t kBatchSize = 64;
  if (!cell_size_) {
    ASSIGN_OR_RETURN(const v1::GraphInfo graph, describe_(query_.graph()));
    cell_size_ = graph.has_grid() ? graph.grid().cell_size() : 0;
  }
  for (size_t next = 0; next < size();) {
    v1::PathBatch batch;
    std::vector<size_t> asked;
    for (; next < size() && asked.size() < kBatchSize; ++next) {
      if (!members_[next].needs_path) continue;
      asked.push_back(next);
      *batch.add_queries() = QueryFor(next);
    }
    if (asked.empty()) break;
    ASSIGN_OR_RETURN(const v1::PathBatchReply reply, find_paths_(batch));
    for (size_t i = 0; i < asked.size() && std::cmp_less(i, reply.results_size()); ++i) {
      TakePath(asked[i], reply.results(static_cast<int>(i)));
    }
  }
  return absl::OkStatus();
}

v1::PathQuery Crowd::QueryFor(size_t agent) const {
  v1::PathQuery query;
  query.set_graph(query_.graph());
  *query.mutable_start()->mutable_position() = this->agent(agent).position();
  *query.add_goals()->mutable_position() = members_[agent].goal.value_or(v1::Point());
  *query.mutable_agent() = query_.agent();
  *query.mutable_zones() = query_.zones();
  *query.mutable_open_doors() = query_.open_doors();
  query.set_snap_distance(query_.has_snap_distance()
                              ? query_.snap_distance()
                              : HeightOf(query_) + this->agent(agent).radius());
  if (cell_size_ > 0.0) query.set_shape(v1::PATH_SHAPE_SMOOTHED);
  query.set_partial(true);
  return query;
}

void Crowd::TakePath(size_t agent, const v1::PathResult& result) {
  Member& member = members_[agent];
  const v1::PathReply& path = result.reply();
  member.needs_path = false;
  member.waited = 0;
  member.version = path.graph_version();
  member.reaches_goal = path.outcome() == v1::OUTCOME_FOUND;
  member.error = result.has_error() ? ToStatus(result.error()) : absl::OkStatus();
  member.corners.clear();
  // The first point is where it stands, which is needed only as a goal or the start of a link.
  const int first = path.points_size() > 1 && !path.points(1).link() ? 1 : 0;
  for (int i = path.points_size() - 1; i >= first; --i) {
    Corner& corner = member.corners.emplace_back();
    corner.at.set_x(path.points(i).x());
    corner.at.set_y(path.points(i).y());
    corner.at.set_z(path.points(i).z());
    corner.link = i > 0 && path.points(i).link();
  }
  // A path on a grid ends in the middle of the goal's cell.
  if (cell_size_ > 0.0 && member.goal && !member.corners.empty()) {
    v1::Point& end = member.corners.front().at;
    if (std::max(std::abs(end.x() - member.goal->x()), std::abs(end.y() - member.goal->y())) <
        cell_size_.value_or(0) / 2) {
      end.set_x(member.goal->x());
      end.set_y(member.goal->y());
    }
  }
  ShowCorners(agent);
}

void Crowd::ShowCorners(size_t agent) {
  const Member& member = members_[agent];
  v1::CrowdAgent& shown = At(agent);
  shown.clear_route();
  auto corner = member.corners.rbegin();
  for (; corner != member.corners.rend() && !corner->link && shown.route_size() < kShownCorners;
       ++corner) {
    *shown.add_route() = corner->at;
  }
  const bool to_goal = corner == member.corners.rend();
  // Right of way goes by the last point, which must therefore stay the same.
  if (!to_goal && !corner->link) *shown.add_route() = member.corners.front().at;
  shown.set_stop_distance(to_goal ? member.stop_distance : corner->link ? shown.radius() : 0);
}

void Crowd::TakeStep(size_t agent, const v1::Steering& step, uint64_t version) {
  Member& member = members_[agent];
  v1::CrowdAgent& shown = At(agent);
  member.waited += query_.time_step();
  const bool may_ask = member.goal && member.waited >= kSecondsBetweenPaths;
  if (step.has_error()) {
    shown.clear_velocity();
    member.state = State::kFailed;
    member.error = ToStatus(step.error());
    return;
  }
  if (member.state == State::kFailed) {
    member.error = absl::OkStatus();
    member.SetOut();
  }
  *shown.mutable_position() = step.position();
  *shown.mutable_velocity() = step.velocity();
  shown.set_node(step.node());
  if (member.gathered && !IsNearGoal(agent, 2)) member.SetOut();
  if (member.gathered) {
    member.state = State::kArrived;
    return;
  }
  // An edit may have opened a way, or shut one further on than the agent can see.
  member.needs_path |= may_ask && (step.lost() || version != member.version);
  if (step.passed() > 0) {
    const size_t passed =
        std::min<size_t>(step.passed(), std::min<size_t>(kShownCorners, member.corners.size()));
    member.corners.resize(member.corners.size() - passed);
    ShowCorners(agent);
  }
  const size_t left = member.corners.size();
  if (step.arrived() && left > 1 && member.corners[left - 2].link) CrossLink(agent);
  member.state = !member.goal                  ? State::kIdle
                 : !member.reaches_goal        ? State::kUnreachable
                 : step.arrived() && left == 1 ? State::kArrived
                                               : State::kWalking;
  member.has_arrived |= member.state == State::kArrived;
  member.unchecked += query_.time_step();
}

void Crowd::CheckProgress(size_t agent) {
  Member& member = members_[agent];
  v1::CrowdAgent& own = At(agent);
  const double moved = Between(member.checkpoint, own.position());
  member.checkpoint = own.position();
  member.unchecked = 0;
  const bool walks = member.state == State::kWalking;
  if (walks && TouchesGathering(agent)) {
    member.gathered = member.has_arrived = true;
    CurrentArrivals().Add(agent, own);
    member.needs_path = false;
    member.corners.clear();
    ShowCorners(agent);
  }
  member.stuck = walks && !member.gathered && moved < 2 * own.radius() ? member.stuck + 1 : 0;
  // Many that stand still are a queue, which lots would only stir up.
  const double chance = std::pow(kFewStuck / static_cast<double>(std::max<size_t>(stuck_, 1)), 2);
  if (member.stuck >= kChecksBeforeLot &&
      static_cast<double>(lots_()) < chance * std::minstd_rand::max()) {
    // Right of way lasts, so a push that has failed would fail for ever.
    own.set_priority(member.priority + static_cast<uint32_t>(lots_() % (1 << kLotBits)));
  } else if (member.stuck >= kChecksBeforeLot || !walks || moved > 6 * own.radius()) {
    own.set_priority(member.priority);
  }
}

bool Crowd::IsNearGoal(size_t agent, double gatherings) const {
  const v1::CrowdAgent& own = this->agent(agent);
  // No gathering is wider than the whole crowd side by side.
  return Between(members_[agent].goal.value(), own.position()) <=
         gatherings * 3 * own.radius() * std::sqrt(size());
}

void Crowd::Arrivals::Add(size_t agent, const v1::CrowdAgent& shown) {
  by_x.emplace(shown.position().x(), agent);
  largest_radius = std::max(largest_radius, shown.radius());
}

Crowd::Arrivals& Crowd::CurrentArrivals() {
  if (arrivals_) return *arrivals_;
  Arrivals& arrivals = arrivals_.emplace(Arrivals());
  for (size_t i = 0; i < size(); ++i) {
    // One that has failed may be at no place.
    if (members_[i].has_arrived && state(i) != State::kFailed) arrivals.Add(i, agent(i));
  }
  return arrivals;
}

bool Crowd::TouchesGathering(size_t agent) {
  constexpr double kTouchingRadii = 1.5;
  if (!IsNearGoal(agent, 1)) return false;
  const v1::CrowdAgent& own = this->agent(agent);
  const v1::Point& goal = members_[agent].goal.value();
  const Arrivals& arrivals = CurrentArrivals();
  const double reach = kTouchingRadii * (own.radius() + arrivals.largest_radius);
  const auto end = arrivals.by_x.upper_bound(own.position().x() + reach);
  for (auto near = arrivals.by_x.lower_bound(own.position().x() - reach); near != end; ++near) {
    const size_t i = near->second;
    if (i == agent) continue;
    const v1::CrowdAgent& other = this->agent(i);
    const double radii = own.radius() + other.radius();
    if (Between(members_[i].goal.value(), goal) < radii / 2 &&
        Between(other.position(), own.position()) < kTouchingRadii * radii)
      return true;
  }
  return false;
}

void Crowd::CrossLink(size_t agent) {
  Member& member = members_[agent];
  const v1::Point end = member.corners[member.corners.size() - 2].at;
  const v1::CrowdAgent& own = At(agent);
  const auto is_in_the_way = [&](const v1::CrowdAgent& other) {
    return &other != &own && Between(other.position(), end) < other.radius() + own.radius();
  };
  member.at_link += query_.time_step();
  if (member.at_link < kSecondsAtLink && std::ranges::any_of(query_.agents(), is_in_the_way))
    return;
  member.at_link = 0;
  SetPosition(agent, end);
  member.corners.pop_back();
  member.corners.back().link = false;
  ShowCorners(agent);
}

}  // namespace waypost
