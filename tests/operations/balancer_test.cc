// Replicas behind HAProxy, set up by the project's own docker/haproxy.cfg.

#include <array>
#include <atomic>
#include <thread>

#include "absl/strings/str_cat.h"
#include "tests/operations/cluster.h"

namespace waypost::testing {
namespace {

constexpr uint32_t kGraphs = 12;
constexpr uint32_t kMostEdits = 1000;
constexpr uint32_t kLength = 4 * kMostEdits;

std::string LanesName(uint32_t graph) { return absl::StrCat("zone-", graph); }
v1::PathQuery AlongLanes(uint32_t graph) {
  return MakeQuery(LanesName(graph), At(0, 0), At(kLength, 0));
}

void UploadLanes(Client& client) {
  v1::Graph graph = DrawGrid(std::vector(2, std::string(kLength + 1, '.')));
  graph.mutable_grid()->set_connectivity(v1::CONNECTIVITY_FOUR_WAY);
  for (uint32_t i = 0; i < kGraphs; ++i) Must(client.UploadGraph(LanesName(i), graph));
}

// Each edit blocks one cell in each of two lanes, further on than the last. So a version has its
// own cost, and a lost edit would show in every later one.
void CheckLanesReply(const absl::StatusOr<v1::PathReply>& reply, uint64_t least_version) {
  ASSERT_TRUE(reply.ok()) << reply.status();
  ASSERT_GE(reply->graph_version(), least_version);
  const auto edits = static_cast<int>(reply->graph_version() - 1);
  ASSERT_EQ(reply->cost(), kLength + 2.0 * edits);
  int x = 0;
  int y = 0;
  for (const auto& point : reply->points()) {
    ASSERT_TRUE(point.x() == x || point.y() == y);
    y = static_cast<int>(point.y());
    for (; x < point.x(); ++x) ASSERT_FALSE(x < 4 * edits && x % 4 == 1 + 2 * y) << x;
  }
  ASSERT_EQ(std::pair(x, y), std::pair(int{kLength}, 0));
}

// A shard that edits and queries through one client, until it is destroyed.
class BusyShard {
 public:
  explicit BusyShard(const std::string& address) : client_(PatientOptions(address)) {
    UploadLanes(client_);
    const auto repeat = [this](void (BusyShard::*step)(uint32_t)) {
      threads_.emplace_back([this, step](const std::stop_token& stop) {
        for (uint32_t i = 0; !stop.stop_requested() && !::testing::Test::HasFailure(); ++i) {
          (this->*step)(i % kGraphs);
        }
      });
    };
    for (const auto step :
         {&BusyShard::Edit, &BusyShard::Ask, &BusyShard::Ask, &BusyShard::Submit}) {
      repeat(step);
    }
  }

  void Stop() { threads_.clear(); }
  uint64_t version(uint32_t graph) const { return 1 + edits_[graph]; }
  int refused_edits() const { return refused_edits_; }

  // Returns once each graph has had a few more queries of each kind, or the test has failed.
  void AwaitQueries() {
    Await(asked_, 10 * kGraphs);
    Await(submitted_, 10);
  }
  void AwaitQueriesAndEdits() {
    for (const std::atomic<uint32_t>& edits : edits_) Await(edits, 1);
    AwaitQueries();
  }

 private:
  static void Await(const std::atomic<uint32_t>& count, uint32_t more) {
    const uint32_t goal = count + more;
    ASSERT_TRUE(PollUntil([&] { return count >= goal || ::testing::Test::HasFailure(); }));
  }

  void Edit(uint32_t graph) {
    const uint32_t x = 4 * edits_[graph];
    const std::vector changes = {edits::Block(edits::Cells(x + 1, 0)),
                                 edits::Block(edits::Cells(x + 3, 1))};
    const EditOptions options{.idempotency_key = edits::NewKey()};
    absl::StatusOr<v1::EditGraphResponse> done;
    while (
        absl::IsUnavailable((done = client_.Edit(LanesName(graph), changes, options)).status())) {
      ++refused_edits_;
    }
    ASSERT_TRUE(done.ok()) << done.status();
    ASSERT_EQ(done->version(), version(graph) + 1);
    ++edits_[graph];
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }

  void Ask(uint32_t graph) {
    const uint64_t least = version(graph);
    CheckLanesReply(client_.FindPath(AlongLanes(graph)), least);
    ++asked_;
  }

