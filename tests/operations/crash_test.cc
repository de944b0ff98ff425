// Kills a server at random moments of its writes. WAYPOST_KILLS sets how many times.

#include <csignal>
#include <cstdlib>
#include <map>
#include <random>
#include <set>
#include <thread>

#include "absl/strings/str_cat.h"
#include "tests/operations/cluster.h"
#include "tests/support/navmesh/square_mesh.h"
#include "waypost/grid_reader.h"

namespace waypost::testing {
namespace {

// The cost of each cell of a square grid, row by row; 0 if it is blocked.
using Costs = std::vector<float>;
using Catalog = std::map<std::string, Costs>;

// Makes one write at a time to graphs of its own, and knows what they must then hold.
class Scribe {
 public:
  Scribe(std::string prefix, uint32_t side, double upload_chance, uint32_t seed)
      : prefix_(std::move(prefix)), side_(side), upload_chance_(upload_chance), random_(seed) {}

  void WriteUntilFailure(Client& client) {
    while (true) {
      attempted_ = acknowledged_;
      const absl::Status status = WriteOnce(client);
      if (!status.ok()) {
        EXPECT_TRUE(absl::IsUnavailable(status)) << status;
        return;
      }
      acknowledged_ = attempted_;
      ++writes_;
    }
  }

  // The write that was cut off may be there or not, but not in part.
  void Check(Client& client) {
    Catalog stored;
    for (const v1::GraphInfo& info : Must(client.ListGraphs(prefix_))) {
      const v1::DownloadGraphResponse download = Must(client.DownloadGraph(info.name()));
      const GridReader grid(download.part());
      Costs& costs = stored[info.name()];
      for (int y = 0; y < grid.height(); ++y) {
        for (int x = 0; x < grid.width(); ++x) {
          costs.push_back(grid.IsOpen(x, y) ? static_cast<float>(grid.Cost(x, y)) : 0);
        }
      }
      ASSERT_GE(info.version(), versions_[info.name()]) << info.name();
    }
    ASSERT_TRUE(stored == acknowledged_ || stored == attempted_) << prefix_;
    unacknowledged_kept_ += stored == acknowledged_ ? 0 : 1;
    acknowledged_ = std::move(stored);
  }

  int writes() const { return writes_; }
  int unacknowledged_kept() const { return unacknowledged_kept_; }

 private:
  bool Chance(double probability) { return std::bernoulli_distribution(probability)(random_); }
  uint32_t Below(uint32_t end) { return static_cast<uint32_t>(random_() % end); }
  float AnyCost() { return std::uniform_real_distribution<float>(1, 9)(random_); }
  std::string AnyName() { return absl::StrCat(prefix_, Below(3)); }

  template <typename Reply>
  absl::Status Note(const std::string& name, const absl::StatusOr<Reply>& reply) {
    if (reply.ok()) versions_[name] = reply->version();
    return reply.status();
  }

  absl::Status WriteOnce(Client& client) {
    const std::string name = AnyName();
    if (!attempted_.contains(name) || Chance(upload_chance_)) return Upload(client, name);
    if (const std::string other = AnyName(); !attempted_.contains(other)) {
      attempted_[other] = attempted_[name];
      return Note(other, client.Fork(name, other));
    }
    if (Chance(0.95)) return Edit(client, name);
    attempted_.erase(name);
    return client.DeleteGraph(name);
  }

  absl::Status Upload(Client& client, const std::string& name) {
    v1::Graph graph = DrawGrid(std::vector(side_, std::string(side_, '.')));
    Costs& costs = attempted_[name] = {};
    for (v1::GridRow& row : *graph.mutable_grid()->mutable_rows()) {
      for (uint32_t x = 0; x < side_; ++x) row.add_costs(costs.emplace_back(AnyCost()));
    }
    return Note(name, client.UploadGraph(name, graph));
  }

  absl::Status Edit(Client& client, const std::string& name) {
    std::vector<v1::Edit> changes;
    for (int i = 0; i < 40; ++i) {
      const uint32_t cell = Below(side_ * side_);
      const float cost = attempted_[name][cell] = Chance(0.3) ? 0 : AnyCost();
      const v1::Rectangle place = edits::Cells(cell % side_, cell / side_);
      changes.push_back(cost == 0 ? edits::Block(place) : edits::Open(place));
      if (cost != 0) changes.push_back(edits::SetCost(place, cost));
    }
    return Note(name, client.Edit(name, changes));
  }

