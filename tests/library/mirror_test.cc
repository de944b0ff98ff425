// A mirror of a real server.

#include "waypost/mirror.h"

#include <atomic>
#include <csignal>
#include <map>
#include <optional>
#include <set>
#include <thread>

#include "tests/library/grid_message.h"
#include "tests/support/navmesh/square_mesh.h"
#include "tests/support/oracle.h"
#include "tests/support/public_data.h"
#include "tests/support/server/served_test.h"
#include "tests/support/worlds.h"
#include "waypost/shapes.h"
#include "waypost/spatial.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;

class MirrorTest : public ::testing::Test {
 protected:
  MirrorTest()
      : server_(std::in_place, SetupOn(0)),
        options_(PatientOptions(server_->address())),
        client_(options_) {}

  ServerSetup SetupOn(int port) const {
    return {.flags = {"--data-dir", data_.path()}, .port = port};
  }
  void Kill() {
    port_ = server_->port();
    server_.reset();
  }
  void Restart() { server_.emplace(SetupOn(port_)); }
  std::unique_ptr<Mirror> Follow(const std::vector<std::string>& graphs) {
    return Must(Mirror::Follow(options_, graphs));
  }
  static absl::StatusOr<v1::PathReply> Across(Mirror& mirror, const std::string& graph) {
    return mirror.FindPath(MakeQuery(graph, At(0, 0), At(2, 0)));
  }

  TemporaryFolder data_;
  int port_ = 0;
  std::optional<ServerProcess> server_;
  ClientOptions options_;
  Client client_;
};

// Asks a mirror all the while, and keeps the costs that it gave for each version and trip.
class Asker {
 public:
  Asker(Mirror& mirror, std::vector<v1::PathQuery> queries)
      : queries_(std::move(queries)), thread_([this, &mirror] {
          for (size_t i = 0; !stopping_; ++i) {
            const v1::PathReply reply = Must(mirror.FindPath(queries_[i % queries_.size()]));
            stale_ += static_cast<int>(reply.stale());
            costs_[{reply.graph_version(), i % queries_.size()}].insert(
                reply.outcome() == v1::OUTCOME_FOUND ? reply.cost() : kInfinity);
            std::this_thread::sleep_for(std::chrono::microseconds(100));
          }
        }) {}
  ~Asker() { Stop(); }

  // `right(version, query)` gives the cost that a reply must have had. Gives the versions seen.
  size_t Check(const std::function<double(uint64_t, const v1::PathQuery&)>& right) {
    Stop();
    std::set<uint64_t> versions;
    for (const auto& [asked, costs] : costs_) {
      versions.insert(asked.first);
      for (const double cost : costs) {
        EXPECT_THAT(cost, ::testing::DoubleNear(right(asked.first, queries_[asked.second]), 1e-6))
            << "version " << asked.first;
      }
    }
    return versions.size();
  }
  int stale() const { return stale_; }

 private:
  void Stop() {
    stopping_ = true;
    if (thread_.joinable()) thread_.join();
  }

  const std::vector<v1::PathQuery> queries_;
  std::map<std::pair<uint64_t, size_t>, std::set<double>> costs_;
  std::atomic<bool> stopping_ = false;
  std::atomic<int> stale_ = 0;
  std::thread thread_;
};

