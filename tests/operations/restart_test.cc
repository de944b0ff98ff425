#include <csignal>
#include <optional>

#include "tests/operations/cluster.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;

TEST(RestartTest, AKilledServerFindsItsIndexInItsDataFolder) {
  const TemporaryFolder data;
  std::string map = "type octile\nheight 200\nwidth 200\nmap\n";
  for (int cell = 0; cell < 200 * 200; ++cell) {
    map += cell % 37 == 5 ? '@' : '.';
    if (cell % 200 == 199) map += '\n';
  }
  const std::vector<std::string> flags = {"--data-dir", data.path() / "store"};
  const std::vector<std::string> trip = {"path",    "field",     "--from",       "0,0",   "--to",
                                         "199,150", "--planner", "hierarchical", "--json"};
  std::optional<Node> node(std::in_place, flags);
  ASSERT_EQ(node->Waypost({"upload", "field", data.Write("field.map", map), "--wait"}).exit_status,
            0);
  const double cost = FromJson<v1::PathReply>(node->Waypost(trip).out).cost();
  node->server.Signal(SIGKILL);
  node->server.Wait();

  node.emplace(flags);
  EXPECT_THAT(node->Waypost({"index", "field"}).out, HasSubstr("Index ready"));
  EXPECT_THAT(node->server.log(), HasSubstr("read the index of \"field\" from its file"));
  const auto reply = FromJson<v1::PathReply>(node->Waypost(trip).out);
  EXPECT_FALSE(reply.index_missing());
  EXPECT_EQ(reply.cost(), cost);
}

}  // namespace
}  // namespace waypost::testing
