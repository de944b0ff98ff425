// A thousand instances of a dungeon, each with its own doors open.

#include <malloc.h>

#include "tests/bench/bench_worlds.h"
#include "tests/bench/process_usage.h"
#include "tests/bench/races.h"
#include "tests/bench/track.h"

namespace waypost::bench {
namespace {

constexpr size_t kParties = 1000;
constexpr int kDungeonDoors = 10;

class Dungeon {
 public:
  explicit Dungeon(const Navmesh& navmesh)
      : track_(navmesh, /*indexed=*/true), oracle_(navmesh, {}) {
    testing::TripPicker picker(oracle_, 4);
    while (trips_.size() < 10 * kParties) {
      const auto far = trips_.size() % 4 == 0 ? picker.Pick(testing::kMidway) : std::nullopt;
      const testing::WorldTrip trip = far ? *far : picker.Pick(testing::kNear).value();
      const PathReply reply = track_.Ask(testing::Between(trip.start, trip.goal));
      if (reply.outcome != Outcome::kFound) continue;
      trips_.push_back(trip);
      // Doors stand where paths turn, so that they matter.
      if (reply.points.size() > 2) sites_.push_back(reply.points[reply.points.size() / 2].position);
    }
  }

  void Race(const std::string& what, bool parents_doors, Verdicts& verdicts) {
    if (parents_doors) {
      EditRequest request{"world", {}, {}, "", 0};
      for (int door = 0; door < kDungeonDoors; ++door)
        request.edits.emplace_back(AnyDoor(door, true));
      track_.engine().Edit(request).value();
      track_.engine().BuildHierarchy("world").value();
    }
    std::vector<PathQuery> on_parent;
    std::vector<PathQuery> on_instances;
    for (size_t i = 0; i < trips_.size(); ++i) {
      on_parent.push_back(testing::Between(trips_[i].start, trips_[i].goal));
      on_instances.push_back(on_parent.back());
      on_instances.back().graph = absl::StrCat("party-", i % kParties);
    }
    // Memory that was freed earlier would hide theirs.
    malloc_trim(0);
    const double before = ResidentBytes();
    for (size_t i = 0; i < kParties; ++i) AddParty(on_instances[i].graph, parents_doors);
    const double first_micros = Timed(on_instances.size(), [&] { AskAll(on_instances); })();
    // A goal behind a shut door is refused at once, which would flatter either side.
    for (size_t i = on_parent.size(); i-- > 0;) {
      if (Finds(on_parent[i]) && Finds(on_instances[i])) continue;
      on_parent.erase(on_parent.begin() + static_cast<ptrdiff_t>(i));
      on_instances.erase(on_instances.begin() + static_cast<ptrdiff_t>(i));
    }
    const std::vector<Figure> micros =
        TakeTurns({Timed(on_parent.size(), [&] { AskAll(on_parent); }),
                   Timed(on_instances.size(), [&] { AskAll(on_instances); })});
    const double kibibytes = (ResidentBytes() - before) / 1024 / kParties;
    absl::PrintF("%-28s %6d %10.1f %12.1f %14.1f %9.1f\n", what, on_parent.size(),
                 micros[0].middle(), micros[1].middle(), first_micros, kibibytes);
    verdicts.AtMost(what + ": KiB for each instance", kibibytes, 128);
    verdicts.AtMost(what + ": an instance's time over its parent's", micros[1] / micros[0], 1.5);
  }

 private:
  PutDoor AnyDoor(int number, bool shut) {
    const Point& at = sites_.at(dice_.Node(static_cast<NodeId>(sites_.size())));
    const Box volume{{at.x - 2, at.y - 2, at.z - 2}, {at.x + 2, at.y + 2, at.z + 2}};
    return {absl::StrCat("door-", number), shut, {{}, {}, {volume}}};
  }

  void AddParty(const std::string& name, bool parents_doors) {
    EditRequest request{name, {}, {}, "", 0};
    for (int door = 0; door < kDungeonDoors; ++door) {
      const bool shut = dice_.Chance(0.5);
      request.edits.push_back(parents_doors ? Edit(SetDoor{absl::StrCat("door-", door), shut})
                                            : Edit(AnyDoor(door, shut)));
    }
    track_.engine().Fork({"world", name, {}, 0}).value();
    track_.engine().Edit(request).value();
  }

  bool Finds(const PathQuery& query) { return track_.Ask(query).outcome == Outcome::kFound; }
  void AskAll(const std::vector<PathQuery>& queries) {
    for (const PathQuery& query : queries) Finds(query);
  }

  Track track_;
  testing::MeshOracle oracle_;
  testing::Dice dice_{5};
  std::vector<testing::WorldTrip> trips_;
  std::vector<Point> sites_;
};

}  // namespace

void WeighWorldInstances(const std::string& pick, Verdicts& verdicts) {
  const std::string name = pick.empty() ? "036" : pick;
  const std::optional<testing::TiledWorld> world = OpenWorld(name);
  if (!world) return;
  const Navmesh navmesh = world->Load();
  absl::PrintF("1,000 instances, each with ten doors and about half open, asked in turn.\n");
  absl::PrintF("%-28s %6s %10s %12s %14s %9s\n", "3 in 4 near, the rest midway", "trips",
               "parent, us", "instance, us", "first pass, us", "KiB each");
  Dungeon(navmesh).Race(name + ", the parent's doors", /*parents_doors=*/true, verdicts);
  Dungeon(navmesh).Race(name + ", their own doors", /*parents_doors=*/false, verdicts);
  absl::PrintF("\n");
}

}  // namespace waypost::bench