TEST_F(MirrorTest, IsRightForTheVersionItNamesUnderEditsAndKills) {
  constexpr int kSide = 16;
  Dice dice(1);
  std::vector<std::string> rows = RandomWalls(dice, kSide, kSide);
  std::map<uint64_t, std::vector<std::string>> grids{
      {Must(client_.UploadGraph("grid", GridMessage(rows))).version(), rows}};
  // A crate stands in a passage of one square, so the way is straight or shut.
  Must(client_.UploadGraph("mesh", DrawMesh({"........"})));
  std::map<uint64_t, int> crates{{Must(client_.Fork("mesh", "mesh-1")).version(), -1}};
  std::vector<v1::PathQuery> on_grid;
  std::vector<v1::PathQuery> on_mesh;
  for (int i = 1; i < 8; ++i) {
    on_grid.push_back(
        MakeQuery("grid", AtNode(dice.Node(kSide * kSide)), AtNode(dice.Node(kSide * kSide))));
    on_mesh.push_back(MakeQuery("mesh-1", At(1, 5), At(10 * i + 1, 5)));
  }
  const std::unique_ptr<Mirror> mirror = Follow({"grid", "mesh-*"});
  Asker grid_asker(*mirror, on_grid);
  Asker mesh_asker(*mirror, on_mesh);
  const auto has_caught_up = [&] {
    return mirror->CheckConnected().ok() &&
           Must(mirror->DescribeGraph("grid")).version() == grids.rbegin()->first &&
           Must(mirror->DescribeGraph("mesh-1")).version() == crates.rbegin()->first;
  };

  for (int round = 1; round <= 300; ++round) {
    if (dice.Chance(0.05)) {
      rows = RandomWalls(dice, kSide, kSide);
      grids[Must(client_.UploadGraph("grid", GridMessage(rows))).version()] = rows;
    }
    const uint32_t x = dice.Node(kSide);
    const uint32_t y = dice.Node(kSide);
    rows[y][x] = rows[y][x] == '#' ? '.' : '#';
    const v1::Rectangle cell = edits::Cells(x, y);
    grids[Must(client_.Edit("grid", {rows[y][x] == '#' ? edits::Block(cell) : edits::Open(cell)}))
              .version()] = rows;
    const int square = dice.Between(0, 7);
    v1::Shape crate;
    *crate.mutable_box() = edits::Volume(Xyz(10 * square + 4, -1, -1), Xyz(10 * square + 6, 11, 1));
    crates[Must(client_.Edit("mesh-1", {edits::PutObstacle("crate", crate)})).version()] = square;
    if (round % 20 == 0) {
      ASSERT_TRUE(PollUntil(has_caught_up));
    }
    if (round % 50 != 45) continue;
    Kill();
    const int before = grid_asker.stale();
    if (round % 100 == 45) {
      ASSERT_TRUE(PollUntil([&] { return grid_asker.stale() > before; }));
    }
    Restart();
  }

  EXPECT_GT(grid_asker.Check([&](uint64_t version, const v1::PathQuery& query) {
    const Graph grid = DrawGrid(grids.at(version), {});
    const Oracle oracle(grid, {});
    const auto node = [&](const v1::Location& place) {
      return std::get<Grid>(grid).node(
          {static_cast<int>(place.node() % kSide), static_cast<int>(place.node() / kSide)});
    };
    return oracle.CanStandOn(node(query.start()))
               ? oracle.CostsFrom(node(query.start()))[node(query.goals(0))]
               : kInfinity;
  }),
            10);
  EXPECT_GT(mesh_asker.Check([&](uint64_t version, const v1::PathQuery& query) {
    const double length = query.goals(0).position().x() - 1;
    return crates.at(version) >= 0 && 10 * crates.at(version) < length ? kInfinity : length;
  }),
            10);
}

TEST_F(MirrorTest, AgreesWithALoneCopyOfARealTownUnderCutsAndKills) {
  SKIP_WITHOUT_PUBLIC_DATA();
  const std::filesystem::path file = PublicData() / "zones/Bastok_Markets.nav";
  Must(client_.UploadFiles("town", {file}));
  Mirror alone;
  Must(alone.UploadFiles("town", {file}));
  const auto cost_alone = [&](const v1::PathQuery& query) {
    const v1::PathReply reply = Must(alone.FindPath(query));
    return reply.outcome() == v1::OUTCOME_FOUND ? reply.cost() : kInfinity;
  };
  uint64_t seed = 0;
  const auto any_place = [&] {
    const v1::Point at =
        Must(alone.QuerySpace(spatial::RandomPoint("town", ++seed))).point().position();
    return At(at.x(), at.y(), at.z());
  };
  std::vector<v1::PathQuery> queries;
  std::vector<v1::PathPoint> corners;
  while (queries.size() < 6) {
    const v1::Location start = any_place();
    v1::PathQuery query = MakeQuery("town", start, any_place());
    // Its cost does not depend on which indexes are ready.
    query.set_planner(v1::PLANNER_ANY_ANGLE);
    const v1::PathReply reply = Must(alone.FindPath(query));
    if (reply.points_size() < 5) continue;
    corners.insert(corners.end(), reply.points().begin() + 1, reply.points().end() - 1);
    queries.push_back(query);
  }
  std::map<std::pair<uint64_t, std::string>, double> right;
  std::set<double> costs;
  const auto note = [&](uint64_t version) {
    for (const v1::PathQuery& query : queries)
      costs.insert(right[{version, query.DebugString()}] = cost_alone(query));
  };
  note(1);
  const std::unique_ptr<Mirror> mirror = Follow({"town"});
  Asker asker(*mirror, queries);

  Dice dice(1);
  for (int round = 1; round <= 60; ++round) {
    const v1::PathPoint& corner = corners[dice.Node(static_cast<NodeId>(corners.size()))];
    const v1::Edit cut =
        edits::PutObstacle("crate-" + std::to_string(round % 5),
                           shapes::Cylinder(Xyz(corner.x(), corner.y() - 1, corner.z()), 1, 3));
    Must(alone.Edit("town", {cut}));
    const uint64_t version = Must(client_.Edit("town", {cut})).version();
    note(version);
    if (round % 4 == 0) {
      ASSERT_TRUE(
          PollUntil([&] { return Must(mirror->FindPath(queries[0])).graph_version() == version; }));
    }
    if (round % 20 != 10) continue;
    Kill();
    Restart();
  }

  EXPECT_GT(costs.size(), 30);
  EXPECT_GT(asker.Check([&](uint64_t version, const v1::PathQuery& query) {
    return right.at({version, query.DebugString()});
  }),
            5);
}

