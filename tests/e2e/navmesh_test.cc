#include <cmath>
#include <fstream>

#include "tests/formats/square_tiles.h"
#include "tests/support/public_data.h"
#include "tests/support/server/served_test.h"

namespace waypost::testing {
namespace {

using NavmeshServerTest = ServedTest;

TEST_F(NavmeshServerTest, AnyAngleMatchesEveryPublishedLength) {
  SKIP_WITHOUT_PUBLIC_DATA();
  const std::string mesh = PublicData() / "meshes" / "scene_mp_2p_01.mesh";
  Output("upload scene --wait " + mesh);

  // This reads the file by itself, so that a fault in the product cannot excuse itself.
  std::ifstream in(mesh + ".scen");
  std::string skipped;
  std::getline(in, skipped);
  int count = 0;
  for (double x = 0, y = 0, goal_x = 0, goal_y = 0, length = 0;
       in >> skipped >> skipped >> skipped >> skipped >> x >> y >> goal_x >> goal_y >> length;
       ++count) {
    v1::PathQuery query = MakeQuery("scene", At(x, y), At(goal_x, goal_y));
    query.set_planner(v1::PLANNER_ANY_ANGLE);
    const v1::PathReply reply = Must(client_.FindPath(query));
    ASSERT_NEAR(reply.cost(), length, length * 1e-4) << query.ShortDebugString();
    ASSERT_TRUE(reply.optimal());
  }
  EXPECT_EQ(count, 2000);

  // The command also sees that each path stays on the mesh.
  for (const char* planner : {"any-angle", "auto"}) {
    const std::string report = Output("check scene " + mesh + ".scen --json --planner " + planner);
    EXPECT_EQ(JsonNumber(report, "matched"), 2000) << planner;
  }
}

TEST_F(NavmeshServerTest, UploadsAContinentFromAFolder) {
  std::vector<SquareTile> squares;
  for (int i = 0; i < 64 * 64; ++i) squares.push_back({.column = i % 64, .row = i / 64});
  const TemporaryFolder folder;
  for (const GraphFile& file : WriteMmoFiles(SquareTiles(squares), v1::TILE_FLAVOUR_AZEROTHCORE)) {
    folder.Write(file.name, file.bytes);
  }
  const std::string upload = "upload continent " + folder.path().string();
  EXPECT_THAT(Waypost(upload), Fails(1, "flavour"));
  EXPECT_THAT(Output(upload + " --flavour azerothcore"),
              ::testing::HasSubstr("navmesh, 4,096 polygons"));
  const auto reply = FromJson<v1::PathReply>(
      Output("path continent --from 5,2,0 --to 635,631,0 --planner any-angle --json"));
  EXPECT_NEAR(reply.cost(), std::hypot(630, 629), 1e-3);
}

}  // namespace
}  // namespace waypost::testing