  void Submit(uint32_t /*graph*/) {
    std::map<Ticket, uint64_t> least;
    for (uint32_t i = 0; i < 3 * kGraphs; ++i) {
      const uint64_t known = version(i % kGraphs);
      least[Must(client_.Submit(AlongLanes(i % kGraphs)))] = known;
    }
    while (client_.outstanding() > 0) {
      for (const Answer& answer : client_.WaitAndCollect()) {
        CheckLanesReply(answer.reply, least.at(answer.ticket));
      }
    }
    ++submitted_;
  }

  Client client_;
  std::array<std::atomic<uint32_t>, kGraphs> edits_{};
  std::atomic<uint32_t> asked_ = 0;
  std::atomic<uint32_t> submitted_ = 0;
  std::atomic<int> refused_edits_ = 0;
  std::vector<std::jthread> threads_;
};

class BalancerTest : public ::testing::Test {
 protected:
  void StartThree(const std::vector<std::string>& flags = {}) {
    for (int place = 1; place <= 3; ++place) {
      replicas_[place] = balancer_.StartReplica(place, database_, flags);
    }
    for (int place = 1; place <= 3; ++place) balancer_.AwaitReplica(place, "UP");
  }

  uint64_t QueriesAt(int place) {
    const v1::CacheStats cache = Must(replicas_[place]->client.DescribeServer()).cache();
    return cache.hits() + cache.misses();
  }

  Postgres database_;
  Balancer balancer_;
  std::map<int, std::unique_ptr<Node>> replicas_;
};

TEST_F(BalancerTest, ShardNoticesNoLostReplicaNewReplicaOrDatabaseRestart) {
  StartThree();
  BusyShard shard(balancer_.address());
  shard.AwaitQueriesAndEdits();
  for (int place = 1; place <= 3; ++place) EXPECT_GT(QueriesAt(place), 0) << place;

  replicas_.erase(2);
  shard.AwaitQueriesAndEdits();

  replicas_[4] = balancer_.StartReplica(4, database_);
  EXPECT_TRUE(PollUntil([this] { return QueriesAt(4) > 0 || HasFailure(); }));
  shard.AwaitQueriesAndEdits();

  const int refused = shard.refused_edits();
  database_.Crash();
  EXPECT_TRUE(PollUntil([&] { return shard.refused_edits() > refused || HasFailure(); }));
  shard.AwaitQueries();
  database_.Start();
  shard.AwaitQueriesAndEdits();
  shard.Stop();

  replicas_[2] = balancer_.StartReplica(2, database_);
  for (const auto& [place, replica] : replicas_) {
    for (uint32_t graph = 0; graph < kGraphs; ++graph) {
      EXPECT_EQ(Must(replica->client.DescribeGraph(LanesName(graph))).version(),
                shard.version(graph));
      CheckLanesReply(replica->client.FindPath(AlongLanes(graph)), shard.version(graph));
    }
  }
}

TEST_F(BalancerTest, SaysSoWhenNoReplicaIsReady) {
  const ProgramResult list =
      RunProgram({ProgramPath("waypost"), "--server", balancer_.address(), "list"});
  EXPECT_EQ(list.err, "waypost: no replica is ready (UNAVAILABLE)\n");
  const ProgramResult headers = RunProgram(
      {"/usr/bin/curl", "--silent", "--include", "--noproxy", "*", "--http2-prior-knowledge",
       "--data", "", "http://" + balancer_.address() + "/waypost.v1.PathService/FindPath"});
  EXPECT_THAT(headers.out, ::testing::HasSubstr("content-type: application/grpc"));
}

TEST_F(BalancerTest, WithABudgetEachGraphIsLoadedOnOneReplica) {
  StartThree({"--graph-budget-bytes=1GiB"});
  Client client(PatientOptions(balancer_.address()));
  UploadLanes(client);
  for (uint32_t i = 0; i < 5 * kGraphs; ++i) {
    CheckLanesReply(client.FindPath(AlongLanes(i % kGraphs)), 1);
  }
  uint64_t loaded = 0;
  for (const auto& [place, replica] : replicas_) {
    EXPECT_EQ(Must(replica->client.ListGraphs()).size(), kGraphs);
    loaded += Must(replica->client.DescribeServer()).store().loaded_graphs();
  }
  EXPECT_EQ(loaded, kGraphs);

  replicas_.erase(1);
  for (uint32_t i = 0; i < kGraphs; ++i) CheckLanesReply(client.FindPath(AlongLanes(i)), 1);
}

}  // namespace
}  // namespace waypost::testing
