// WAYPOST_SOAK_SECONDS sets how long this test runs.

#include <array>
#include <atomic>
#include <bitset>
#include <cmath>
#include <cstdlib>
#include <iostream>
#include <map>
#include <set>
#include <thread>

#include "absl/strings/str_cat.h"
#include "tests/e2e/halls.h"

namespace waypost::testing {
namespace {

constexpr int kClients = 256;
constexpr int kBatchSize = 8;

std::chrono::seconds Duration() {
  const char* seconds = std::getenv("WAYPOST_SOAK_SECONDS");  // NOLINT(concurrency-mt-unsafe)
  return std::chrono::seconds(seconds == nullptr ? 5 : std::stoi(seconds));
}

using Replies = std::vector<absl::StatusOr<v1::PathReply>>;

Replies AskOneByOne(Client& client, const v1::PathBatch& batch) {
  Replies replies;
  for (const v1::PathQuery& query : batch.queries()) replies.push_back(client.FindPath(query));
  return replies;
}

Replies AskAsBatch(Client& client, const v1::PathBatch& batch) {
  const absl::StatusOr<v1::PathBatchReply> reply = client.FindPaths(batch);
  if (!reply.ok()) return {reply.status()};
  Replies replies;
  for (const v1::PathResult& result : reply->results()) replies.push_back(ToReply(result));
  return replies;
}

Replies AskOnStream(Client& client, const v1::PathBatch& batch) {
  std::map<Ticket, size_t> places;
  for (const v1::PathQuery& query : batch.queries()) {
    places.emplace(Must(client.Submit(query)), places.size());
  }
  Replies replies(places.size());
  while (client.outstanding() > 0) {
    for (Answer& answer : client.WaitAndCollect()) {
      replies[places.at(answer.ticket)] = std::move(answer.reply);
    }
  }
  return replies;
}

class ReplacementTest : public ServedTest {
 protected:
  // What one client saw: for each version, the worlds that all of its replies were right for.
  struct Witness {
    std::map<uint64_t, std::bitset<3>> worlds;
    uint64_t paths = 0;
    std::string failure;
  };

  void Replace() {
    const size_t world = world_of_.size() % worlds_.size();
    const uint64_t version = Must(client_.UploadGraph("halls", worlds_[world].Draw())).version();
    world_of_[version] = world;
    acknowledged_ = version;
  }

  void Play(const std::stop_token& stop, size_t index, Witness& witness) {
    constexpr std::array kWays = {AskOneByOne, AskAsBatch, AskOnStream};
    Client client(PatientOptions(server_.address()));
    // Clients share a few seeds, so that the cache and the merging of searches are at work.
    std::mt19937_64 random(index % 16);
    do {
      v1::PathBatch batch;
      for (int i = 0; i < kBatchSize; ++i)
        *batch.add_queries() = worlds_[0].AnyTrip("halls", random);
      const uint64_t oldest = acknowledged_;
      int next = 0;
      for (const auto& reply : kWays[index % kWays.size()](client, batch)) {
        Record(batch.queries(next++), reply, oldest, witness);
      }
      if (witness.paths == kBatchSize) ++playing_;
    } while (!stop.stop_requested());
  }

  void Record(const v1::PathQuery& query, const absl::StatusOr<v1::PathReply>& reply,
              uint64_t oldest, Witness& witness) {
    ++witness.paths;
    if (!reply.ok() || reply->graph_version() < oldest) {
      witness.failure = reply.ok() ? absl::StrCat("version ", reply->graph_version(),
                                                  " answered after ", oldest, " was acknowledged")
                                   : reply.status().ToString();
      failed_ = true;
      return;
    }
    std::bitset<3>& worlds = witness.worlds.try_emplace(reply->graph_version(), ~0U).first->second;
    for (size_t i = 0; i < worlds_.size(); ++i) {
      if (std::abs(worlds_[i].Cost(query) - reply->cost()) > 1e-6) worlds.reset(i);
    }
  }

  const std::array<Halls, 3> worlds_ = {Halls(256, 1), Halls(256, 2), Halls(256, 3)};
  std::map<uint64_t, size_t> world_of_;  // By version.
  std::atomic<uint64_t> acknowledged_ = 0;
  std::atomic<int> playing_ = 0;
  std::atomic<bool> failed_ = false;
};

TEST_F(ReplacementTest, EveryReplyIsRightForItsVersionWhileTheGraphIsReplaced) {
  Replace();
  std::vector<Witness> witnesses(kClients);
  std::vector<std::jthread> threads;
  threads.reserve(kClients);
  for (size_t i = 0; i < kClients; ++i) {
    threads.emplace_back([&, i](const std::stop_token& stop) { Play(stop, i, witnesses[i]); });
  }
  while (playing_ < kClients && !failed_) std::this_thread::sleep_for(std::chrono::milliseconds(5));

  const auto end = std::chrono::steady_clock::now() + Duration();
  while (!failed_ && (std::chrono::steady_clock::now() < end || world_of_.size() < 6)) {
    Replace();
    // Some versions live long enough to be indexed, and some do not.
    std::this_thread::sleep_for(std::chrono::milliseconds(world_of_.size() % 4 == 0 ? 400 : 10));
  }
  for (std::jthread& thread : threads) thread.request_stop();
  threads.clear();

  uint64_t paths = 0;
  std::set<uint64_t> versions;
  for (const Witness& witness : witnesses) {
    ASSERT_EQ(witness.failure, "");
    paths += witness.paths;
    for (const auto& [version, worlds] : witness.worlds) {
      ASSERT_TRUE(worlds.test(world_of_.at(version))) << "a wrong cost in version " << version;
      versions.insert(version);
    }
  }
  EXPECT_GT(versions.size(), 1);
  std::cout << paths << " paths from " << versions.size() << " versions\n";
}

}  // namespace
}  // namespace waypost::testing
