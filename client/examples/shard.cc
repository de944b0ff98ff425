// A game loop in miniature: guards patrol the sample harbor, and no tick waits for a path.
//
//   waypost-example-shard client/examples/harbor.map [HOST:PORT]

#include <array>
#include <chrono>
#include <cstdlib>
#include <deque>
#include <iostream>
#include <map>
#include <thread>
#include <vector>

#include "waypost/client.h"

namespace {

constexpr char kGraph[] = "example/harbor";
constexpr size_t kGuards = 100;
constexpr size_t kRoundsEach = 3;
constexpr std::chrono::milliseconds kTick{10};

struct Spot {
  double x = 0;
  double y = 0;
};
constexpr std::array<Spot, 5> kPosts = {{{3, 2}, {36, 2}, {68, 20}, {31, 14}, {6, 18}}};

struct Guard {
  size_t post = 0;  // Where it stands, or is going.
  size_t rounds = 0;
  Spot spot;
  std::deque<Spot> route;
  bool waiting = false;
};

class Shard {
 public:
  explicit Shard(waypost::Client& client) : client_(client), guards_(kGuards) {
    for (size_t i = 0; i < kGuards; ++i) {
      guards_[i].post = i % kPosts.size();
      guards_[i].spot = kPosts[guards_[i].post];
    }
  }

  absl::Status Tick() {
    for (const waypost::Answer& answer : client_.Collect()) {
      if (!answer.reply.ok()) return answer.reply.status();
      Follow(*answer.reply, *askers_.extract(answer.ticket).mapped());
    }
    for (Guard& guard : guards_) {
      if (!guard.route.empty()) {
        guard.spot = guard.route.front();
        guard.route.pop_front();
      } else if (!guard.waiting && guard.rounds < kRoundsEach) {
        if (absl::Status asked = AskForNextPost(guard); !asked.ok()) return asked;
      }
    }
    return absl::OkStatus();
  }

  bool done() const { return answers_ == kGuards * kRoundsEach; }
  size_t paths_found() const { return paths_found_; }

 private:
  absl::Status AskForNextPost(Guard& guard) {
    guard.post = (guard.post + 1) % kPosts.size();
    const Spot goal = kPosts[guard.post];
    const absl::StatusOr<waypost::Ticket> ticket = client_.Submit(waypost::MakeQuery(
        kGraph, waypost::At(guard.spot.x, guard.spot.y), waypost::At(goal.x, goal.y)));
    if (!ticket.ok()) return ticket.status();
    guard.waiting = true;
    askers_[*ticket] = &guard;
    return absl::OkStatus();
  }

  // Having no path is an outcome, not an error: the guard stays, and tries the post after.
  void Follow(const waypost::v1::PathReply& reply, Guard& guard) {
    guard.waiting = false;
    ++guard.rounds;
    ++answers_;
    if (reply.outcome() != waypost::v1::OUTCOME_FOUND) return;
    ++paths_found_;
    for (const waypost::v1::PathPoint& point : reply.points()) {
      guard.route.push_back({point.x(), point.y()});
    }
  }

  waypost::Client& client_;
  std::vector<Guard> guards_;
  std::map<waypost::Ticket, Guard*> askers_;
  size_t answers_ = 0;
  size_t paths_found_ = 0;
};

absl::Status Run(const char* map_file, const char* address) {
  waypost::Client client({.address = address});
  absl::Status status = client.UploadFiles(kGraph, {map_file}).status();
  Shard shard(client);
  int ticks = 0;
  for (; status.ok() && !shard.done(); ++ticks) {
    status = shard.Tick();
    std::this_thread::sleep_for(kTick);
  }
  if (!status.ok()) return status;
  std::cout << kGuards << " guards were given " << shard.paths_found() << " paths in " << ticks
            << " ticks\n";
  return client.DeleteGraph(kGraph);
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2 && argc != 3) {
    std::cerr << "usage: waypost-example-shard client/examples/harbor.map [HOST:PORT]\n";
    return 2;
  }
  const absl::Status status = Run(argv[1], argc == 3 ? argv[2] : waypost::kDefaultAddress);
  if (!status.ok()) std::cerr << status << '\n';
  return status.ok() ? EXIT_SUCCESS : EXIT_FAILURE;
}