  const std::string prefix_;
  const uint32_t side_;
  const double upload_chance_;
  std::mt19937 random_;
  Catalog acknowledged_;
  Catalog attempted_;
  std::map<std::string, uint64_t> versions_;
  int writes_ = 0;
  int unacknowledged_kept_ = 0;
};

int KillsWanted() {
  const char* wanted = std::getenv("WAYPOST_KILLS");  // NOLINT(concurrency-mt-unsafe)
  return wanted == nullptr ? 20 : std::stoi(wanted);
}

TEST(CrashTest, KeepsEveryAcknowledgedWriteAndNoneInPart) {
  const int kills = KillsWanted();
  const TemporaryFolder data;
  // The largest is stored in several parts. The smallest is edited until its log is compacted.
  std::vector<Scribe> scribes = {
      {"large/", 600, 0.5, 1}, {"small/", 48, 0.2, 2}, {"edited/", 64, 0, 3}};
  std::mt19937 random(4);
  for (int kill = 0;; ++kill) {
    Node node({"--data-dir", data.path(), "--index-budget-bytes=0"});
    for (Scribe& scribe : scribes) ASSERT_NO_FATAL_FAILURE(scribe.Check(node.client)) << kill;
    const auto has_written = [](const Scribe& scribe) { return scribe.writes() > 0; };
    if (kill >= kills && std::ranges::all_of(scribes, has_written)) break;
    std::vector<std::jthread> writers;
    writers.reserve(scribes.size());
    for (Scribe& scribe : scribes) {
      writers.emplace_back([&] { scribe.WriteUntilFailure(node.client); });
    }
    std::this_thread::sleep_for(std::chrono::microseconds(random() % 400'000));
    node.server.Signal(SIGKILL);
  }
  int writes = 0;
  int kept = 0;
  for (const Scribe& scribe : scribes) {
    writes += scribe.writes();
    kept += scribe.unacknowledged_kept();
  }
  std::cout << writes << " writes acknowledged; " << kept << " more stored whole but cut off\n";
}

// The same as Scribe, for a baked level and its instance.
class CutScribe {
 public:
  explicit CutScribe(std::string level) : level_(std::move(level)) {}

  void Begin(Client& client) {
    Must(client.UploadFiles("level", {level_}));
    Must(client.Fork("level", "party"));
  }
  void WriteUntilFailure(Client& client) {
    for (attempted_ = acknowledged_; true; acknowledged_ = attempted_, ++writes_) {
      if (const absl::Status status = WriteOnce(client); !status.ok()) {
        EXPECT_TRUE(absl::IsUnavailable(status)) << status;
        return;
      }
    }
  }
  void Check(Client& client) {
    Both stored;
    for (size_t i = 0; i < stored.size(); ++i) {
      const v1::Graph graph = Must(client.DownloadGraph(kNames[i])).part();
      for (const v1::Obstacle& each : graph.obstacles()) stored[i].things.insert(each.name());
      for (const v1::NamedLink& each : graph.named_links()) stored[i].things.insert(each.name());
      stored[i].lacks_tile = Must(client.DescribeGraph(kNames[i])).tile_count() == 3;
      ASSERT_EQ(graph.obstacles_size(), graph.named_links_size());
    }
    ASSERT_TRUE(stored == acknowledged_ || stored == attempted_);
    acknowledged_ = stored;
  }
  int writes() const { return writes_; }

 private:
  static constexpr std::array kNames{"level", "party"};
  struct State {
    // Each starts with the name of the graph that it was put on.
    std::set<std::string> things;
    bool lacks_tile = false;

    bool operator==(const State&) const = default;
  };
  using Both = std::array<State, 2>;

  absl::Status WriteOnce(Client& client) {
    auto& [parent, instance] = attempted_;
    const auto choice = random_() % 20;
    if (choice == 0) {
      UploadOptions options{.update = v1::TileUpdate()};
      if (std::exchange(parent.lacks_tile, !parent.lacks_tile)) {
        return client.UploadFiles("level", {level_}, options).status();
      }
      options.update->add_remove()->set_column(1);
      return client.UploadFiles("level", {}, options).status();
    }
    if (choice == 1) {
      std::erase_if(instance.things, [](const std::string& name) { return name[0] == 'l'; });
      instance.things.insert(parent.things.begin(), parent.things.end());
      instance.lacks_tile = parent.lacks_tile;
      return client.Rebase("party").status();
    }
    const char* graph = kNames[choice % 2];
    const std::string name = absl::StrCat(graph, random_() % 30);
    if (attempted_[choice % 2].things.erase(name) != 0) {
      return client.Edit(graph, {edits::RemoveObstacle(name), edits::RemoveLink(name)}).status();
    }
    attempted_[choice % 2].things.insert(name);
    const v1::Point at =
        Xyz(static_cast<double>(random_() % 36), -1, static_cast<double>(random_() % 36));
    return client
        .Edit(graph, {edits::PutObstacle(name, shapes::Cylinder(at, 2, 3)),
                      edits::AddLink(name, Xyz(3, 0, 3), Xyz(3, 0, 30))})
        .status();
  }

  const std::string level_;
  std::mt19937 random_{5};
  Both acknowledged_;
  Both attempted_;
  int writes_ = 0;
};

TEST(CrashTest, KeepsEveryAcknowledgedCutUpdateAndRebase) {
  const TemporaryFolder data;
  const TemporaryFolder files;
  CutScribe scribe(files.Write("level.obj", SquareLevel(36)));
  std::mt19937 random(6);
  for (int kill = 0;; ++kill) {
    Node node({"--data-dir", data.path()});
    if (kill == 0) scribe.Begin(node.client);
    ASSERT_NO_FATAL_FAILURE(scribe.Check(node.client)) << kill;
    if (kill >= KillsWanted() && scribe.writes() > 100) break;
    const std::jthread writer([&] { scribe.WriteUntilFailure(node.client); });
    std::this_thread::sleep_for(std::chrono::microseconds(random() % 200'000));
    node.server.Signal(SIGKILL);
  }
  std::cout << scribe.writes() << " writes acknowledged\n";
}

}  // namespace
}  // namespace waypost::testing
