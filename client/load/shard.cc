#include "client/load/shard.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "common/status_macros.h"
#include "waypost/client.h"

namespace waypost::load {
namespace {

constexpr uint32_t kChasersPerPlayer = 8;
constexpr uint32_t kAgentsPerCrowd = 250;
// How long a shard goes without looking whether the test has ended.
constexpr Timeout kLongestWait = std::chrono::milliseconds(50);

enum class Role : uint8_t { kWander, kChase, kCrowd };

struct Actor {
  // A command that the server must answer. An actor has one at a time, so that the SDK and the
  // server cannot merge two and hide the wait of the first.
  struct Question {
    Sequence sequence = 0;
    Clock::time_point asked;
  };

  Role role = Role::kWander;
  size_t player = 0;  // Whom it chases.
  Places::Place at = 0;
  Places::Place goal = 0;
  std::vector<Places::Place> ahead = {};  // The rest of its route, last step first.
  bool has_route = false;
  std::optional<Question> question = {};
};

v1::PlanSpec PlanOf(const v1::PathQuery& query) {
  v1::PlanSpec spec;
  spec.set_graph(query.graph());
  *spec.mutable_agent() = query.agent();
  spec.set_planner(query.planner());
  spec.set_shape(v1::PATH_SHAPE_EVERY_NODE);
  if (query.has_snap_distance()) spec.set_snap_distance(query.snap_distance());
  if (query.has_max_cost()) spec.set_max_cost(query.max_cost());
  return spec;
}

absl::Status Late() {
  return absl::DeadlineExceededError("a command to a plan got no update in time");
}

class Shard final : public ThreadWorker {
 public:
  Shard(const LoadOptions& options, const Places& places, uint32_t index)
      : options_(options),
        places_(places),
        client_({.address = options.address,
                 .credentials = options.credentials,
                 .timeout = options.timeout,
                 .max_agents = options.agents}),
        plans_(client_.OpenPlans()),
        pattern_(PlanOf(options.query)),
        random_(options.seed + 1 + index) {
    // Every shard draws the same rally points, so crowds span streams.
    Random shared(options.seed);
    std::vector<Places::Place> rallies(1 + options.agents / kAgentsPerCrowd);
    for (Places::Place& rally : rallies) rally = places_.Any(shared);
    uint32_t chasers = 0;
    for (uint32_t id = index; id < options.agents; id += options.clients) {
      Actor& actor = actors_.emplace_back(Actor{.role = DrawRole()});
      if (actor.role == Role::kCrowd) actor.goal = rallies[Below(rallies.size(), random_)];
      if (actor.role != Role::kChase) continue;
      if (chasers++ % kChasersPerPlayer == 0) players_.push_back(places_.Any(random_));
      actor.player = players_.size() - 1;
    }
  }

  absl::Status Connect() { return client_.DescribeServer().status(); }

 private:
  Role DrawRole() {
    const Roles& roles = options_.roles;
    const uint64_t draw = Below(uint64_t{roles.wander} + roles.chase + roles.crowd, random_);
    if (draw < roles.wander) return Role::kWander;
    return draw - roles.wander < roles.chase ? Role::kChase : Role::kCrowd;
  }

  void Run(Clock::time_point start) override {
    // Shards do not tick in step.
    const Schedule::Seconds interval(1 / options_.tick_rate);
    const double phase = static_cast<double>(Below(1000, random_)) / 1000;
    const Schedule ticks(start - std::chrono::round<Clock::duration>(interval * phase), interval);
    do {
      Tick();
      // A late shard skips ticks, as a game would.
      ListenUntil(ticks.Due(ticks.DueBefore(Clock::now())));
    } while (Clock::now() < end());
    AwaitLastAnswers();
    plans_.reset();
  }

  void Tick() {
    for (Places::Place& player : players_) player = places_.Beside(player, random_);
    FailQuestionsBefore(Clock::now() - sdk::Bounded(options_.timeout), Late());
    for (AgentId id = 0; id < actors_.size(); ++id) Act(id, actors_[id]);
    Record([this](LoadReport& report) { report.commands += std::exchange(commands_, 0); });
  }

  void Act(AgentId id, Actor& actor) {
    if (!actor.ahead.empty()) {
      actor.at = actor.ahead.back();
      actor.ahead.pop_back();
      Count(plans_->Move(id, LocationOf(actor.at)));
    }
    if (actor.question) return;
    const bool arrived = actor.ahead.empty();
    if (!actor.has_route || (arrived && actor.role != Role::kWander)) {
      Spawn(id, actor);
    } else if (actor.role == Role::kChase) {
      Aim(id, actor, players_[actor.player]);
    } else if (arrived) {
      Aim(id, actor, places_.Near(actor.at, random_));
    }
  }

