// What changes the world for one query alone: zones, and doors that count as open.

#include "tests/rpc/services/rpc_fixture.h"

namespace waypost::testing {
namespace {

using ZoneTest = RpcTest;

TEST_F(ZoneTest, EachShapeBlocksOrRaisesCostsForItsQueryAlone) {
  Start();
  // Each holds only the cell (2,2), which the way round the wall must cross.
  for (const std::string region :
       {"sphere { centre { x: 2 y: 2 } radius: 0.5 }",
        "box { min { x: 1.5 y: 1.5 } max { x: 2.5 y: 2.5 } }",
        "polygon { corners { x: 2 y: 1.5 } corners { x: 3 y: 3 } corners { x: 1 y: 3 } }"}) {
    EXPECT_EQ(CostIn("yard", "zones { " + region + " }"), -1) << region;
    EXPECT_EQ(CostIn("yard", "zones { factor: 3 " + region + " }"), 10) << region;
    EXPECT_EQ(YardCost(), 8);
  }
}

TEST_F(ZoneTest, QueryMayOpenSomeDoorsOrAll) {
  Start();
  AddGate();
  EXPECT_EQ(CostIn("yard", "open_doors: 'gate'"), 4);
  EXPECT_EQ(CostIn("yard", "agent { ignores_doors: true }"), 4);
  EXPECT_EQ(YardCost(), 8);
}

TEST_F(ZoneTest, NamesBadZone) {
  Start();
  for (const std::string zone : {"", "sphere { radius: nan }", "sphere {} factor: 0.5",
                                 "box { min { x: 1 } }", "polygon { corners {} }"}) {
    EXPECT_THAT(client_->FindPath(QueryTo("yard", 4, 0, "zones { box {} } zones {" + zone + "}")),
                FailsWith(grpc::INVALID_ARGUMENT, "zones[1]"))
        << zone;
  }
}

TEST_F(ZoneTest, RefusesZonesPastTheLimit) {
  Start({"--max-zone-nodes=4"});
  EXPECT_THAT(client_->FindPath(QueryTo("yard", 4, 0, "zones { box { max { x: 4 y: 2 } } }")),
              FailsWith(grpc::RESOURCE_EXHAUSTED, "--max-zone-nodes"));
}

}  // namespace
}  // namespace waypost::testing
