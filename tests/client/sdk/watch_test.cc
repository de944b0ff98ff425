#include <csignal>
#include <map>

#include "absl/strings/str_cat.h"
#include "tests/support/server/served_test.h"

namespace waypost::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::Pair;

class WatchTest : public CommandTest {
 protected:
  // The latest change to each graph, once `count` graphs have had one.
  static std::map<std::string, v1::GraphChange> Await(GraphWatch& watch, size_t count) {
    std::map<std::string, v1::GraphChange> changes;
    while (changes.size() < count) {
      const std::vector<v1::GraphEvent> events = Must(watch.WaitAndCollect(kPatience));
      if (events.empty()) throw std::runtime_error("no event came");
      for (const v1::GraphEvent& event : events) changes[event.name()] = event.change();
    }
    return changes;
  }
};

TEST_F(WatchTest, TellsOfWhatIsThereAndThenOfChanges) {
  const auto watch = Must(client_.Watch({.prefix = "harbor"}));
  EXPECT_THAT(Await(*watch, 1), ElementsAre(Pair("harbor", v1::GRAPH_CHANGE_PRESENT)));
  EXPECT_TRUE(Must(watch->Collect()).empty());
  Output("edit keep --remove-node 8");
  Output("edit harbor --block 3,2");
  Output("fork harbor harbor/2");
  EXPECT_THAT(Await(*watch, 2), ElementsAre(Pair("harbor", v1::GRAPH_CHANGE_EDITED),
                                            Pair("harbor/2", v1::GRAPH_CHANGE_FORKED)));
}

TEST_F(WatchTest, TellsOfAnInstanceThatExpires) {
  const auto watch = Must(client_.Watch({.prefix = "brief", .exact = true}));
  Output("fork harbor briefer");
  Output("fork harbor brief --expire 0.05");
  auto changes = Await(*watch, 1);
  if (changes.at("brief") == v1::GRAPH_CHANGE_FORKED) changes = Await(*watch, 1);
  EXPECT_THAT(changes, ElementsAre(Pair("brief", v1::GRAPH_CHANGE_EXPIRED)));
}

TEST_F(WatchTest, CatchesUpAfterGoingUncollected) {
  constexpr size_t kInstances = 4500;
  const auto watch = Must(client_.Watch({.prefix = "party/"}));
  for (size_t i = 0; i < kInstances; ++i) Must(client_.Fork("keep", absl::StrCat("party/", i)));
  EXPECT_EQ(Await(*watch, kInstances).size(), kInstances);
}

TEST_F(WatchTest, ReconnectsAndTellsWhatWentMeanwhile) {
  const auto watch = Must(client_.Watch());
  Await(*watch, 2);
  server_.Signal(SIGKILL);
  server_.Wait();
  ASSERT_TRUE(PollUntil([&] { return !watch->connected(); }));
  EXPECT_EQ(client_.Watch().status().code(), absl::StatusCode::kUnavailable);

  const ServerProcess second({.port = server_.port()});
  EXPECT_THAT(Await(*watch, 2), ElementsAre(Pair("harbor", v1::GRAPH_CHANGE_DELETED),
                                            Pair("keep", v1::GRAPH_CHANGE_DELETED)));
  Output("upload keep @keep.json");
  EXPECT_THAT(Await(*watch, 1), ElementsAre(Pair("keep", v1::GRAPH_CHANGE_UPLOADED)));
}

TEST_F(WatchTest, CommandPrintsEachEventAsItComes) {
  Process watch(Command("watch harbor --exact --count 2 --json"));
  ASSERT_TRUE(PollUntil([&] { return !watch.out().empty(); }));
  const auto edited = FromJson<v1::EditGraphResponse>(Output("edit harbor --block 3,2 --json"));
  EXPECT_EQ(watch.Wait(), 0);
  const auto event = FromJson<v1::GraphEvent>(Lines(watch.out()).at(1));
  EXPECT_EQ(event.change(), v1::GRAPH_CHANGE_EDITED);
  EXPECT_EQ(event.version(), edited.version());
}

TEST_F(WatchTest, CommandEndsOnTimeOrWhenInterrupted) {
  EXPECT_THAT(Output("watch k --seconds 0"),
              ::testing::MatchesRegex("present +keep, version [0-9]+\n"));
  Process watch(Command("watch"));
  watch.WaitForLog("watching ");
  watch.Signal(SIGINT);
  EXPECT_EQ(watch.Wait(), 0);
}

}  // namespace
}  // namespace waypost::testing
