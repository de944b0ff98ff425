// Files as their authors made them, from the command to a path.

#include <string>

#include "tests/formats/square_tiles.h"
#include "tests/support/server/served_test.h"
#include "waypost/query.h"

namespace waypost::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

class AuthorsFilesTest : public CommandTest {
 protected:
  // Gives the warnings.
  std::string Upload(const std::string& file, const std::string& text,
                     const std::string& options = "") {
    const auto [status, out, err] = Waypost("upload g " + folder_.Write(file, text) + options);
    EXPECT_EQ(status, 0) << err;
    return err;
  }
  std::string UploadCase(const std::string& file, const std::string& options = "") {
    return Upload(file, ReadFile(ExampleFile("../../tests/client/cli/cases/" + file)), options);
  }
};

TEST_F(AuthorsFilesTest, WallsDrawnAsObjectsAreWalkedRound) {
  for (const char* file : {"object-walls.tmx", "mixed-walls.tmx"}) {
    EXPECT_EQ(UploadCase(file), "");
    for (const std::string planner : {"auto", "dijkstra", "astar", "jps", "ida"}) {
      EXPECT_NEAR(Path("g --from 0,0 --to 6,0 --planner " + planner).cost(), 9.657, 1e-3);
    }
  }
}

TEST_F(AuthorsFilesTest, AFinishedNavmeshKeepsItsPlank) {
  EXPECT_EQ(UploadCase("plank.obj", " --as-navmesh"), "");
  for (const std::string planner : {"auto", "dijkstra", "astar", "any-angle"}) {
    EXPECT_NEAR(Path("g --from 1,0,0.25 --to 9,0,0.25 --planner " + planner).cost(), 8, 1e-9);
  }
}

TEST_F(AuthorsFilesTest, ABakeWarnsInTheCommandsOwnWords) {
  EXPECT_THAT(UploadCase("floor-flipped.obj"), HasSubstr("a floor faces down"));
  EXPECT_THAT(
      UploadCase("floor-centimetres.obj"),
      AllOf(HasSubstr("centimetres, upload with --agent-radius 60"), Not(HasSubstr("API"))));
}

TEST_F(AuthorsFilesTest, AnExportMayHaveOtherColumns) {
  EXPECT_EQ(UploadCase("streets.csv"), "");
  EXPECT_EQ(Path("g --from node:501 --to node:503").cost(), 200.75);
}

TEST_F(AuthorsFilesTest, NodesGoByTheirNames) {
  EXPECT_EQ(UploadCase("named-nodes.csv"), "");
  for (const std::string planner : {"auto", "dijkstra", "astar", "bfs", "ida"}) {
    const v1::PathReply reply = Path("g --from node:gate --to node:keep --planner " + planner);
    EXPECT_EQ(reply.cost(), 9);
    ASSERT_EQ(reply.points_size(), 3);
    EXPECT_EQ(reply.points(1).name(), "yard");
    EXPECT_EQ(reply.points(1).node(), NodeIdOf("yard"));
  }
  // FNV-1a gives "a" the published hash 0xAF63DC4C8601EC8C.
  EXPECT_EQ(NodeIdOf("a"), 0x13DC4C8601EC8C);
  EXPECT_THAT(Output("tree g --from node:keep"), ::testing::ContainsRegex("gate +yard +9"));
  EXPECT_THAT(Waypost("path g --from node:moat --to node:keep"),
              Fails(1, "--from is \"moat\", but"));

  Output("edit g --add-edge gate-keep=2");
  Output("download g --out " + folder_.Write("copy.pb", ""));
  Output("upload copy " + (folder_.path() / "copy.pb").string());
  EXPECT_THAT(Output("path copy --from node:keep --to node:gate"),
              ::testing::ContainsRegex("2, optimal.*keep.*gate"));
}

TEST_F(AuthorsFilesTest, DetoursRulePassesAnAgentWithAnyOfTheFlags) {
  // A door that can be walked, and then water that can be jumped.
  const std::string set = WriteDetourSet(SquareTiles(
      {{}, {.column = 1, .flags = 1 | 4}, {.column = 2, .flags = 2 | 8}, {.column = 3}}));
  const auto reaches = [&](const std::string& x, const std::string& abilities) {
    return Path("g --from 5,0,5 --to " + x + ",0,5 --snap 1 --abilities " + abilities).outcome() ==
           v1::OUTCOME_FOUND;
  };
  Upload("set.bin", set);
  EXPECT_FALSE(reaches("15", "none"));
  EXPECT_FALSE(reaches("35", "door,swim"));
  EXPECT_TRUE(reaches("35", "door,swim,jump"));
  Upload("set.bin", set, " --any-flag");
  EXPECT_TRUE(reaches("15", "none"));
  EXPECT_FALSE(reaches("35", "door,fly"));
  EXPECT_TRUE(reaches("35", "swim"));
  EXPECT_TRUE(reaches("35", "jump"));
}

TEST_F(AuthorsFilesTest, ErrorsNameOptionsAndNotFields) {
  const std::string trip = "path harbor --from 3,2 --to 68,20 ";
  EXPECT_THAT(Waypost(trip + "--radius 1e9"), Fails(1, "waypost: --radius "));
  EXPECT_THAT(Waypost(trip + "--surface-step 1"), Fails(1, "--surface-step "));
  EXPECT_THAT(Waypost(trip + "--planner hpa --cluster-size 1"), Fails(1, "--cluster-size "));
  EXPECT_THAT(Waypost("path harbor --from node:99999 --to 1,1"), Fails(1, "--from is 99999"));
  EXPECT_THAT(
      Waypost("upload g " + folder_.Write("as_navmesh.csv", "from,to\n1,2") + " --as-navmesh"),
      Fails(1, "--as-navmesh is for levels but as_navmesh.csv is"));
}

}  // namespace
}  // namespace waypost::testing
