// A game loop in miniature. It uploads the sample harbor and prices a patrol in one batch. Then
// guards walk it, a gate shuts across their way and opens again, and the server keeps their routes
// right. No tick waits for a path.
//
//   waypost-example-shard client/examples/harbor.map [HOST:PORT]

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdlib>
#include <deque>
#include <iomanip>
#include <iostream>
#include <memory>
#include <thread>
#include <vector>

#include "waypost/client.h"

namespace {

namespace edits = waypost::edits;
namespace v1 = waypost::v1;

constexpr char kGraph[] = "example/harbor";
constexpr size_t kGuards = 100;
constexpr std::chrono::milliseconds kTick{10};
constexpr std::chrono::seconds kPatience{60};

struct Spot {
  double x = 0;
  double y = 0;

  bool operator==(const Spot&) const = default;
  v1::Location location() const { return waypost::At(x, y); }
};
// The second lies behind the gate.
constexpr std::array<Spot, 4> kPosts = {{{3, 2}, {68, 20}, {36, 2}, {6, 18}}};

struct Guard {
  size_t post = 0;  // Where it is going.
  Spot spot;
  std::deque<Spot> route;
  bool cut_off = false;
};

class Shard {
 public:
  explicit Shard(waypost::Client& client) : plans_(client.OpenPlans()), guards_(kGuards) {}

  absl::Status Start() {
    for (waypost::AgentId id = 0; id < kGuards; ++id) {
      Guard& guard = guards_[id];
      guard.spot = kPosts[id % kPosts.size()];
      guard.post = (id + 1) % kPosts.size();
      v1::PlanSpec plan =
          waypost::MakePlan(kGraph, guard.spot.location(), kPosts[guard.post].location());
      plan.set_shape(v1::PATH_SHAPE_EVERY_NODE);
      if (const auto sent = plans_->Start(id, plan); !sent.ok()) return sent.status();
    }
    return absl::OkStatus();
  }

  template <typename Condition>
  absl::Status TickUntil(Condition done) {
    const auto deadline = std::chrono::steady_clock::now() + kPatience;
    absl::Status status;
    while (status.ok() && !done()) {
      if (std::chrono::steady_clock::now() > deadline) {
        return absl::DeadlineExceededError("the guards got no news; the server may have stopped");
      }
      status = Tick();
      std::this_thread::sleep_for(kTick);
    }
    return status;
  }

  size_t routes() const { return routes_; }
  size_t posts_reached() const { return posts_reached_; }
  ptrdiff_t cut_off() const { return std::ranges::count_if(guards_, &Guard::cut_off); }

 private:
  absl::Status Tick() {
    for (const v1::PlanUpdate& update : plans_->Collect()) {
      if (update.has_error()) return waypost::ToStatus(update.error());
      Follow(update.reply(), guards_[update.agent_id()]);
    }
    absl::Status status;
    for (waypost::AgentId id = 0; id < kGuards; ++id) {
      Guard& guard = guards_[id];
      if (!guard.route.empty()) {
        guard.spot = guard.route.front();
        guard.route.pop_front();
        status.Update(plans_->Move(id, guard.spot.location()).status());
      } else if (guard.spot == kPosts[guard.post]) {
        ++posts_reached_;
        guard.post = (guard.post + 1) % kPosts.size();
        status.Update(plans_->MoveGoal(id, kPosts[guard.post].location()).status());
      }
    }
    return status;
  }

  // Having no path is an outcome, not an error: the guard waits, and is told when there is one.
  void Follow(const v1::PathReply& reply, Guard& guard) {
    ++routes_;
    guard.cut_off = reply.outcome() != v1::OUTCOME_FOUND;
    guard.route.clear();
    for (const v1::PathPoint& point : reply.points()) {
      guard.route.push_back({point.x(), point.y()});
      // The route starts where the guard last said it was, and it may have walked on since.
      if (guard.route.back() == guard.spot) guard.route.clear();
    }
  }

  const std::unique_ptr<waypost::Plans> plans_;
  std::vector<Guard> guards_;
  size_t routes_ = 0;
  size_t posts_reached_ = 0;
};

// One call asks for every leg. Inside a tick, Submit and Collect do the same without waiting.
absl::Status PriceLegs(waypost::Client& client) {
  v1::PathBatch batch;
  for (size_t leg = 0; leg < kPosts.size(); ++leg) {
    *batch.add_queries() = waypost::MakeQuery(kGraph, kPosts[leg].location(),
                                              kPosts[(leg + 1) % kPosts.size()].location());
  }
  const absl::StatusOr<v1::PathBatchReply> answers = client.FindPaths(batch);
  if (!answers.ok()) return answers.status();
  int leg = 0;
  for (const v1::PathResult& result : answers->results()) {
    const absl::StatusOr<v1::PathReply> reply = waypost::ToReply(result);
    if (!reply.ok()) return reply.status();
    if (reply->outcome() != v1::OUTCOME_FOUND) {
      return absl::FailedPreconditionError("this map does not join the posts; use harbor.map");
    }
    std::cout << "Leg " << ++leg << " of the patrol: cost " << std::fixed << std::setprecision(2)
              << reply->cost() << '\n';
  }
  return absl::OkStatus();
}

// An edit waits for the server, so a real shard would make it off the game's thread.
absl::Status Patrol(waypost::Client& client) {
  const auto edit = [&](const v1::Edit& change) { return client.Edit(kGraph, {change}).status(); };
  Shard shard(client);
  absl::Status status = edit(edits::PutDoor("gate", {edits::Cells(66, 11, 2, 1)}));
  if (status.ok()) status = shard.Start();
  if (status.ok()) status = shard.TickUntil([&] { return shard.routes() >= kGuards; });

  if (status.ok()) status = edit(edits::ShutDoor("gate"));
  if (status.ok()) status = shard.TickUntil([&] { return shard.cut_off() > 0; });
  if (!status.ok()) return status;
  std::cout << "The gate shut, and " << shard.cut_off() << " guards were told at once\n";

  status = edit(edits::OpenDoor("gate"));
  if (!status.ok()) return status;
  status =
      shard.TickUntil([&] { return shard.cut_off() == 0 && shard.posts_reached() >= kGuards; });
  if (!status.ok()) return status;
  std::cout << "The gate opened, and " << kGuards << " guards were given " << shard.routes()
            << " routes in all\n";
  return absl::OkStatus();
}

absl::Status Run(const char* map_file, const char* address) {
  waypost::Client client({.address = address});
  const absl::StatusOr<v1::GraphInfo> graph = client.UploadFiles(kGraph, {map_file});
  if (!graph.ok()) return graph.status();
  std::cout << "Uploaded " << graph->name() << ": " << graph->node_count() << " open cells\n";
  absl::Status status = PriceLegs(client);
  if (status.ok()) status = Patrol(client);
  status.Update(client.DeleteGraph(kGraph));
  return status;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2 && argc != 3) {
    std::cerr << "usage: waypost-example-shard client/examples/harbor.map [HOST:PORT]\n";
    return 2;
  }
  const char* address = argc == 3 ? argv[2] : waypost::kDefaultAddress;
  const absl::Status status = Run(argv[1], address);
  if (absl::IsUnavailable(status)) {
    std::cerr << "No server answers at " << address << "; start waypost-server there\n";
  } else if (!status.ok()) {
    std::cerr << status << '\n';
  }
  return status.ok() ? EXIT_SUCCESS : EXIT_FAILURE;
}