TEST_F(MirrorTest, SeesItsOwnWritesAndAnyVersionThatItIsAskedFor) {
  Must(client_.UploadGraph("yard", GridMessage({"..."})));
  const std::unique_ptr<Mirror> mirror = Follow({"yard"});
  for (int round = 2; round < 30; round += 2) {
    Must(mirror->Edit("yard", {edits::Block(edits::Cells(1, 0))}));
    EXPECT_EQ(Must(Across(*mirror, "yard")).outcome(), v1::OUTCOME_UNREACHABLE);
    v1::PathQuery query = MakeQuery("yard", At(0, 0), At(2, 0));
    query.set_min_version(Must(client_.Edit("yard", {edits::Open(edits::Cells(1, 0))})).version());
    EXPECT_EQ(Must(mirror->FindPath(query)).cost(), 2);
    query.set_min_version(1000);
    EXPECT_EQ(mirror->FindPath(query).status().code(), absl::StatusCode::kOutOfRange);
  }
}

TEST_F(MirrorTest, FollowsInstancesAndPortalsAsTheyComeAndGo) {
  Must(client_.UploadGraph("yard", GridMessage({"..."})));
  const std::unique_ptr<Mirror> mirror = Follow({"yard*"});
  Must(client_.Fork("yard", "yard-1"));
  Must(client_.Fork("yard", "other"));
  Require(client_.PutPortal(FromJson<v1::Portal>(
      R"({"name": "p", "cost": 5, "source": {"graph": "yard", "place": {"node": 2}}, "target": {"graph": "yard-1", "place": {"node": 0}}})")));
  const auto route = FromJson<v1::RouteQuery>(
      R"({"start": {"graph": "yard", "place": {"node": 0}}, "goal": {"graph": "yard-1", "place": {"node": 2}}})");
  ASSERT_TRUE(
      PollUntil([&] { return mirror->FindRoute(route).value_or(v1::RouteReply()).cost() == 9; }));
  EXPECT_THAT(std::string(Across(*mirror, "other").status().message()),
              HasSubstr("does not follow"));
  Require(client_.DeleteGraph("yard-1"));
  Require(mirror->CatchUp());
  EXPECT_EQ(Across(*mirror, "yard-1").status().code(), absl::StatusCode::kNotFound);
}

TEST_F(MirrorTest, TakesTheGraphsOfAServerThatHasStartedAfresh) {
  Must(client_.UploadGraph("yard", GridMessage({"..."})));
  Must(client_.Edit("yard", {edits::SetCost(edits::Cells(1, 0), 5)}));
  Must(client_.Fork("yard", "yard-1"));
  const std::unique_ptr<Mirror> mirror = Follow({"yard*"});
  Kill();
  server_.emplace(ServerSetup{.port = port_});
  Must(client_.UploadGraph("yard", GridMessage({".#."})));
  ASSERT_TRUE(PollUntil([&] {
    const absl::StatusOr<v1::PathReply> reply = Across(*mirror, "yard");
    return reply.ok() && reply->outcome() == v1::OUTCOME_UNREACHABLE &&
           !Across(*mirror, "yard-1").ok();
  }));
  EXPECT_EQ(Must(Across(*mirror, "yard")).graph_version(), 1);
}

TEST_F(MirrorTest, SaysWhenTheServerHangsAndGoesOnAnswering) {
  Must(client_.UploadGraph("yard", GridMessage({"..."})));
  const std::unique_ptr<Mirror> mirror = Follow({"yard"});
  Freeze(*server_);
  ASSERT_TRUE(PollUntil([&] { return Must(Across(*mirror, "yard")).stale(); }));
  EXPECT_THAT(std::string(mirror->CheckConnected().message()), HasSubstr("does not answer"));
  server_->Signal(SIGCONT);
  EXPECT_TRUE(PollUntil([&] { return !Must(Across(*mirror, "yard")).stale(); }));
}

TEST_F(MirrorTest, LetsAnInstanceExpireOnceNobodyAsks) {
  Must(client_.UploadGraph("yard", GridMessage({"..."})));
  const std::unique_ptr<Mirror> mirror = Follow({"yard*"});
  Must(mirror->Fork("yard", "yard-1", {.expire_after_idle = std::chrono::seconds(5)}));
  for (int i = 0; i < 80; ++i) {
    ASSERT_TRUE(Across(*mirror, "yard-1").ok()) << i;
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
  EXPECT_TRUE(PollUntil([&] { return Must(mirror->ListGraphs()).size() == 1; }));
}

TEST_F(MirrorTest, RefusesToOpenWithoutItsGraphsOrItsServer) {
  EXPECT_EQ(Mirror::Follow(options_, {"typo"}).status().code(), absl::StatusCode::kNotFound);
  EXPECT_EQ(Mirror::Follow(options_, {}).status().code(), absl::StatusCode::kInvalidArgument);
  EXPECT_EQ(Mirror::Follow(options_, {"a*b"}).status().code(), absl::StatusCode::kInvalidArgument);
  Kill();
  EXPECT_EQ(Mirror::Follow(options_, {"*"}).status().code(), absl::StatusCode::kUnavailable);
}

}  // namespace
}  // namespace waypost::testing
