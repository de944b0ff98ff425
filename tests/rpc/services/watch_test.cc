#include <deque>

#include "absl/strings/str_cat.h"
#include "tests/rpc/services/rpc_fixture.h"

namespace waypost::testing {
namespace {

using WatchTest = RpcTest;

constexpr const char* kAnyEdit = "edits { put_door { name: 'a' } }";

// Long names fill a connection's window with fewer events.
std::string LongName(int number) { return absl::StrCat(std::string(120, 'a'), number); }

auto IsEvent(const std::string& name, uint64_t version, const std::string& change) {
  return IsMessage(absl::StrCat("events { name: '", name, "' version: ", version,
                                " change: GRAPH_CHANGE_", change, " }"));
}

TEST_F(WatchTest, TellsOfWhatIsThereAndThenOfEachChange) {
  Start();
  GraphWatch watch(*client_);
  EXPECT_THAT(watch.Receive(), IsEvent("yard", 1, "PRESENT"));
  ASSERT_THAT(Edit("yard", kAnyEdit), Succeeds());
  EXPECT_THAT(watch.Receive(), IsEvent("yard", 2, "EDITED"));
  const uint64_t forked = Fork("yard", "party").reply.version();
  EXPECT_THAT(watch.Receive(), IsEvent("party", forked, "FORKED"));
  const uint64_t uploaded = client_->Upload("yard", {OpenGrid(2)}).reply.version();
  EXPECT_THAT(watch.Receive(), IsEvent("yard", uploaded, "UPLOADED"));
  ASSERT_THAT(client_->Delete(Parse<v1::DeleteGraphRequest>("name: 'yard'")), Succeeds());
  EXPECT_THAT(watch.Receive(), IsEvent("yard", uploaded, "DELETED"));
}

TEST_F(WatchTest, HearsOnlyOfTheNamesChosen) {
  Start();
  GraphWatch prefix(*client_, Parse<v1::WatchGraphsRequest>("prefix: 'cave'"));
  GraphWatch exact(*client_, Parse<v1::WatchGraphsRequest>("prefix: 'cave' exact: true"));
  EXPECT_THAT(prefix.Receive(), IsMessage(""));
  EXPECT_THAT(exact.Receive(), IsMessage(""));
  ASSERT_THAT(Edit("yard", kAnyEdit), Succeeds());
  const uint64_t cavern = Fork("yard", "cavern").reply.version();
  EXPECT_THAT(prefix.Receive(), IsEvent("cavern", cavern, "FORKED"));
  const uint64_t cave = Fork("yard", "cave").reply.version();
  EXPECT_THAT(exact.Receive(), IsEvent("cave", cave, "FORKED"));
}

TEST_F(WatchTest, SlowReaderSkipsToTheLatestVersion) {
  constexpr size_t kEdits = 3000;
  Start({"--max-watch-backlog=1"});
  ASSERT_THAT(Fork("yard", LongName(0)), Succeeds());
  Connection slow(server_->address(), SmallWindow());
  GraphWatch watch(slow);
  watch.Receive();
  uint64_t latest = 0;
  for (size_t i = 0; i < kEdits; ++i) latest = Edit(LongName(0), kAnyEdit).reply.version();
  ASSERT_GT(latest, kEdits);

  size_t received = 0;
  for (uint64_t version = 0; version != latest; ++received) {
    const v1::WatchGraphsResponse news = watch.Receive();
    ASSERT_EQ(news.events_size(), 1);
    ASSERT_GT(news.events(0).version(), version);
    version = news.events(0).version();
  }
  EXPECT_LT(received, kEdits / 4);
}

TEST_F(WatchTest, SlowReaderMissesNoGraph) {
  constexpr int kForks = 6000;
  Start();
  Connection slow(server_->address(), SmallWindow());
  GraphWatch watch(slow);
  watch.Receive();
  for (int i = 0; i < kForks; ++i) ASSERT_THAT(Fork("yard", LongName(i)), Succeeds());
  for (int next = 0; next < kForks;) {
    const v1::WatchGraphsResponse news = watch.Receive();
    for (const v1::GraphEvent& event : news.events()) ASSERT_EQ(event.name(), LongName(next++));
  }
  GraphWatch late(*client_);
  int present = 0;
  for (bool more = true; more;) {
    const v1::WatchGraphsResponse part = late.Receive();
    present += part.events_size();
    more = part.more_present();
  }
  EXPECT_EQ(present, kForks + 1);
}

TEST_F(WatchTest, ReaderTooFarBehindIsCutOffWithTheReason) {
  Start({"--max-watch-backlog=100"});
  Connection slow(server_->address(), SmallWindow());
  GraphWatch watch(slow);
  watch.Receive();
  for (int i = 0; i < 1500; ++i) ASSERT_THAT(Fork("yard", LongName(i)), Succeeds());
  EXPECT_THAT(watch.Finish(), FailsWith(grpc::RESOURCE_EXHAUSTED, "--max-watch-backlog"));
}

TEST_F(WatchTest, WatchesHoldNoCallThreadsAndMayLeaveAtAnyTime) {
  Start({"--call-threads=4"});
  std::deque<GraphWatch> watches;
  for (int i = 0; i < 200; ++i) watches.emplace_back(*client_).Receive();
  for (uint64_t version = 2; !watches.empty(); ++version) {
    ASSERT_THAT(Edit("yard", kAnyEdit), Succeeds());
    EXPECT_THAT(watches.back().Receive(), IsEvent("yard", version, "EDITED"));
    watches.front().Cancel();
    watches.pop_front();
  }
}

TEST_F(WatchTest, RefusesBytesThatAreNoRequest) {
  Start();
  const std::string method = "/waypost.v1.GraphService/WatchGraphs";
  EXPECT_THAT(client_->CallRaw(method, {"\xff"}), FailsWith(grpc::INVALID_ARGUMENT, "not a valid"));
  EXPECT_FALSE(client_->CallRaw(method, {}).ok());
  EXPECT_THAT(GraphWatch(*client_).Receive(), IsEvent("yard", 1, "PRESENT"));
}

}  // namespace
}  // namespace waypost::testing
