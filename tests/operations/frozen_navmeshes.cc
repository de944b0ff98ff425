#include "tests/operations/frozen_navmeshes.h"

#include <google/protobuf/util/message_differencer.h>

#include <fstream>
#include <tuple>

#include "tests/support/public_data.h"

namespace waypost::testing {
namespace {

// Each line has a graph, abilities, a start, a goal, the outcome and the cost.
void ExpectFrozenPaths(Client& client) {
  std::ifstream lines(Frozen("format-1-navmeshes") / "paths.txt");
  const auto place = [&lines] {
    double x = 0;
    double y = 0;
    double z = 0;
    lines >> x >> y >> z;
    return At(x, y, z);
  };
  int count = 0;
  std::string name;
  for (uint32_t abilities = 0; lines >> name >> abilities;) {
    SCOPED_TRACE(++count);
    const v1::Location start = place();
    v1::PathQuery query = MakeQuery(name, start, place());
    query.mutable_agent()->set_abilities(abilities);
    query.set_snap_distance(5);
    std::string outcome;
    double cost = 0;
    lines >> outcome >> cost;
    const v1::PathReply reply = Must(client.FindPath(query));
    EXPECT_EQ(v1::Outcome_Name(reply.outcome()), outcome);
    // Neither release promises the very cheapest path over uneven costs.
    EXPECT_NEAR(reply.cost(), cost, 0.1 * cost);
  }
  EXPECT_EQ(count, 96);
}

}  // namespace

std::filesystem::path Frozen(const std::string& folder) {
  return std::filesystem::path(WAYPOST_SOURCE_DIR) / "tests/operations" / folder;
}

void ExpectFrozenDownload(Client& client, const std::string& name, const std::string& folder) {
  v1::Graph expected;
  ASSERT_TRUE(expected.ParseFromString(
      ReadFile(Frozen(folder) / (name.substr(name.rfind('/') + 1) + ".pb"))));
  std::string differences;
  google::protobuf::util::MessageDifferencer differencer;
  differencer.ReportDifferencesToString(&differences);
  EXPECT_TRUE(differencer.Compare(expected, Must(client.DownloadGraph(name)).part()))
      << name << ": " << differences;
}

void ExpectFrozenNavmeshes(Client& client) {
  for (const auto& [name, version, parent, parent_version] :
       {std::tuple("hills", 3, "", 0),
        {"raid", 106, "hills", 2},
        {"raid/wing", 108, "raid", 106},
        {"raid/wing/boss", 109, "raid/wing", 108},
        {"ledge", 2, "", 0}}) {
    const v1::GraphInfo info = Must(client.DescribeGraph(name));
    EXPECT_EQ(info.version(), version) << name;
    EXPECT_EQ(info.parent(), parent);
    EXPECT_EQ(info.parent_version(), parent_version) << name;
    ExpectFrozenDownload(client, name, "format-1-navmeshes");
  }
  EXPECT_EQ(Must(client.DescribeGraph("raid/wing")).expire_after_idle_seconds(), 86400);
  const v1::EditGraphResponse repeated = Must(client.Edit(
      "raid", {edits::OpenDoor("north"), edits::ShutDoor("south")}, {.idempotency_key = "swap"}));
  EXPECT_TRUE(repeated.already_applied());
  EXPECT_EQ(repeated.version(), 3);
  ExpectFrozenPaths(client);
}

}  // namespace waypost::testing