  // Puts the actor somewhere new, as when a monster dies and another appears.
  void Spawn(AgentId id, Actor& actor) {
    if (actor.role == Role::kWander) actor.goal = places_.Any(random_);
    if (actor.role == Role::kChase) actor.goal = players_[actor.player];
    actor.at = actor.goal;
    const int walks = actor.role == Role::kWander ? 1 : 4;
    for (int i = 0; i < walks; ++i) actor.at = places_.Near(actor.at, random_);
    actor.ahead.clear();
    actor.has_route = false;
    v1::PlanSpec spec = pattern_;
    places_.Locate(actor.at, *spec.mutable_start());
    places_.Locate(actor.goal, *spec.mutable_goal());
    Ask(actor, plans_->Start(id, std::move(spec)));
  }

  void Aim(AgentId id, Actor& actor, Places::Place goal) {
    if (goal == actor.goal) return;
    actor.goal = goal;
    Ask(actor, plans_->MoveGoal(id, LocationOf(goal)));
  }

  void Ask(Actor& actor, const absl::StatusOr<Sequence>& sent) {
    Count(sent);
    if (sent.ok()) actor.question = Actor::Question{*sent, Clock::now()};
  }

  void Count(const absl::StatusOr<Sequence>& sent) {
    ++commands_;
    if (!sent.ok()) Record([&](LoadReport& report) { report.tally.AddErrors(sent.status(), 1); });
  }

  // Updates are taken as they come, so that the tick's length is no part of their latency.
  void ListenUntil(Clock::time_point time) {
    do {
      const auto left = std::chrono::ceil<Timeout>(std::min(time, end()) - Clock::now());
      Take(plans_->WaitAndCollect(std::min(left, kLongestWait)));
    } while (Clock::now() < std::min(time, end()));
  }

  void AwaitLastAnswers() {
    const Clock::time_point give_up = Clock::now() + sdk::Bounded(options_.timeout);
    const auto waits = [](const Actor& actor) { return actor.question.has_value(); };
    absl::Status status;
    while (status.ok() && std::ranges::any_of(actors_, waits)) {
      Take(plans_->WaitAndCollect(kLongestWait));
      if (!plans_->connected()) status = Connect();
      if (Clock::now() >= give_up) status.Update(Late());
    }
    FailQuestionsBefore(Clock::time_point::max(), status);
  }

  void FailQuestionsBefore(Clock::time_point time, const absl::Status& error) {
    uint64_t failed = 0;
    for (Actor& actor : actors_) {
      if (!actor.question || actor.question->asked >= time) continue;
      actor.question.reset();
      actor.has_route = false;
      ++failed;
    }
    Record([&](LoadReport& report) { report.tally.AddErrors(error, failed); });
  }

  void Take(const std::vector<v1::PlanUpdate>& updates) {
    const Clock::time_point now = Clock::now();
    Record([&](LoadReport& report) {
      for (const v1::PlanUpdate& update : updates) {
        Actor& actor = actors_.at(update.agent_id());
        if (v1::PlanReason_IsValid(update.reason())) {
          ++report.updates[static_cast<size_t>(update.reason())];
        }
        const bool answers = actor.question && update.sequence() >= actor.question->sequence;
        if (!update.has_reply()) {
          report.tally.AddErrors(ToStatus(update.error()), 1);
        } else if (answers) {
          report.tally.Add(update.reply(), now - actor.question->asked);
        }
        Follow(update.reply(), actor);
        // Without a route the goal may be off the graph, and a move of it may go unanswered.
        if (answers || !actor.has_route) actor.question.reset();
      }
    });
  }

  void Follow(const v1::PathReply& reply, Actor& actor) const {
    actor.ahead.clear();
    actor.has_route = reply.outcome() == v1::OUTCOME_FOUND;
    // The route starts where the server last knew the actor to be, and it may have walked on.
    for (auto point = reply.points().rbegin(); point != reply.points().rend(); ++point) {
      const std::optional<Places::Place> place = places_.Find(*point);
      if (place == actor.at) break;
      if (place) actor.ahead.push_back(*place);
    }
  }

  v1::Location LocationOf(Places::Place place) const {
    v1::Location location;
    places_.Locate(place, location);
    return location;
  }

  const LoadOptions& options_;
  const Places& places_;
  Client client_;
  std::unique_ptr<Plans> plans_;
  const v1::PlanSpec pattern_;
  Random random_;
  std::vector<Places::Place> players_;
  std::vector<Actor> actors_;  // By agent id.
  uint64_t commands_ = 0;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Worker>> MakeShard(const LoadOptions& options, const Places& places,
                                                  uint32_t index) {
  auto shard = std::make_unique<Shard>(options, places, index);
  RETURN_IF_ERROR(shard->Connect());
  return shard;
}

}  // namespace waypost::load
